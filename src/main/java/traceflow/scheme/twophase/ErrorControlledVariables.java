package traceflow.scheme.twophase;

import java.util.List;
import java.util.stream.IntStream;
import traceflow.discretization.time.Bdf;
import traceflow.discretization.time.StepError;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.rock.Rock;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/** The variables in which a two-phase step's error is measured. They may jump between materials. */
abstract class ErrorControlledVariables implements StepError.Variable {
  private final String name;
  private final Rock rock;

  private ErrorControlledVariables(String name, Rock rock) {
    this.name = name;
    this.rock = rock;
  }

  /**
   * The effective saturation; or both phases' amounts, if the pressure changes them too.
   * Collective.
   */
  static List<StepError.Variable> of(Subdomain domain, PhaseState state, Bdf bdf) {
    return state.storage.isCompressible()
        ? List.of(amount(domain, state, 0), amount(domain, state, 1))
        : List.of(saturation(state, bdf));
  }

  private static StepError.Variable saturation(PhaseState state, Bdf bdf) {
    return new ErrorControlledVariables("the saturation", state.storage) {
      @Override
      public double trial(int cell) {
        return state.trialSaturation(cell);
      }

      @Override
      public double change(int cell) {
        return trial(cell) - state.effectiveSaturation(cell);
      }

      @Override
      public double extrapolated(int cell) {
        return state.effectiveSaturation(cell) + bdf.ratio() * state.saturationChange(cell);
      }
    };
  }

  private static StepError.Variable amount(Subdomain domain, PhaseState state, int phase) {
    // Scale the amounts to about 1, since those of a compressed gas can be far larger.
    double scale =
        domain
            .comm()
            .max(
                IntStream.range(0, domain.cellCount())
                    .mapToDouble(
                        cell ->
                            state.storage.storageMultiplier(
                                cell, phase, state.pressure.accepted[cell]))
                    .reduce(1, Math::max));
    return new ErrorControlledVariables(
        "the " + TwoPhaseModel.PHASES.get(phase) + " phase's mass", state.storage) {
      @Override
      public double trial(int cell) {
        return state.inventory.trial[2 * cell + phase] / scale;
      }

      @Override
      public double change(int cell) {
        return trial(cell) - state.inventory.accepted[2 * cell + phase] / scale;
      }

      @Override
      public double extrapolated(int cell) {
        return state.inventory.extrapolated(2 * cell + phase) / scale;
      }
    };
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean isSmooth(int first, int second) {
    return rock.material(first) == rock.material(second);
  }
}
