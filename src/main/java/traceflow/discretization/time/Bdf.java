package traceflow.discretization.time;

import traceflow.discretization.StepState;
import traceflow.partition.StateVisitor;

/**
 * The weights of the two-step backward differentiation formula with unequal steps:
 *
 * <pre>
 * change = memory * (the last step's change) + implicitStep * (the rate at the step's end)
 * </pre>
 *
 * Coefficients are taken at the state extrapolated to the step's end, so one linear solve gives
 * second order. With no memory the formula is backward Euler.
 */
public final class Bdf implements StepState {
  /** BDF2 is stable while a step is under 1 + sqrt(2) times the last. */
  private static final double MAX_RATIO = 2.4;

  private final int order;
  private long steps;
  private double lastStep = Double.POSITIVE_INFINITY;
  private double step;
  private boolean secondOrder;

  public Bdf(int order) {
    this.order = order;
  }

  public void begin(Attempt attempt) {
    step = attempt.step;
    secondOrder = order == 2 && ratio() <= MAX_RATIO && !attempt.followsChange;
  }

  /** Takes this step by backward Euler, which keeps bounds that BDF2 may not. */
  public void dropOrder() {
    secondOrder = false;
  }

  @Override
  public void reset() {
    secondOrder = false;
  }

  @Override
  public void accept() {
    steps++;
    lastStep = step;
  }

  @Override
  public void visit(StateVisitor state) {
    steps = state.count("bdf.steps", steps);
    lastStep = state.number("bdf.last_step", lastStep);
  }

  public double step() {
    return step;
  }

  public double lastStep() {
    return lastStep;
  }

  public boolean isFirstStep() {
    return steps == 0;
  }

  /** This step over the last; 0 for the first. */
  public double ratio() {
    return step / lastStep;
  }

  /** How many times the last change is added to reach the state that coefficients are taken at. */
  public double extrapolation() {
    return secondOrder ? ratio() : 0;
  }

  /**
   * The same for the initial guess of the traces. Their change over the first step is not used,
   * since it starts from a rough guess.
   */
  public double traceExtrapolation() {
    return steps < 2 || ratio() > MAX_RATIO ? 0 : ratio();
  }

  /** omega^2 / (1 + 2 omega) under BDF2, where omega is the ratio of the steps. */
  public double memory() {
    double omega = extrapolation();
    return omega * omega / (1 + 2 * omega);
  }

  /** dt (1 + omega) / (1 + 2 omega) under BDF2, in s. */
  public double implicitStep() {
    double omega = extrapolation();
    return step * (1 + omega) / (1 + 2 * omega);
  }
}
