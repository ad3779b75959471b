package traceflow.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import traceflow.comm.Communicator;
import traceflow.comm.Transport;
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
            Communicator comm = launch.get().join(this::warn);
            return listening(onSignal, () -> runAsRank(comm, options, prepare));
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

  private static int runAsRank(
      Communicator comm, RankOptions options, Supplier<ToIntFunction<Communicator>> prepare) {
    comm.runCollectively(() -> requireAgreement(options, comm));
    return comm.computeCollectively(prepare).applyAsInt(comm);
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

  private static void requireAgreement(RankOptions options, Communicator comm) {
    Placement asked = options.placement(Optional.of(new Placement(comm.size(), comm.transport())));
    if (asked.ranks() != comm.size()) {
      throw new BadInputException(
          "--ranks differs from the "
              + comm.size()
              + " ranks that the launcher started; leave it out");
    }
    if (asked.transport() != comm.transport()) {
      throw new BadInputException(
          "--transport differs from the launcher that started this job; leave it out");
    }
  }

  private int report(Throwable problem) {
    int status =
        problem instanceof Failure failure ? failure.exitStatus() : RunFailedException.EXIT_STATUS;
    boolean isOnAllRanks = problem instanceof Failure failure && failure.isOnAllRanks();
    Optional<Communicator> joined = launch.flatMap(Launch::joined);
    String place =
        isOnAllRanks ? "" : joined.map(comm -> "on rank " + comm.rank() + ": ").orElse("");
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
