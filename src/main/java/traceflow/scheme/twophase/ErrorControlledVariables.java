package traceflow.scheme.twophase;

import java.util.stream.IntStream;
import traceflow.discretization.time.Bdf;
import traceflow.discretization.time.StepError;

/** What the step's error is measured in. It may jump where the material changes. */
abstract class ErrorControlledVariables implements StepError.Unknown {
  private final Medium medium;

  private ErrorControlledVariables(Medium medium) {
    this.medium = medium;
  }

  /**
   * The effective saturation; or both phases' shares, where the pressure changes them too.
   * Collective.
   */
  static StepError.Unknown[] of(Parts parts, Bdf bdf) {
    return parts.medium().isCompressible()
        ? new ErrorControlledVariables[] {share(parts, bdf, 0), share(parts, bdf, 1)}
        : new ErrorControlledVariables[] {saturation(parts, bdf)};
  }

  private static ErrorControlledVariables saturation(Parts parts, Bdf bdf) {
    PhaseState state = parts.state();
    return new ErrorControlledVariables(parts.medium()) {
      @Override
      public double next(int cell) {
        return state.nextEffectiveSaturation(cell);
      }

      @Override
      public double extrapolated(int cell) {
        return state.effectiveSaturation(cell) + bdf.ratio() * state.trend(cell);
      }
    };
  }

  private static ErrorControlledVariables share(Parts parts, Bdf bdf, int phase) {
    PhaseState state = parts.state();
    // A gas far above its reference pressure has shares far above 1.
    double scale =
        parts
            .domain()
            .comm()
            .max(
                IntStream.range(0, parts.domain().cellCount())
                    .mapToDouble(
                        cell -> parts.medium().storageMultiplier(cell, phase, state.pressure[cell]))
                    .reduce(1, Math::max));
    return new ErrorControlledVariables(parts.medium()) {
      @Override
      public double next(int cell) {
        return state.nextShare(2 * cell + phase) / scale;
      }

      @Override
      public double extrapolated(int cell) {
        return (state.shares[2 * cell + phase] + bdf.ratio() * state.lastChange[2 * cell + phase])
            / scale;
      }
    };
  }

  @Override
  public boolean isSmooth(int first, int second) {
    return medium.material(first) == medium.material(second);
  }
}
