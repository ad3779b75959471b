package traceflow.comm;

/** Numbers for each rank or from each, packed in rank order. It allocates only to grow. */
public final class PackedMessages {
  /** Room enough that a small bundle never grows. */
  private static final int FIRST_LENGTH = 8192;

  /** By rank: where its numbers start, and then their count. */
  public final int[] starts;

  public double[] values = new double[FIRST_LENGTH];

  public PackedMessages(int ranks) {
    starts = new int[ranks + 1];
  }

  /** Makes room for each rank's count of rows. */
  public void fit(int[] rows, int width) {
    for (int rank = 0; rank < rows.length; rank++) {
      starts[rank + 1] = Math.addExact(starts[rank], Math.multiplyExact(rows[rank], width));
    }
    if (values.length < length()) {
      values = new double[Math.max(length(), 2 * values.length)];
    }
  }

  public int length() {
    return starts[starts.length - 1];
  }

  public int length(int rank) {
    return starts[rank + 1] - starts[rank];
  }
}
