package traceflow.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import traceflow.comm.Communicator;
import traceflow.comm.Transport;
import traceflow.comm.transport.HybridCommunicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;
import traceflow.launch.Launch;
import traceflow.launch.Launcher;
import traceflow.launch.Placement;
import traceflow.launch.Signals;

/**
 * Runs a command in this process, which either starts the ranks or is one of them. It turns
 * exceptions into error messages and an exit status.
 */
final class Job {

  private final List<String> arguments;
  private final Optional<Launch> launch;
  private final PrintStream out;
  private final PrintStream err;

  /** The rank that threw each exception, since only the main thread reports it. */
  private final Map<Throwable, Integer> rankOfProblem = new ConcurrentHashMap<>();

  /** {@code launch} is present if a launcher started this process as a rank. */
  Job(List<String> arguments, Optional<Launch> launch, PrintStream out, PrintStream err) {
    this.arguments = arguments;
    this.launch = launch;
    this.out = out;
    this.err = err;
  }

  Optional<Launch> launch() {
    return launch;
  }

  private boolean isRoot() {
    return launch.map(Launch::isRoot).orElse(true);
  }

  List<String> arguments() {
    return arguments;
  }

  /** The stream for results. In a launched job it discards output on all ranks but the root. */
  PrintStream out() {
    return rootOnly(out);
  }

  /** The stream for progress, and for errors common to all ranks. Only the root's is printed. */
  PrintStream err() {
    return rootOnly(err);
  }

  void warn(String message) {
    err().println("warning: " + message);
  }

  private PrintStream rootOnly(PrintStream stream) {
    return isRoot()
        ? stream
        : new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
  }

  /**
   * Runs a program on every rank, and returns the exit status.
   *
   * @param prepare validates the input and returns the program, which returns the status; it is
   *     called once in each process
   * @param onSignal receives the name of a stop signal; if empty, such a signal ends the process
   */
  int run(
      RankOptions options,
      Supplier<ToIntFunction<Communicator>> prepare,
      Optional<Consumer<String>> onSignal) {
    return reporting(
        () -> {
          if (launch.isPresent()) {
            Communicator processes = launch.get().join(this::warn);
            return listening(onSignal, () -> runLaunched(processes, options, prepare));
          }
          Placement placement = options.placement(Optional.empty());
          if (placement.transport() == Transport.THREADS) {
            return listening(
                onSignal,
                () -> ThreadRanks.run(placement.ranks(), prepare.get()::applyAsInt).get(0));
          }
          // Validate the input before any process is started.
          Objects.requireNonNull(prepare.get());
          return Launcher.run(
              Launcher.job(placement, Main.class, arguments, System.getenv()).inheritIO());
        });
  }

  private static int listening(Optional<Consumer<String>> onSignal, IntSupplier work) {
    return onSignal.map(listener -> Signals.during(listener, work)).orElseGet(work::getAsInt);
  }

  /** Runs this process's ranks of a launched job. */
  private int runLaunched(
      Communicator processes, RankOptions options, Supplier<ToIntFunction<Communicator>> prepare) {
    int threads =
        processes.computeCollectively(() -> agreedPlacement(options, processes)).threads();
    ToIntFunction<Communicator> program = processes.computeCollectively(prepare);
    int cores = (int) processes.min(Runtime.getRuntime().availableProcessors());
    if (cores < threads) {
      warn(
          ("a process may use only %d %s for its %d threads, so they take turns; give it more with"
                  + " mpirun --bind-to none or srun --cpus-per-task=%d, or lower --threads")
              .formatted(cores, cores == 1 ? "core" : "cores", threads, threads));
    }
    return HybridCommunicator.run(processes, threads, comm -> runRank(comm, program)).get(0);
  }

  private int runRank(Communicator comm, ToIntFunction<Communicator> program) {
    try {
      return program.applyAsInt(comm);
    } catch (RuntimeException | Error problem) {
      rankOfProblem.putIfAbsent(problem, comm.rank());
      throw problem;
    }
  }

  /** Runs a command that needs no ranks, on the root alone if a launcher started it. */
  int runOnce(IntSupplier command) {
    return reporting(() -> isRoot() ? command.getAsInt() : 0);
  }

  private int reporting(IntSupplier work) {
    try {
      return work.getAsInt();
    } catch (RuntimeException | Error e) {
      return report(e);
    }
  }

  private static Placement agreedPlacement(RankOptions options, Communicator processes) {
    Placement asked =
        options.placement(Optional.of(new Placement(processes.size(), processes.transport())));
    if (asked.transport() != processes.transport()) {
      throw new BadInputException(
          "--transport differs from the launcher that started this job; leave it out");
    }
    if (asked.processes() != processes.size()) {
      throw new BadInputException(
          "--ranks differs from the "
              + processes.size() * asked.threads()
              + " ranks that the launcher started; leave it out");
    }
    return asked;
  }

  private int report(Throwable problem) {
    int status =
        problem instanceof Failure failure ? failure.exitStatus() : RunFailedException.EXIT_STATUS;
    boolean isOnAllRanks = problem instanceof Failure failure && failure.isOnAllRanks();
    Optional<Communicator> joined = launch.flatMap(Launch::joined);
    String place =
        joined
            .filter(comm -> !isOnAllRanks)
            .map(comm -> "on rank " + rankOfProblem.getOrDefault(problem, comm.rank()) + ": ")
            .orElse("");
    PrintStream stream = isOnAllRanks ? err() : err;
    if (problem instanceof Failure) {
      stream.println("error: " + place + problem.getMessage());
    } else if (problem instanceof OutOfMemoryError) {
      stream.printf(
          "error: %sout of memory with a heap of %d MB; use more nodes or a coarser mesh, or set TRACEFLOW_OPTS=-Xmx...%n",
          place, Runtime.getRuntime().maxMemory() >> 20);
    } else {
      stream.println(
          "error: " + place + "this is a fault in Traceflow; please report it with what follows");
      problem.printStackTrace(stream);
    }
    stream.flush();
    if (!isOnAllRanks) {
      joined.ifPresent(comm -> comm.abort(status));
    }
    return status;
  }

  /** Leaves the launched job, if any, and returns the exit status that its ranks agree on. */
  int finish(int status) {
    out.flush();
    return launch.map(rank -> rank.leave(status)).orElse(status);
  }
}
