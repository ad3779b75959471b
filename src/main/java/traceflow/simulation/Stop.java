package traceflow.simulation;

/**
 * Decides when a run must save its state and end early: on request, or near the job's time limit.
 * The ranks of a process use the same instance.
 */
public final class Stop {
  /**
   * The fraction of a time limit that is reserved for writing the checkpoint and ending the job.
   */
  private static final double RESERVE_FRACTION = 0.1;

  /** The longest such reserve, in s. */
  private static final double MAX_RESERVE = 300;

  /**
   * The number of steps that must still fit in the time limit. The next step may be rejected and
   * repeated, and a final one follows the checkpoint.
   */
  private static final double STEPS_TO_SPARE = 3;

  private final long startNanos = System.nanoTime();
  private final double usable;
  private volatile String request = "";

  /** For a job that will be killed this many seconds from now; infinite if it will not. */
  public Stop(double secondsLeft) {
    usable = secondsLeft - Math.min(MAX_RESERVE, RESERVE_FRACTION * secondsLeft);
  }

  public static Stop never() {
    return new Stop(Double.POSITIVE_INFINITY);
  }

  /** Asks the run to stop after its current step. Any thread may call this. */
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
