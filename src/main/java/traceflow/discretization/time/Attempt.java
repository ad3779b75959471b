package traceflow.discretization.time;

import traceflow.linalg.SolveOutcome;

/** A step to try, and how it went. One object serves every step, and is alike on all ranks. */
public final class Attempt {
  /** A change in a case's data and a time that differ by less than this share are the same. */
  public static final double SIMULTANEOUS = 1e-12;

  /** In s. */
  public double step;

  public double startTime;

  public double endTime;

  /** Whether the state at the step's end goes into a snapshot. */
  public boolean endsInSnapshot;

  /** Whether the case's data jump or bend at the step's end. */
  public boolean precedesChange;

  /** Whether the case's data jump or bend at the step's start. */
  public boolean followsChange;

  /** Why the attempt gave no usable state; empty if it gave one. */
  public String failure = "";

  /** The estimated error over the allowed one. It grows with the square of the step. */
  public double error;

  /** The longest step, in s, for which the scheme's explicit parts are stable. */
  public double maxStableStep;

  public int solves;
  public int iterations;

  public void begin(double startTime, double endTime, boolean isStored, boolean followsChange) {
    this.startTime = startTime;
    this.followsChange = followsChange;
    step = endTime - startTime;
    this.endTime = endTime;
    this.endsInSnapshot = isStored;
    failure = "";
    error = 0;
    maxStableStep = Double.POSITIVE_INFINITY;
    solves = 0;
    iterations = 0;
  }

  /** A step's end, as seen from inside it: data that jump there still have their old value. */
  public static double justBefore(double endTime) {
    return endTime * (1 - 2 * SIMULTANEOUS);
  }

  public boolean failed() {
    return !failure.isEmpty();
  }

  /** Counts a linear solve, and tells whether it converged. */
  public boolean count(SolveOutcome outcome, int solveIterations) {
    solves++;
    iterations += solveIterations;
    failure = outcome == SolveOutcome.CONVERGED ? "" : outcome.description();
    return !failed();
  }
}
