package traceflow.scheme.coupled;

import java.util.OptionalDouble;
import java.util.stream.IntStream;
import traceflow.partition.Subdomain;

/**
 * How exactly a step is solved. A residual, or a flow that turns after the solve, leaves a cell's
 * phases missing its pore volume by a defect, which the next step makes up. So a step can afford a
 * defect that is small beside its own error; but one that is stored must have next to none, or its
 * saturations would not add up to the conserved masses.
 */
final class Accuracy {
  /** The mean defect of an ordinary step, as a share of the step's own error. */
  private static final double SHARE_OF_STEP_ERROR = 0.01;

  /** The mean defect of a stored step. */
  private static final double LEAST_DEFECT = 1e-11;

  /**
   * Very short steps could afford any residual, but pressures and directions must still be right.
   */
  private static final double LEAST_REDUCTION = 1e-2;

  private final OptionalDouble tolerance;

  /** The residual norm, times the step, that makes a mean defect of 1 when spread evenly; in m3. */
  private final double unitResidual;

  private double absolute;
  private double turnLimit;

  /** Collective. */
  Accuracy(Subdomain domain, Medium medium, OptionalDouble tolerance) {
    this.tolerance = tolerance;
    double inverseSquares =
        IntStream.range(0, domain.cellCount())
            .filter(domain::owns)
            .mapToDouble(cell -> 1 / (medium.mobileVolume[cell] * medium.mobileVolume[cell]))
            .sum();
    unitResidual =
        (double) domain.mesh().outline().cellCount() / Math.sqrt(domain.comm().sum(inverseSquares));
  }

  void aimAt(double stepError, boolean isStored, double step) {
    double defect =
        isStored ? LEAST_DEFECT : Math.max(LEAST_DEFECT, SHARE_OF_STEP_ERROR * stepError);
    absolute =
        isStored || tolerance.isEmpty() ? defect * unitResidual / step : Double.POSITIVE_INFINITY;
    turnLimit = (isStored ? LEAST_DEFECT : Math.max(LEAST_DEFECT, stepError)) / step;
  }

  double relative() {
    return tolerance.orElse(LEAST_REDUCTION);
  }

  double absolute() {
    return absolute;
  }

  /** The rate of defect, in 1/s, up to which a flow that turns is not solved for again. */
  double turnLimit() {
    return turnLimit;
  }
}
