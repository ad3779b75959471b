package traceflow.simulation;

/** The reasons for a run to save its state and end early. The ranks of a process share one. */
public final class Stop {
  /**
   * What is held back from a time limit for the checkpoint and the job's end: a share, and at most.
   */
  private static final double RESERVE_SHARE = 0.1;

  private static final double MAX_RESERVE = 300;

  /** The next step may be rejected and taken again, and one more follows the checkpoint. */
  private static final double STEPS_TO_SPARE = 3;

  private final long startNanos = System.nanoTime();
  private final double usable;
  private volatile String request = "";

  /** For a job that will be killed this many seconds from now; infinite if it will not. */
  public Stop(double secondsLeft) {
    usable = secondsLeft - Math.min(MAX_RESERVE, RESERVE_SHARE * secondsLeft);
  }

  public static Stop never() {
    return new Stop(Double.POSITIVE_INFINITY);
  }

  /** Any thread may ask. */
  public void request(String reason) {
    request = reason;
  }

  /** Why this process wants to stop, given its longest step in seconds; empty if it does not. */
  String reason(double longestStep) {
    double elapsed = (System.nanoTime() - startNanos) * 1e-9;
    return request.isEmpty() && elapsed + STEPS_TO_SPARE * longestStep > usable
        ? "the time limit"
        : request;
  }
}
