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
 * One rank's view of a job. Every operation that involves other ranks is collective: all ranks call
 * it, in the same order.
 */
public abstract class Communicator {
  private static final long[] NOTHING = {};

  private final int rank;
  private final int size;
  private final double[] scalar = new double[1];
  private long messagesSent;
  private long bytesSent;

  private long reductions;
  private long bytesReduced;

  public Communicator(int rank, int size) {
    this.rank = rank;
    this.size = size;
  }

  /** The library that carries a job's messages: its file, and how it names itself. */
  public record Library(String path, String version) {}

  public abstract Transport transport();

  /** Threads need none. */
  public Optional<Library> library() {
    return Optional.empty();
  }

  /** How many ranks share this JVM. */
  public abstract int ranksInProcess();

  /** Combines the first {@code count} values over all ranks, in place. Allocates nothing. */
  public final void allReduce(double[] values, int count, Reduction reduction) {
    reductions++;
    bytesReduced += (long) Double.BYTES * count;
    combine(values, count, reduction);
  }

  public abstract void combine(double[] values, int count, Reduction reduction);

  /**
   * Sends {@code outgoing[r]} to rank r and returns what each rank sent here. For set-up and
   * output: it allocates. Neither side may change the arrays afterwards, since threads share them.
   */
  public abstract long[][] allToAll(long[][] outgoing);

  /** Sends each other rank its part of one bundle, and fills another that fits what they send. */
  public abstract void exchangePacked(PackedMessages outgoing, PackedMessages incoming);

  public abstract Exchange open(Messages sends, Messages receives);

  /** Leaves the job in good order. */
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

  /** For ranks that hold {@code count} items each: every rank's first number, then the total. */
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
    Arrays.fill(outgoing, NOTHING);
    outgoing[0] = values;
    return allToAll(outgoing);
  }

  /** The values of rank {@code from}, on every rank. */
  public final long[] broadcast(int from, long[] values) {
    return allGather(rank == from ? values : NOTHING)[from];
  }

  /** The text of rank {@code from}, on every rank. */
  public final String broadcast(int from, String text) {
    long[] points = broadcast(from, text.codePoints().asLongStream().toArray());
    return new String(Arrays.stream(points).mapToInt(p -> (int) p).toArray(), 0, points.length);
  }

  /**
   * Runs work that does not communicate and may fail on some ranks only. If it does, all ranks
   * throw the failure of the lowest such rank, and the user gets one message.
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

  /** The text of the first rank that has one; some rank must. Collective. */
  public final String firstNonEmpty(String text) {
    return broadcast((int) min(text.isEmpty() ? size() : rank()), text);
  }

  /** What a rank has sent in halo exchanges, and has taken part in reducing. */
  public record Traffic(long messages, long bytes, long reductions, long bytesReduced) {}

  public final Traffic traffic() {
    return new Traffic(messagesSent, bytesSent, reductions, bytesReduced);
  }

  public final void countSent(Messages sends) {
    messagesSent += sends.count();
    bytesSent += (long) Double.BYTES * sends.totalLength();
  }
}
