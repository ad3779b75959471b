package traceflow.discretization.time;

import java.util.Arrays;
import traceflow.discretization.StepState;
import traceflow.partition.StateVisitor;

/**
 * The backward differentiation formulas of orders 1 to 5 with unequal steps, their error estimates,
 * and the choice among them. The formula of order k is
 *
 * <pre>
 * change = (a weighted sum of the last k - 1 changes) + implicitStep * (the rate at the step's end)
 * </pre>
 *
 * The caller keeps {@link #DEPTH} changes of each quantity, the latest first.
 */
public final class VariableOrderBdf implements StepState {
  public static final int MAX_ORDER = 5;

  /** The error of order k follows from k + 1 changes. */
  public static final int DEPTH = MAX_ORDER + 1;

  /**
   * By order: the most that a step may grow. Steps that keep growing by 2.41, 1.62, 1.28 and 1.13
   * make orders 2 to 5 unstable.
   */
  private static final double[] MAX_GROWTH = {Double.NaN, 10, 2, 1.5, 1.25, 1.12};

  /**
   * Divides the step that the order below, the present one and that above would allow. The present
   * one is favoured, since its estimate is the most reliable.
   */
  private static final double[] SAFETY = {1.3, 1.2, 1.4};

  private final int highestOrder;

  /** The lengths of the attempted step and of those before it, in s. */
  private final double[] steps = new double[DEPTH];

  /** How long before the step's end each of the last states was, in s. */
  private final double[] ages = new double[DEPTH + 1];

  private final double[] memory = new double[DEPTH];

  /** By order, and then by change. */
  private final double[][] errorWeights = new double[MAX_ORDER + 1][DEPTH];

  /** The steps since the start, or since the case's data last changed. */
  private int smoothSteps;

  private int order = 1;
  private int nextOrder = 1;
  private int stepsAtOrder;

  public VariableOrderBdf(int highestOrder) {
    this.highestOrder = highestOrder;
  }

  /** Adds the latest change to those from {@code changes[at]} on, and forgets the oldest. */
  public static void push(double change, double[] changes, int at) {
    System.arraycopy(changes, at, changes, at + 1, DEPTH - 1);
    changes[at] = change;
  }

  public void begin(Attempt attempt) {
    steps[0] = attempt.step;
    smoothSteps = attempt.followsChange ? 0 : smoothSteps;
    for (int j = 0; j < DEPTH; j++) {
      ages[j + 1] = ages[j] + steps[j];
    }
    for (int k = 1; k <= MAX_ORDER; k++) {
      setErrorWeights(k);
    }
    setOrder(Math.min(Math.max(1, smoothSteps), Math.min(nextOrder, highestOrder)));
  }

  public int order() {
    return order;
  }

  /** Takes this step by the next lower order. */
  public void lowerOrder() {
    setOrder(order - 1);
  }

  /** Whether no earlier step tells how the solution goes on. */
  public boolean isStarting() {
    return smoothSteps == 0;
  }

  /** The weights are those of the derivative of Lagrange's polynomial at the step's end. */
  private void setOrder(int k) {
    stepsAtOrder = k == order ? stepsAtOrder : 0;
    order = k;
    nextOrder = k;
    double sum = 0;
    for (int j = k; j > 1; j--) {
      sum += product(k) / ages[j] * dividedDifferenceWeight(j, k);
      memory[j - 1] = sum * implicitStep(k);
    }
  }

  /**
   * The local error is implicitStep (t - t_1) ... (t - t_k) y[t, t_1, ..., t_k+1]. With no earlier
   * step, the change itself stands for it.
   */
  private void setErrorWeights(int k) {
    Arrays.fill(errorWeights[k], 0);
    errorWeights[k][0] = 1;
    double sum = 0;
    for (int j = k + 1; j > 0 && k <= smoothSteps; j--) {
      sum -= dividedDifferenceWeight(j, k + 1);
      errorWeights[k][j - 1] = sum * implicitStep(k) * product(k);
    }
  }

  /** Of the j-th state, in the divided difference of the states 0 to k. */
  private double dividedDifferenceWeight(int j, int k) {
    double product = 1;
    for (int l = 0; l <= k; l++) {
      product *= l == j ? 1 : ages[l] - ages[j];
    }
    return 1 / product;
  }

  private double product(int k) {
    double product = 1;
    for (int j = 1; j <= k; j++) {
      product *= ages[j];
    }
    return product;
  }

  private double implicitStep(int k) {
    double sum = 0;
    for (int j = 1; j <= k; j++) {
      sum += steps[0] / ages[j];
    }
    return steps[0] / sum;
  }

  /** In s. */
  public double implicitStep() {
    return implicitStep(order);
  }

  /** The part of this step's change that follows from the changes of the accepted steps. */
  public double carriedOver(double[] changes, int at) {
    double sum = 0;
    for (int j = 1; j < order; j++) {
      sum += memory[j] * changes[at + j - 1];
    }
    return sum;
  }

  /** The local error that order k has in this step, whose own change is the first. */
  public double error(int k, double[] changes, int at) {
    double sum = 0;
    for (int j = 0; j <= k; j++) {
      sum += errorWeights[k][j] * changes[at + j];
    }
    return Math.abs(sum);
  }

  /**
   * Chooses the order that allows the longest next attempt, and returns that length in s. The order
   * rises only after more steps at the present one than its formula spans.
   *
   * @param errors by order: this step's error over the allowed one
   * @param longest the longest step of the case. Of the orders that allow it, the most accurate
   *     wins
   */
  public double chooseOrder(double[] errors, double longest) {
    boolean mayRise =
        order < Math.min(highestOrder, smoothSteps) && stepsAtOrder >= order && errors[order] <= 1;
    double best = 0;
    for (int k = Math.max(1, order - 1); k <= (mayRise ? order + 1 : order); k++) {
      double growth = Math.pow(errors[k], -1.0 / (k + 1)) / SAFETY[k - order + 1];
      growth = Math.min(growth, longest / steps[0]);
      if (growth > best || (growth == best && errors[k] < errors[nextOrder])) {
        best = growth;
        nextOrder = k;
      }
    }
    return steps[0] * Math.min(best, errors[order] <= 1 ? MAX_GROWTH[nextOrder] : 1 / SAFETY[1]);
  }

  @Override
  public void reset() {
    // A rejected step may lower the order of the next attempt.
  }

  @Override
  public void accept() {
    push(steps[0], steps, 0);
    smoothSteps = Math.min(smoothSteps + 1, MAX_ORDER);
    stepsAtOrder = Math.min(stepsAtOrder + 1, MAX_ORDER);
  }

  @Override
  public void visit(StateVisitor state) {
    state.numbers("variable_bdf.steps", steps);
    smoothSteps = (int) state.count("variable_bdf.smooth_steps", smoothSteps);
    order = (int) state.count("variable_bdf.order", order);
    nextOrder = (int) state.count("variable_bdf.next_order", nextOrder);
    stepsAtOrder = (int) state.count("variable_bdf.steps_at_order", stepsAtOrder);
  }
}
