package traceflow.comm;

/**
 * The messages that a rank sends, or those that it receives, in an {@link Exchange}.
 *
 * @param ranks the partner rank of each message
 * @param starts the index at which each message starts in the packed buffer, followed by the
 *     buffer's length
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
