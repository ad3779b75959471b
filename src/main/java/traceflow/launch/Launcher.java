package traceflow.launch;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import traceflow.comm.Transport;
import traceflow.failure.RunFailedException;

/** Starts the processes of a job, and waits for them. */
public final class Launcher {
  /** The exit status of a job that stopped early and can be resumed. */
  public static final int STOPPED = 75;

  private Launcher() {}

  /**
   * Builds the job's command, without starting it. The main class calls {@link Launch#detect}, and
   * must learn the number of threads from its arguments.
   *
   * @param environment the variables in which the launcher and the MPI library are looked up
   */
  public static ProcessBuilder job(
      Placement placement, Class<?> main, List<String> arguments, Map<String, String> environment) {
    ProcessBuilder builder = new ProcessBuilder();
    builder.environment().putAll(environment);
    TaskEnvironment.removeFrom(builder.environment());
    List<String> command = builder.command();
    if (placement.transport() == Transport.MPJ) {
      MpjInstallation mpj = MpjInstallation.require(environment);
      builder.environment().put(MpjInstallation.HOME_VARIABLE, mpj.home().toString());
      command.addAll(
          placement.mpjHosts(environment).isPresent()
              ? MpjRun.command(placement, main)
              : mpj.multicoreCommand(placement.processes(), main));
    } else {
      if (placement.transport() == Transport.MPI) {
        command.addAll(Mpirun.require(environment).command(placement, environment));
      }
      command.addAll(
          Jvm.command(
              placement.processes(),
              placement.threads(),
              List.of(Watchdog.watchThisProcess()),
              Jvm.classPath(),
              main.getName()));
    }
    command.addAll(arguments);
    return builder;
  }

  /** Runs the job, forwards any stop signal to it, and returns its exit status. */
  public static int run(ProcessBuilder job) {
    try {
      Process process = job.start();
      Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
      AtomicBoolean signalled = new AtomicBoolean();
      int status =
          Signals.during(
              signal -> {
                signalled.set(true);
                askToStop(process.toHandle());
              },
              () -> process.onExit().join().exitValue());
      if (status != 0 && status != STOPPED && signalled.get()) {
        throw new RunFailedException("a signal ended the job before it could write a checkpoint");
      }
      if (status > 2 && status != STOPPED) {
        // Open MPI adds 128 to the number of a fatal signal, and MPICH does not.
        throw new RunFailedException(
            "a rank was killed or crashed, or the launcher failed (status %d)%s"
                .formatted(
                    status,
                    status % 128 == 9
                        ? "; if nobody killed it, the node or the job ran out of memory"
                        : ""));
      }
      return status;
    } catch (IOException e) {
      throw new RunFailedException("cannot start the ranks: " + e.getMessage(), e);
    }
  }

  /**
   * Sends SIGTERM to the local JVMs rather than to mpirun, which would kill its ranks before they
   * could write a checkpoint. A stop request on any one rank stops the whole job.
   */
  private static void askToStop(ProcessHandle launcher) {
    List<ProcessHandle> jvms = outermostJvms(launcher).toList();
    (jvms.isEmpty() ? List.of(launcher) : jvms).forEach(ProcessHandle::destroy);
  }

  private static Stream<ProcessHandle> outermostJvms(ProcessHandle process) {
    return Jvm.runs(process)
        ? Stream.of(process)
        : process.children().flatMap(Launcher::outermostJvms);
  }
}
