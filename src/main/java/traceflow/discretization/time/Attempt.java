package traceflow.discretization.time;

import java.util.function.Supplier;

/**
 * A time step to try, and how it went. One object serves every step, so that stepping allocates
 * nothing. Its values are the same on all ranks.
 */
public final class Attempt {
  /** Two times are taken as one if their relative difference is below this. */
  public static final double SIMULTANEOUS = 1e-12;

  /** The step's length, start and end, in s. */
  public double step;

  public double startTime;
  public double endTime;

  public boolean endsInSnapshot;

  /** Whether the case's time-dependent data have a jump or a kink at the step's end. */
  public boolean precedesChange;

  /** The same at the step's start. */
  public boolean followsChange;

  private String failure = "";
  private double error;
  private Supplier<String> errorCause = String::new;
  private double accurateStep;
  private double maxStep;
  private Supplier<String> maxStepCause = String::new;
  private int solves;
  private int iterations;

  public void begin(
      double startTime, double endTime, boolean endsInSnapshot, boolean followsChange) {
    this.startTime = startTime;
    this.endTime = endTime;
    this.endsInSnapshot = endsInSnapshot;
    this.followsChange = followsChange;
    step = endTime - startTime;
    failure = "";
    error = 0;
    accurateStep = Double.POSITIVE_INFINITY;
    maxStep = Double.POSITIVE_INFINITY;
    errorCause = String::new;
    maxStepCause = String::new;
    solves = 0;
    iterations = 0;
  }

  /**
   * A time just inside a step's end, where data that jump at the end still have their old value.
   */
  public static double justBefore(double endTime) {
    return endTime * (1 - 2 * SIMULTANEOUS);
  }

  /** Records why the attempt gave no usable state. Returns false, for the caller to return. */
  public boolean fail(String reason) {
    failure = reason;
    return false;
  }

  /** Withdraws a failure that the caller will get round, as a line search does. */
  public void clearFailure() {
    failure = "";
  }

  public boolean failed() {
    return !failure.isEmpty();
  }

  public String failure() {
    return failure;
  }

  /**
   * Takes an estimate of the step's error, of which the largest counts.
   *
   * @param relative the error over the allowed one, which is taken to grow with the step's square
   * @param cause names the quantity and where its error is largest. It may be collective
   */
  public void addError(double relative, Supplier<String> cause) {
    addError(relative, step / Math.sqrt(relative), cause);
  }

  /** The same for an error of any order, which allows the next attempt a length in s. */
  public void addError(double relative, double allowedStep, Supplier<String> cause) {
    accurateStep = Math.min(accurateStep, allowedStep);
    if (!(relative <= error) && !Double.isNaN(error)) {
      error = relative;
      errorCause = cause;
    }
  }

  public double error() {
    return error;
  }

  /** The longest next attempt that the errors allow, in s. */
  public double accurateStep() {
    return accurateStep;
  }

  /** Takes a limit on the step's length in s, such as the CFL limit, of which the least counts. */
  public void limitStep(double limit, Supplier<String> cause) {
    if (!(limit >= maxStep)) {
      maxStep = limit;
      maxStepCause = cause;
    }
  }

  public double maxStep() {
    return maxStep;
  }

  /** Collective. */
  public String describeError() {
    return errorCause.get();
  }

  /** Collective. */
  public String describeMaxStep() {
    return maxStepCause.get();
  }

  public void countLinearSolve(int solveIterations) {
    solves++;
    iterations += solveIterations;
  }

  public int linearSolves() {
    return solves;
  }

  public int linearIterations() {
    return iterations;
  }
}
