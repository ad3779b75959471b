package traceflow.comm;

/**
 * The messages of one direction of an exchange.
 *
 * @param ranks the other end of each message
 * @param starts where each message starts in the packed buffer, and then the buffer's length
 */
public record Messages(int[] ranks, int[] starts) {
  public static Messages single(int rank, int length) {
    return new Messages(new int[] {rank}, new int[] {0, length});
  }

  public int count() {
    return ranks.length;
  }

  public int length(int message) {
    return starts[message + 1] - starts[message];
  }

  public int totalLength() {
    return starts[ranks.length];
  }
}
