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
import traceflow.comm.Launcher;
import traceflow.comm.Signals;
import traceflow.comm.ThreadRanks;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/**
 * This process's part in a command: it starts the ranks or is one, and turns failures into words.
 */
final class Job {

  private final List<String> arguments;
  private final Optional<Communicator> joined;
  private final PrintStream out;
  private final PrintStream err;

  /** For a process that a launcher started, {@code joined} is its rank. */
  Job(List<String> arguments, Optional<Communicator> joined, PrintStream out, PrintStream err) {
    this.arguments = arguments;
    this.joined = joined;
    this.out = out;
    this.err = err;
  }

  Optional<Communicator> joined() {
    return joined;
  }

  List<String> arguments() {
    return arguments;
  }

  /** For results; silent on all but the root of a launched job. */
  PrintStream out() {
    return rootOnly(out);
  }

  /** For progress and for mistakes that every rank finds. */
  PrintStream err() {
    return rootOnly(err);
  }

  void warn(String message) {
    err().println("warning: " + message);
  }

  private PrintStream rootOnly(PrintStream stream) {
    boolean root = joined.map(Communicator::isRoot).orElse(true);
    return root
        ? stream
        : new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
  }

  /**
   * Runs a program on every rank, and returns the exit status.
   *
   * @param prepare checks the input and gives the program, which returns the status; each process
   *     calls it once
   * @param onSignal is told of a signal to stop; without it, such a signal ends the process
   */
  int run(
      RankOptions options,
      Supplier<ToIntFunction<Communicator>> prepare,
      Optional<Consumer<String>> onSignal) {
    return reporting(
        () -> {
          int ranks = options.ranks().orElse(1);
          Transport transport = options.transport().orElse(Transport.THREADS);
          if (joined.isEmpty() && transport != Transport.THREADS) {
            // Finds mistakes before any process is started.
            Objects.requireNonNull(prepare.get());
            return Launcher.run(
                Launcher.job(transport, ranks, Main.class, arguments, System.getenv()).inheritIO());
          }
          IntSupplier work = () -> runHere(options, ranks, prepare);
          return onSignal.map(listener -> Signals.during(listener, work)).orElseGet(work::getAsInt);
        });
  }

  private int runHere(
      RankOptions options, int ranks, Supplier<ToIntFunction<Communicator>> prepare) {
    if (joined.isEmpty()) {
      return ThreadRanks.run(ranks, prepare.get()::applyAsInt).get(0);
    }
    Communicator comm = joined.get();
    comm.together(() -> requireAgreement(options, comm));
    return comm.computeTogether(prepare).applyAsInt(comm);
  }

  /** Runs a command that needs no ranks, on the root alone if a launcher started it. */
  int runOnce(IntSupplier command) {
    return reporting(() -> joined.map(Communicator::isRoot).orElse(true) ? command.getAsInt() : 0);
  }

  private int reporting(IntSupplier work) {
    try {
      return work.getAsInt();
    } catch (RuntimeException | Error e) {
      return report(e);
    }
  }

  private static void requireAgreement(RankOptions options, Communicator comm) {
    if (options.ranks().orElse(comm.size()) != comm.size()) {
      throw new BadInputException(
          "--ranks differs from the "
              + comm.size()
              + " ranks that the launcher started; leave it out");
    }
    if (options.transport().orElse(comm.transport()) != comm.transport()) {
      throw new BadInputException(
          "--transport differs from the launcher that started this job; leave it out");
    }
  }

  private int report(Throwable problem) {
    int status =
        problem instanceof Failure failure ? failure.exitStatus() : RunFailedException.EXIT_STATUS;
    boolean shared = problem instanceof Failure failure && failure.isOnAllRanks();
    String place = shared ? "" : joined.map(comm -> "on rank " + comm.rank() + ": ").orElse("");
    PrintStream stream = shared ? err() : err;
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
    if (!shared) {
      joined.ifPresent(comm -> comm.abort(status));
    }
    return status;
  }

  /** Leaves a launched job, and hands the status on. */
  int finish(int status) {
    out.flush();
    joined.ifPresent(Communicator::close);
    return status;
  }
}
