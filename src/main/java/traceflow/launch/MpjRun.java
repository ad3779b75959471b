package traceflow.launch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/**
 * The equivalent of mpirun for MPJ Express's cluster device, which runs as a separate process.
 * MPJ's own launcher needs a daemon on every node, which a batch job does not have. This one starts
 * a JVM for each rank through srun or ssh, forwards stop signals, and exits with the highest
 * status.
 */
public final class MpjRun {
  /** How long the ranks may take to start and connect. */
  private static final Duration START_LIMIT = Duration.ofMinutes(5);

  /** How long the other ranks may take to exit after the first has exited. */
  private static final Duration END_LIMIT = Duration.ofSeconds(8);

  private static final List<String> EXPORTED =
      List.of(MpjInstallation.HOME_VARIABLE, "LD_LIBRARY_PATH", "LC_ALL", "LC_CTYPE", "LANG");

  private final Map<String, String> environment = System.getenv();
  private final int ranks;
  private final int threads;
  private final Hosts hosts;
  private final String main;
  private final List<String> arguments;
  private final List<Process> processes = new CopyOnWriteArrayList<>();

  private MpjRun(List<String> words) {
    ranks = Integer.parseInt(words.get(0));
    threads = Integer.parseInt(words.get(1));
    List<String> names = words.get(2).isEmpty() ? List.of() : List.of(words.get(2).split(","));
    hosts = Hosts.of(names, ranks, threads, environment).orElseThrow();
    main = words.get(3);
    arguments = words.subList(4, words.size());
  }

  /** The command that starts this launcher; the program's arguments follow it. */
  static List<String> command(Placement placement, Class<?> main) {
    if (placement.processes() > MpjPortExchange.MAX_RANKS) {
      throw new BadInputException(
          "MPJ Express's cluster device takes at most %d processes; use --threads or native MPI for more ranks"
              .formatted(MpjPortExchange.MAX_RANKS));
    }
    List<String> command =
        Jvm.command(
            1, 1, List.of(Watchdog.watchThisProcess()), Jvm.classPath(), MpjRun.class.getName());
    command.addAll(
        List.of(
            "" + placement.processes(),
            "" + placement.threads(),
            String.join(",", placement.hosts()),
            main.getName()));
    return command;
  }

  public static void main(String[] args) {
    Watchdog.start();
    MpjRun job = new MpjRun(List.of(args));
    try {
      System.exit(Signals.during(signal -> job.processes.forEach(MpjRun::sendByte), job::run));
    } catch (Failure failure) {
      System.err.println("error: " + failure.getMessage());
      System.exit(failure.exitStatus());
    }
  }

  private int run() {
    try (MpjPortExchange exchange = new MpjPortExchange(ranks)) {
      List<Hosts.Start> starts =
          hosts.starts(
              ranks,
              (rank, launcherHost) -> rankCommand(rank, exchange.configuration(launcherHost)));
      for (Hosts.Start start : starts) {
        ProcessBuilder builder = new ProcessBuilder(start.command()).inheritIO();
        Process process = builder.redirectInput(ProcessBuilder.Redirect.PIPE).start();
        sendByte(process);
        processes.add(process);
      }
      CompletableFuture<Object> firstExit = CompletableFuture.anyOf(exits());
      connect(exchange, firstExit, starts);
      firstExit.join();
      return worstStatus();
    } catch (IOException e) {
      throw new RunFailedException("cannot start the ranks: " + e.getMessage(), e);
    } finally {
      processes.forEach(Process::destroy);
    }
  }

  /** The shell command of a rank. Every host must see the same files under the same names. */
  private String rankCommand(String rank, String configuration) {
    List<String> before = new ArrayList<>(List.of("exec", "env"));
    EXPORTED.stream()
        .filter(environment::containsKey)
        .forEach(name -> before.add(name + "=" + environment.get(name)));
    before.addAll(
        Jvm.command(
            (ranks + hosts.count() - 1) / hosts.count(),
            threads,
            List.of(Watchdog.watchInput()),
            MpjInstallation.require(environment).clusterClassPath(),
            main));
    List<String> after = new ArrayList<>(List.of(configuration, "niodev"));
    after.addAll(arguments);
    String folder = Shell.quoted(Path.of("").toAbsolutePath().toString());
    return "cd %s && %s %s %s".formatted(folder, Shell.line(before), rank, Shell.line(after));
  }

  private void connect(
      MpjPortExchange exchange, CompletableFuture<Object> firstExit, List<Hosts.Start> starts) {
    CompletableFuture<Void> served =
        CompletableFuture.runAsync(
            () -> {
              try {
                exchange.serve();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    await(CompletableFuture.anyOf(served, firstExit), START_LIMIT);
    if (exchange.missing().isEmpty() && !served.isCompletedExceptionally()) {
      return;
    }
    for (int k = 0; k < starts.size(); k++) {
      if (!processes.get(k).isAlive()) {
        throw new RunFailedException(
            ("%s ended with status %d before the job began; every host needs this Java, Traceflow"
                    + " and the case under the same paths, and ssh or %s must need no password")
                .formatted(
                    starts.get(k).description(),
                    processes.get(k).exitValue(),
                    Hosts.REMOTE_SHELL_VARIABLE));
      }
    }
    throw new RunFailedException(
        "MPJ Express's ranks could not all connect to this host; check the firewall. Missing ranks: "
            + exchange.missing());
  }

  /**
   * Returns the highest exit status. A rank whose peer died exits with 1, so a higher status
   * belongs to the rank that failed first.
   */
  private int worstStatus() {
    await(CompletableFuture.allOf(exits()), END_LIMIT);
    return processes.stream()
        .mapToInt(
            process -> process.isAlive() ? RunFailedException.EXIT_STATUS : process.exitValue())
        .max()
        .orElseThrow();
  }

  private CompletableFuture<?>[] exits() {
    return processes.stream().map(Process::onExit).toArray(CompletableFuture<?>[]::new);
  }

  /** Waits until the work has completed or failed, or the time limit has passed. */
  private static void await(CompletableFuture<?> work, Duration limit) {
    work.handle((result, problem) -> true)
        .completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  /** Writes to a rank's standard input; {@link Watchdog#watchInput} describes the protocol. */
  private static void sendByte(Process process) {
    try {
      process.getOutputStream().write('\n');
      process.getOutputStream().flush();
    } catch (IOException hasEnded) {
      // The process has exited, and its exit status is reported later.
    }
  }
}
