package traceflow.comm;

/**
 * One message of varying length for each rank, packed in rank order into one buffer. It allocates
 * only to grow.
 */
public final class PackedMessages {
  /** The initial capacity, in doubles. It is large enough that small exchanges never allocate. */
  private static final int INITIAL_CAPACITY = 8192;

  /** The index at which each rank's message starts, followed by the total length. */
  private final int[] starts;

  private double[] values = new double[INITIAL_CAPACITY];

  public PackedMessages(int ranks) {
    starts = new int[ranks + 1];
  }

  /**
   * Sizes the message of rank r for {@code rows[r]} rows of {@code width} numbers. The contents may
   * be lost.
   */
  public void resize(int[] rows, int width) {
    for (int rank = 0; rank < rows.length; rank++) {
      starts[rank + 1] = Math.addExact(starts[rank], Math.multiplyExact(rows[rank], width));
    }
    if (values.length < length()) {
      values = new double[Math.max(length(), 2 * values.length)];
    }
  }

  /** Fills the message from a rank with what that rank has packed for rank {@code to}. */
  public void copyMessage(int from, PackedMessages sent, int to) {
    System.arraycopy(sent.values, sent.start(to), values, start(from), length(from));
  }

  /** The buffer, which {@link #resize} may replace. */
  public double[] values() {
    return values;
  }

  /** The index at which a rank's message starts in the buffer. */
  public int start(int rank) {
    return starts[rank];
  }

  public int length() {
    return starts[starts.length - 1];
  }

  public int length(int rank) {
    return starts[rank + 1] - starts[rank];
  }
}
