package traceflow.output.parallel;

/**
 * How the rows of a table are dealt to the ranks that write or read its file. Each of these writers
 * has one range of rows, and takes it in pieces, one in each round of messages.
 */
public record RowDistribution(long rows, int ranks) {
  /** Fewer rows than this are not worth another writer. */
  private static final int LEAST_SHARE = 1 << 16;

  /** The rows in a piece. */
  private static final int PIECE = 1 << 14;

  /** The rows [first, end). */
  public record Range(long first, long end) {
    public int length() {
      return (int) (end - first);
    }
  }

  int writers() {
    return (int) Math.max(1, Math.min(ranks, divideUp(rows, LEAST_SHARE)));
  }

  /** The most rows that one rank holds. */
  long share() {
    return divideUp(rows, writers());
  }

  public int rounds() {
    return (int) divideUp(share(), PIECE);
  }

  /** A rank's piece, which is empty unless it writes. Writers lie far apart, so on many nodes. */
  public Range piece(int rank, int round) {
    long writer = divideUp((long) rank * writers(), ranks);
    if (writer * ranks / writers() != rank) {
      return new Range(0, 0);
    }
    long end = Math.min(rows, (writer + 1) * share());
    long first = Math.min(end, writer * share() + (long) round * PIECE);
    return new Range(first, Math.min(end, first + PIECE));
  }

  private static long divideUp(long count, long divisor) {
    return (count + divisor - 1) / divisor;
  }
}
