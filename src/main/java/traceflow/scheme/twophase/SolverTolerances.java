package traceflow.scheme.twophase;

import java.util.OptionalDouble;
import java.util.stream.IntStream;
import traceflow.partition.Subdomain;

/**
 * How exactly a step is solved. A residual, or a flow that turns after the solve, leaves a cell's
 * phases missing its pore volume by a defect, which the next step makes up. So a step can afford a
 * defect that is small beside its own error; but one that is stored must have next to none, or its
 * saturations would not add up to the conserved masses.
 */
public final class SolverTolerances {
  /** The mean defect of an ordinary step, as a share of the step's own error. */
  private static final double SHARE_OF_STEP_ERROR = 0.1;

  /**
   * Below this, a step's error may be the last solves' own doing, and must not excuse more of it.
   */
  public static final double QUIET = 1e-5;

  /** The mean defect of a stored step. */
  private static final double LEAST_DEFECT = 1e-11;

  /**
   * Very short steps could afford any residual, but pressures and directions must still be right.
   */
  private static final double LEAST_REDUCTION = 0.1;

  /**
   * A phase that cannot cross a face moves no volume there, but its direction must still be known.
   */
  private static final double LEAST_MOBILITY = 1e-3;

  /** The solver aims at the defect by an estimate, so the true one may be this much larger. */
  private static final double SPARE = 4;

  private final Subdomain domain;
  private final OptionalDouble tolerance;

  /** By owned face: the mean mobile volume over that of the face's smaller cell. */
  private final float[] volumeWeights;

  /** The weighted residual norm, times the step, that makes a mean defect of 1; in m3. */
  private final double unitResidual;

  private double stepError;
  private double step;
  private double defect;
  private double absolute;
  private double turnLimit;

  /** Collective. */
  SolverTolerances(Subdomain domain, Medium medium, OptionalDouble tolerance) {
    this.domain = domain;
    this.tolerance = tolerance;
    double cells = (double) domain.mesh().outline().cellCount();
    double volume =
        IntStream.range(0, domain.cellCount())
            .filter(domain::owns)
            .mapToDouble(cell -> medium.mobileVolume[cell])
            .sum();
    double mean = domain.comm().sum(volume) / cells;
    unitResidual = mean * Math.sqrt(cells);
    volumeWeights = new float[domain.ownedFaceCount()];
    for (int face = 0; face < volumeWeights.length; face++) {
      volumeWeights[face] = (float) (mean / medium.smallerVolume(face));
    }
  }

  /** Weighs each row of the trace system by the defect that its residual makes. */
  public void weigh(double[] mobility, float[] weights) {
    for (int k = 0; k < 2 * volumeWeights.length; k++) {
      weights[k] = (float) (mobility[k] + LEAST_MOBILITY) * volumeWeights[k >> 1];
    }
  }

  /** The same for a system with one row for each face, that of the total flux. */
  public void weigh(float[] weights) {
    System.arraycopy(volumeWeights, 0, weights, 0, volumeWeights.length);
  }

  /** Whether the mean defect after the step being tried is near the aim. Collective. */
  public boolean affords(PhaseState state) {
    double squares = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double miss = domain.owns(cell) ? state.nextDefect(cell) : 0;
      squares += miss * miss;
    }
    double mean =
        Math.sqrt(domain.comm().sum(squares) / (double) domain.mesh().outline().cellCount());
    return mean <= SPARE * defect;
  }

  void begin(double expectedError, boolean isStored, double implicitStep) {
    expect(expectedError);
    step = implicitStep;
    aimAt(isStored);
  }

  /** Sets the mean error in the saturation that the next aim goes by. */
  public void expect(double error) {
    stepError = error * Math.min(1, error / QUIET);
  }

  /** Aims at the defect of a stored step, or at that of an ordinary one. */
  public void aimAt(boolean isStored) {
    defect = isStored ? LEAST_DEFECT : Math.max(LEAST_DEFECT, SHARE_OF_STEP_ERROR * stepError);
    absolute =
        isStored || tolerance.isEmpty() ? defect * unitResidual / step : Double.POSITIVE_INFINITY;
    turnLimit = (isStored ? LEAST_DEFECT : Math.max(LEAST_DEFECT, stepError)) / step;
  }

  /** The mean error in the saturation that the step is expected to have. */
  public double stepError() {
    return stepError;
  }

  public double relative() {
    return tolerance.orElse(LEAST_REDUCTION);
  }

  public double absolute() {
    return absolute;
  }

  /** The rate of defect, in 1/s, up to which a flow that turns is not solved for again. */
  public double turnLimit() {
    return turnLimit;
  }
}
