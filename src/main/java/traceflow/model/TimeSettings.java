package traceflow.model;

import java.util.OptionalDouble;

/**
 * How a run moves through time; all times are in s.
 *
 * @param step the fixed step, if there is one
 * @param firstStep the first adaptive step to try
 * @param maxGrowth the most that a step may be, as a multiple of the one before
 * @param order 2 for BDF2, 1 for backward Euler
 * @param tolerance a step's error relative to the jumps between neighbouring cells
 * @param maxError a limit on that error, relative to the variable's scale, whatever the jumps; may
 *     be infinite
 */
public record TimeSettings(
    double end,
    OptionalDouble step,
    double firstStep,
    double maxStep,
    double maxGrowth,
    int order,
    double tolerance,
    double maxError,
    OutputTimes outputs) {

  /**
   * The time at which formulas are first checked. It is not 0, where a formula such as 1 / sqrt(t)
   * is infinite.
   */
  public double firstTime() {
    return end * 1e-9;
  }
}
