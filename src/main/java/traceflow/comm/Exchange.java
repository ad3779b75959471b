package traceflow.comm;

/** A fixed set of messages that is sent many times. Work may go on between the two calls. */
public interface Exchange {
  /** Sends the packed messages. The array must stay unchanged until {@link #finish}. */
  void start(double[] outgoing);

  /** Waits for the incoming messages and stores them, packed, from {@code offset} on. */
  void finish(double[] incoming, int offset);
}
