package traceflow.comm;

/**
 * A non-blocking exchange of a fixed set of messages, which can be repeated. Computation may
 * overlap it between the two calls. Collective, even for a rank that has no messages, since it may
 * carry those of other threads in its process.
 */
public interface Exchange {
  /** Sends the packed messages. The array must stay unchanged until {@link #finish}. */
  void start(double[] outgoing);

  /** Waits for the incoming messages and stores them, packed, from {@code offset} on. */
  void finish(double[] incoming, int offset);
}
