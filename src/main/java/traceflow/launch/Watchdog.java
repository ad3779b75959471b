package traceflow.launch;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import traceflow.comm.Machine;
import traceflow.failure.RunFailedException;

/** Ends a process that Traceflow started when the process that waits for it has gone. */
public final class Watchdog {
  /** Holds {@code PID@HOST} of the process to watch, or {@link #INPUT}. */
  private static final String PROPERTY = "traceflow.starter";

  private static final String INPUT = "stdin";
  private static final long POLL_NANOS = 250_000_000;

  private Watchdog() {}

  /** The JVM option with which another process on this host watches this one. */
  static String watchThisProcess() {
    return "-D" + PROPERTY + "=" + ProcessHandle.current().pid() + "@" + Machine.hostName();
  }

  /**
   * The JVM option with which a process on any host watches its standard input, which ssh and srun
   * pass on. The starter writes one byte at once, and one more for each request to stop.
   */
  static String watchInput() {
    return "-D" + PROPERTY + "=" + INPUT;
  }

  /** Starts watching, if this JVM was given one of those options. */
  public static void start() {
    String watched = System.getProperty(PROPERTY, "");
    String suffix = "@" + Machine.hostName();
    if (watched.equals(INPUT)) {
      inBackground(Watchdog::followInput);
    } else if (watched.endsWith(suffix)) {
      Optional<ProcessHandle> starter =
          ProcessHandle.of(Long.parseLong(watched.substring(0, watched.indexOf('@'))));
      inBackground(() -> followProcess(starter));
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "watchdog");
    thread.setDaemon(true);
    thread.start();
  }

  private static void followProcess(Optional<ProcessHandle> starter) {
    while (starter.filter(ProcessHandle::isAlive).isPresent()) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    halt();
  }

  private static void followInput() {
    // A remote shell that passes no input on gives not even the first byte.
    if (nextByte()) {
      while (nextByte()) {
        Signals.raise("TERM");
      }
      halt();
    }
  }

  private static boolean nextByte() {
    try {
      return System.in.read() >= 0;
    } catch (IOException broken) {
      return false;
    }
  }

  private static void halt() {
    Runtime.getRuntime().halt(RunFailedException.EXIT_STATUS);
  }
}
