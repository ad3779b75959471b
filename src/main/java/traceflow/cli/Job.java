package traceflow.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import traceflow.comm.Communicator;
import traceflow.comm.Launcher;
import traceflow.comm.ThreadRanks;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/**
 * This process's part in a command: it starts the ranks or is one, and turns failures into words.
 */
final class Job {
  private static final int MAX_LOCAL_RANKS = 4096;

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

  private PrintStream rootOnly(PrintStream stream) {
    boolean root = joined.map(Communicator::isRoot).orElse(true);
    return root
        ? stream
        : new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
  }

  /**
   * Runs a program on every rank, and returns the exit status.
   *
   * @param prepare checks the input and gives the program; each process calls it once
   */
  int run(RankOptions options, Supplier<Consumer<Communicator>> prepare) {
    try {
      if (joined.isPresent()) {
        Communicator comm = joined.get();
        comm.together(() -> requireAgreement(options, comm));
        comm.computeTogether(prepare).accept(comm);
        return 0;
      }
      int ranks = options.ranks().orElse(1);
      if (ranks < 1 || ranks > MAX_LOCAL_RANKS) {
        throw new BadInputException(
            "--ranks is " + ranks + "; it must be from 1 to " + MAX_LOCAL_RANKS);
      }
      Consumer<Communicator> program = prepare.get();
      Transport transport = options.transport().orElse(Transport.THREADS);
      if (transport != Transport.THREADS) {
        return Launcher.run(Launcher.job(transport, ranks, Main.class, arguments, System.getenv()));
      }
      ThreadRanks.run(
          ranks,
          comm -> {
            program.accept(comm);
            return 0;
          });
      return 0;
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
