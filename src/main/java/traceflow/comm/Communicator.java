package traceflow.comm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/**
 * One rank's handle on a parallel job, like an MPI communicator. Every operation that involves
 * other ranks is collective: all ranks call it, in the same order.
 */
public abstract class Communicator {
  private static final long[] EMPTY = {};

  private final int rank;
  private final int size;
  private final double[] scalar = new double[1];
  private long messagesSent;
  private long bytesSent;

  private long reductions;
  private long bytesReduced;

  protected Communicator(int rank, int size) {
    this.rank = rank;
    this.size = size;
  }

  /** The file and the version string of the message-passing library. */
  public record Library(String path, String version) {}

  public abstract Transport transport();

  /** The message-passing library; empty for ranks that are threads. */
  public Optional<Library> library() {
    return Optional.empty();
  }

  /** The number of ranks that run in this JVM. */
  public abstract int ranksInProcess();

  /**
   * Reduces the first {@code count} values over all ranks, in place. It allocates nothing on
   * threads and native MPI, except to grow a buffer.
   */
  public final void allReduce(double[] values, int count, Reduction reduction) {
    reductions++;
    bytesReduced += (long) Double.BYTES * count;
    reduceOverRanks(values, count, reduction);
  }

  /** The transport's implementation of {@link #allReduce}. */
  protected abstract void reduceOverRanks(double[] values, int count, Reduction reduction);

  /**
   * Sends {@code outgoing[r]} to rank r, and returns what each rank sent here. It allocates, so it
   * is meant for set-up and output. Neither side may change the arrays afterwards, since thread
   * ranks pass them by reference.
   */
  public abstract long[][] allToAll(long[][] outgoing);

  /**
   * Sends each rank its part of {@code outgoing}, and receives into {@code incoming}, which must
   * already be sized for what each rank sends.
   */
  public abstract void exchangePacked(PackedMessages outgoing, PackedMessages incoming);

  /** Sets up a persistent exchange with fixed partners and message lengths. */
  public abstract Exchange open(Messages sends, Messages receives);

  /** Finalizes the transport at the normal end of a job. */
  public abstract void close();

  /** Ends every rank of the job at once. Not collective. */
  public abstract void abort(int status);

  public final int rank() {
    return rank;
  }

  public final int size() {
    return size;
  }

  public final boolean isRoot() {
    return rank == 0;
  }

  public final double sum(double value) {
    return reduce(value, Reduction.SUM);
  }

  public final double max(double value) {
    return reduce(value, Reduction.MAX);
  }

  public final double min(double value) {
    return reduce(value, Reduction.MIN);
  }

  /** Whether the condition holds on any rank. */
  public final boolean any(boolean condition) {
    return max(condition ? 1 : 0) > 0;
  }

  private double reduce(double value, Reduction reduction) {
    scalar[0] = value;
    allReduce(scalar, 1, reduction);
    return scalar[0];
  }

  /**
   * Numbers items globally, given this rank's count. Returns the first global index of each rank,
   * followed by the total.
   */
  public final long[] offsets(long count) {
    long[][] counts = allGather(new long[] {count});
    long[] offsets = new long[size + 1];
    for (int r = 0; r < size; r++) {
      offsets[r + 1] = offsets[r] + counts[r][0];
    }
    return offsets;
  }

  /** Every rank's values, on every rank. */
  public final long[][] allGather(long[] values) {
    long[][] outgoing = new long[size][];
    Arrays.fill(outgoing, values);
    return allToAll(outgoing);
  }

  /** Every rank's values on the root; empty arrays elsewhere. */
  public final long[][] gather(long[] values) {
    long[][] outgoing = new long[size][];
    Arrays.fill(outgoing, EMPTY);
    outgoing[0] = values;
    return allToAll(outgoing);
  }

  /** The values of rank {@code from}, on every rank. */
  public final long[] broadcast(int from, long[] values) {
    return allGather(rank == from ? values : EMPTY)[from];
  }

  /** The text of rank {@code from}, on every rank. */
  public final String broadcast(int from, String text) {
    long[] points = broadcast(from, text.codePoints().asLongStream().toArray());
    return new String(Arrays.stream(points).mapToInt(p -> (int) p).toArray(), 0, points.length);
  }

  /**
   * Runs work that does not communicate and may fail on some ranks only. If it fails, all ranks
   * throw the failure of the lowest failing rank, so that none is left waiting and the user gets
   * one message.
   */
  public final void runCollectively(Runnable work) {
    Failure failure = null;
    try {
      work.run();
    } catch (Failure e) {
      failure = e;
    }
    int first = (int) min(failure == null ? size : rank);
    if (first == size) {
      return;
    }
    String message = broadcast(first, failure == null ? "" : String.valueOf(failure.getMessage()));
    boolean badInput = any(rank == first && failure instanceof BadInputException);
    throw (badInput ? new BadInputException(message) : new RunFailedException(message))
        .onAllRanks();
  }

  /** As {@link #runCollectively}, for work with a result. */
  public final <T> T computeCollectively(Supplier<T> work) {
    List<T> result = new ArrayList<>(1);
    runCollectively(() -> result.add(work.get()));
    return result.get(0);
  }

  /** The text of the lowest rank whose text is not empty. There must be such a rank. */
  public final String firstNonEmpty(String text) {
    return broadcast((int) min(text.isEmpty() ? size() : rank()), text);
  }

  /** The totals of this rank's halo messages and global reductions. */
  public record Traffic(long messages, long bytes, long reductions, long bytesReduced) {}

  public final Traffic traffic() {
    return new Traffic(messagesSent, bytesSent, reductions, bytesReduced);
  }

  /** Adds the messages of one halo exchange to {@link #traffic}. */
  public final void countSent(Messages sends) {
    messagesSent += sends.count();
    bytesSent += (long) Double.BYTES * sends.totalLength();
  }
}
