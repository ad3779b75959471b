package traceflow.comm;

/**
 * The messages of one direction of an exchange.
 *
 * @param ranks the other end of each message
 * @param starts where each message starts in the packed buffer, and then the buffer's length
 */
record Messages(int[] ranks, int[] starts) {
  static Messages single(int rank, int length) {
    return new Messages(new int[] {rank}, new int[] {0, length});
  }

  int count() {
    return ranks.length;
  }

  int length(int message) {
    return starts[message + 1] - starts[message];
  }

  int totalLength() {
    return starts[ranks.length];
  }
}
