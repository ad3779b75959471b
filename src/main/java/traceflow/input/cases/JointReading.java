package traceflow.input.cases;

import java.util.Optional;
import java.util.function.Function;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.failure.BadInputException;
import traceflow.input.text.Diagnostics;

/**
 * Keeps the ranks in step while they read a case. They read its cell data together, but each reads
 * the keys and tables alone, and may fail alone, as when one node lacks a file. The others must
 * then not wait for it.
 */
final class JointReading {
  final Diagnostics diagnostics = new Diagnostics();
  private final Communicator comm;
  private boolean isOutOfStep;

  /** Ends the reading on a rank that another has left behind, or gone ahead of. */
  private static final class OutOfStep extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  JointReading(Communicator comm) {
    this.comm = comm;
  }

  /** Reads a case. An error on any rank is thrown on all. Collective. */
  Case run(Function<JointReading, Case> reader) {
    Optional<Case> read =
        comm.computeCollectively(
            () -> {
              try {
                return Optional.of(reader.apply(this)).filter(whole -> meet(""));
              } catch (OutOfStep e) {
                Diagnostics.throwIfAny(diagnostics.messages());
                return Optional.empty();
              } catch (BadInputException e) {
                meet("");
                throw e;
              }
            });
    return read.orElseThrow(
        () ->
            new BadInputException("the ranks read different cases; give every node the same files")
                .onAllRanks());
  }

  /**
   * Returns the communicator, once all ranks have come to the same part of the case. Collective.
   */
  Communicator at(String part) {
    if (!meet(part)) {
      throw new OutOfStep();
    }
    return comm;
  }

  private boolean meet(String part) {
    if (!isOutOfStep) {
      double[] extremes = {part.hashCode(), -(double) part.hashCode()};
      comm.allReduce(extremes, 2, Reduction.MAX);
      isOutOfStep = extremes[0] != -extremes[1];
    }
    return !isOutOfStep;
  }
}
