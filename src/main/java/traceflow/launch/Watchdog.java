package traceflow.launch;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import traceflow.comm.Machine;
import traceflow.failure.RunFailedException;

/** Ends a process that Traceflow started when its launcher has died, so no rank is orphaned. */
public final class Watchdog {
  /** The system property with {@code PID@HOST} of the process to watch, or {@link #INPUT}. */
  private static final String PROPERTY = "traceflow.starter";

  private static final String INPUT = "stdin";
  private static final long POLL_NANOS = 250_000_000;

  private Watchdog() {}

  /** Returns the JVM option that makes a child on this host exit when this process does. */
  static String watchThisProcess() {
    return "-D" + PROPERTY + "=" + ProcessHandle.current().pid() + "@" + Machine.hostName();
  }

  /**
   * Returns the JVM option that makes a process on any host watch its standard input, which ssh and
   * srun forward. The launcher writes one byte at the start and one for each stop request. The end
   * of the input means that the launcher has died.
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
      Optional<ProcessHandle> launcher =
          ProcessHandle.of(Long.parseLong(watched.substring(0, watched.indexOf('@'))));
      inBackground(() -> followProcess(launcher));
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "watchdog");
    thread.setDaemon(true);
    thread.start();
  }

  private static void followProcess(Optional<ProcessHandle> launcher) {
    while (launcher.filter(ProcessHandle::isAlive).isPresent()) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    halt();
  }

  private static void followInput() {
    // A remote shell that does not forward input delivers no first byte; then do not watch.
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
