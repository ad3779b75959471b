package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.discretization.Places;
import traceflow.discretization.hybrid.LinearTolerance;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;

/**
 * The solver tolerances of a two-phase step. A linear residual, or a flux that changes direction
 * after the solve, leaves a volume error, which the next step corrects. An ordinary step may
 * therefore have a volume error that is small compared with its time error. A step that is written
 * to a snapshot must have almost none, or its saturations would not match the conserved masses.
 */
public final class SolverTolerances implements LinearTolerance {
  /**
   * An estimated time error below this may be due to the linear residuals of earlier steps. The
   * allowed volume error then shrinks with its square, so that solver error cannot sustain itself.
   */
  public static final double NOISE_LEVEL = 1e-5;

  /** The target root mean square volume error of any other step, relative to its time error. */
  private static final double RELATIVE_VOLUME_ERROR = 0.1;

  /**
   * The target root mean square volume error of a step that must leave almost none, such as one
   * that ends in a snapshot.
   */
  private static final double EXACT_VOLUME_ERROR = 1e-11;

  /**
   * The default relative tolerance. In a very short step any residual meets the absolute tolerance,
   * but the pressures and upwind directions must still be solved for.
   */
  private static final double LEAST_REDUCTION = 0.1;

  /**
   * The residual only estimates the volume error, so the true one may be this many times the
   * target.
   */
  private static final double SAFETY_FACTOR = 4;

  /**
   * In compressible flow a snapshot's cells may have this many times the error of the phases'
   * totals. Each further factor of a thousand would cost a solve.
   */
  private static final double COMPRESSIBLE_CELLS = 250;

  /**
   * The relative error of a flux that no solve can remove. It matters in a fracture's segment,
   * which may be flushed millions of times in a step.
   */
  private static final double FLUX_ROUNDING = 1e-15;

  /** Met when the root mean square volume error is near its target. */
  public final Criterion volumeError;

  private final Subdomain domain;
  private final OptionalDouble tolerance;

  /** The mobile pore volume of each cell, and its mean over the mesh, in m3. */
  private final double[] volumes;

  private final double meanVolume;

  /** The weighted residual norm, times the step, that gives a mean volume error of 1; in m3. */
  private final double unitResidual;

  /** From {@link Seals#allowedResidual}. */
  private double sealResidual;

  private double stepError;
  private double lastError;
  private boolean isExact;

  /**
   * By phase, the volume that the saturations fail to show and that in place; then the squared
   * errors.
   */
  private final double[] sums = new double[5];

  private double step;
  private double target;
  private double absolute;
  private double reversalLimit;

  /** Collective. */
  SolverTolerances(Subdomain domain, PoreStorage storage, OptionalDouble tolerance) {
    this.domain = domain;
    this.tolerance = tolerance;
    volumeError =
        new Criterion(
            "volume error",
            domain.comm(),
            cell -> "the volume balance of " + Places.cell(domain, cell));
    double cells = (double) domain.mesh().globalCellCount();
    double volume =
        IntStream.range(0, domain.cellCount())
            .filter(domain::owns)
            .mapToDouble(cell -> storage.mobileVolume[cell])
            .sum();
    volumes = storage.mobileVolume;
    meanVolume = domain.comm().sum(volume) / cells;
    unitResidual = meanVolume * Math.sqrt(cells);
  }

  /** Weights a cell's residual by the volume error that it causes. */
  double weight(int cell) {
    return meanVolume / volumes[cell];
  }

  /** Tests {@link #volumeError} for the trial state and its fluxes. Collective. */
  public void checkVolumeError(PhaseState state, double[] flux) {
    Arrays.fill(sums, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        double error = state.volumeError(cell);
        double rounding =
            target == EXACT_VOLUME_ERROR ? FLUX_ROUNDING * state.throughput(cell, flux) : 0;
        double size = Math.max(0, Math.abs(error) - rounding);
        sums[4] += size * size;
        volumeError.observe(cell, size);
        if (isExact) {
          addMassErrors(state, cell, error);
        }
      }
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    lastError = Math.sqrt(sums[4] / (double) domain.mesh().globalCellCount());
    double error =
        isExact && state.storage.isCompressible() ? lastError / COMPRESSIBLE_CELLS : lastError;
    for (int phase = 0; phase < 2; phase++) {
      error = Math.max(error, sums[2 + phase] > 0 ? Math.abs(sums[phase]) / sums[2 + phase] : 0);
    }
    volumeError.check(error, SAFETY_FACTOR * target);
  }

  /** A phase that fills few cells can have a mass error well above the mean over all cells. */
  private void addMassErrors(PhaseState state, int cell, double error) {
    double se = state.trialSaturation(cell);
    for (int phase = 0; phase < 2; phase++) {
      double mobile = Math.max(0, phase == TwoPhaseModel.WETTING ? se : 1 - se);
      sums[phase] += volumes[cell] * mobile * error;
      sums[2 + phase] += volumes[cell] * (mobile + state.storage.residual(cell, phase));
    }
  }

  void begin(double expectedError, boolean isExact, double implicitStep, double sealResidual) {
    this.sealResidual = sealResidual;
    expectError(expectedError);
    step = implicitStep;
    setTarget(isExact);
  }

  /** Sets the step's expected time error, for the next {@link #setTarget}. */
  public void expectError(double error) {
    stepError = error * Math.min(1, error / NOISE_LEVEL);
  }

  /**
   * Sets the tolerances so that the step leaves almost no volume error, or else one that is small
   * beside its time error.
   */
  public void setTarget(boolean isExact) {
    this.isExact = isExact;
    target =
        isExact
            ? EXACT_VOLUME_ERROR
            : Math.max(EXACT_VOLUME_ERROR, RELATIVE_VOLUME_ERROR * stepError);
    absolute =
        isExact || tolerance.isEmpty()
            ? Math.min(sealResidual, target * unitResidual / step)
            : Double.POSITIVE_INFINITY;
    reversalLimit = (isExact ? EXACT_VOLUME_ERROR : Math.max(EXACT_VOLUME_ERROR, stepError)) / step;
  }

  /**
   * Asks the next solve for no less than this fraction of the volume error that was last checked.
   */
  public void limitReduction(double fraction) {
    absolute =
        Math.max(absolute, Math.min(sealResidual, fraction * lastError * unitResidual / step));
  }

  /** The root mean square error in the saturation that the step is expected to have. */
  public double stepError() {
    return stepError;
  }

  /** The root mean square volume error to aim at. */
  public double target() {
    return target;
  }

  /** Lowers that target for the present step, but not below the one of a snapshot. */
  public void limitTarget(double most) {
    target = Math.max(EXACT_VOLUME_ERROR, Math.min(target, most));
  }

  @Override
  public double relative() {
    return tolerance.orElse(LEAST_REDUCTION);
  }

  @Override
  public double absolute() {
    return absolute;
  }

  /** The same tolerances, with the relative one capped at {@code reduction}. */
  public LinearTolerance atMost(double reduction) {
    return new LinearTolerance() {
      @Override
      public double relative() {
        return Math.min(SolverTolerances.this.relative(), reduction);
      }

      @Override
      public double absolute() {
        return absolute;
      }
    };
  }

  /**
   * A flux that reverses needs no new solve if it causes a volume error at less than this rate, in
   * 1/s.
   */
  public double reversalLimit() {
    return reversalLimit;
  }
}
