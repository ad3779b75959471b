package traceflow.output.parallel;

/**
 * Assigns the rows of a distributed table to the ranks that write or read its file. Each of these
 * writers has one contiguous range of rows. The range is exchanged in pieces, with one all-to-all
 * message for each, which bounds the size of the message buffers.
 */
public record RowDistribution(long rows, int ranks) {
  /** One writer is used for every this many rows, up to the number of ranks. */
  private static final int WRITER_ROWS = 1 << 16;

  /** The most rows that a writer receives in one exchange. */
  private static final int PIECE_ROWS = 1 << 14;

  /** The rows [first, end). */
  public record Range(long first, long end) {
    public int length() {
      return (int) (end - first);
    }
  }

  int writers() {
    return (int) Math.max(1, Math.min(ranks, divideUp(rows, WRITER_ROWS)));
  }

  /** Returns the largest number of rows that one writer holds. */
  long rowsPerWriter() {
    return divideUp(rows, writers());
  }

  public int pieceCount() {
    return (int) divideUp(rowsPerWriter(), PIECE_ROWS);
  }

  /**
   * Returns the piece with this index in a rank's range, which is empty unless the rank is a
   * writer. Writers are spaced evenly among the ranks, so that they are on different nodes.
   */
  public Range piece(int rank, int index) {
    long writer = divideUp((long) rank * writers(), ranks);
    if (writer * ranks / writers() != rank) {
      return new Range(0, 0);
    }
    long end = Math.min(rows, (writer + 1) * rowsPerWriter());
    long first = Math.min(end, writer * rowsPerWriter() + (long) index * PIECE_ROWS);
    return new Range(first, Math.min(end, first + PIECE_ROWS));
  }

  private static long divideUp(long count, long divisor) {
    return (count + divisor - 1) / divisor;
  }
}
