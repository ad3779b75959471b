package traceflow.scheme;

import traceflow.linalg.SolveOutcome;

/** A step to try, and how it went. One object serves every step, and is alike on all ranks. */
public final class Attempt {
  /** In s. */
  public double step;

  public double endTime;

  /** Whether the state at the step's end goes into a snapshot. */
  public boolean isStored;

  /** Why the attempt gave no usable state; empty if it gave one. */
  public String failure = "";

  /** The estimated error over the allowed one. It grows with the square of the step. */
  public double error;

  /** The longest step, in s, for which the scheme's explicit parts are stable. */
  public double stableStep;

  public int solves;
  public int iterations;

  public void begin(double step, double endTime, boolean isStored) {
    this.step = step;
    this.endTime = endTime;
    this.isStored = isStored;
    failure = "";
    error = 0;
    stableStep = Double.POSITIVE_INFINITY;
    solves = 0;
    iterations = 0;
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
