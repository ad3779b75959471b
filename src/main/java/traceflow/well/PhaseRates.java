package traceflow.well;

import java.util.Arrays;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.model.Well;

/**
 * Keeps a producer from being held to the rate of a phase that hardly flows. Its equation would be
 * singular, or would give pressures too wild for a solve to find the control that holds instead.
 */
final class PhaseRates {
  /** A step starts on another control if that is estimated to be stricter by this factor. */
  private static final double CLEARLY_STRICTER = 2;

  private final WellSettings settings = WellSettings.DEFAULT;
  private final Well[] wells;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final Inflow inflow;
  private final int phases;

  /** By number, as in {@link WellControls}: a well's rates, or its rates for each Pa. */
  private final double[] sums = new double[WellControls.RATES];

  PhaseRates(Well[] wells, PerforatedCells cells, WellControls controls, Inflow inflow) {
    this.wells = wells;
    this.cells = cells;
    this.controls = controls;
    this.inflow = inflow;
    phases = cells.phases;
  }

  /**
   * Chooses the control on which a well starts a step, by the last step's properties. Refuses a
   * rate that cannot be met if the well has no other control.
   */
  void begin(int well, double[] heads, double time) {
    if (controls.controlledPhase(well) >= 0) {
      takeStrictestRate(well);
    }
    int phase = controls.controlledPhase(well);
    if (phase < 0) {
      return;
    }
    double atLimit = 0;
    double ofPhase = 0;
    double ofAll = 0;
    for (int k = cells.first(well); k < cells.end(well); k++) {
      double drawdown = cells.pressure(k, phase) - controls.bhpLimit(well) - heads[k];
      atLimit += inflow.productivity(k, phase, true) * Math.max(0, drawdown);
      ofPhase += cells.conductance(k) * inflow.fractionalFlow(k, phase, true);
      ofAll += inflow.isClosed(k) ? 0 : cells.conductance(k);
    }
    if (controls.hasBhpLimit(well)) {
      if (CLEARLY_STRICTER * atLimit < controls.targetOutflow(well)) {
        controls.switchToBhp(well);
      }
    } else if (ofPhase < settings.leastPhaseShare() * ofAll && !hasOtherRate(well, phase)) {
      throw new BadInputException(
          ("%s cannot deliver its %s at t = %s s: that phase is %s of what can flow into the well;"
                  + " give the well a pressure or a rate as a limit")
              .formatted(
                  wells[well].origin(),
                  Well.RATE_KEYS.get(phase + 1),
                  Numbers.brief(time),
                  Numbers.rounded(ofPhase / ofAll, 2)));
    }
  }

  private boolean hasOtherRate(int well, int phase) {
    boolean found = false;
    for (int rate = 0; rate < sums.length; rate++) {
      found |= rate != phase + 1 && Double.isFinite(controls.target(well, rate));
    }
    return found;
  }

  /** Switches to a rate that a uniform drawdown would reach clearly sooner than the present one. */
  private void takeStrictestRate(int well) {
    sumProductivities(well);
    sums[controls.controlledPhase(well) + 1] *= CLEARLY_STRICTER;
    int strictest = controls.strictestRate(well, sums);
    if (sums[strictest] > 0) {
      controls.switchToRate(well, strictest);
    }
  }

  private void sumProductivities(int well) {
    Arrays.fill(sums, 0);
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      controls.addToRates(
          well, at % phases, inflow.productivity(at / phases, at % phases, true), sums);
    }
  }

  /** Leaves the rate of a phase that cannot flow at all for another control, if there is one. */
  void giveUp(int well) {
    if (controls.hasBhpLimit(well)) {
      controls.switchToBhp(well);
    } else {
      takeStrictestRate(well);
    }
  }

  /**
   * The volume that a well under rate control takes out of the reservoir, in m3/s. Unless its rate
   * is that volume, this is an estimate from the phases' shares of the last rates or of the
   * productivity.
   *
   * @param fvfs by phase: the volume of a m3 at reference conditions
   */
  double totalOutflow(int well, double[] fvfs) {
    Arrays.fill(sums, 0);
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      controls.addToRates(
          well, at % phases, controls.direction(well) * inflow.rates.trial[at], sums);
    }
    if (controlled(well) <= 0) {
      sumProductivities(well);
    }
    double volume = 0;
    for (int phase = 0; phase < phases; phase++) {
      volume += fvfs[phase] * sums[1 + phase];
    }
    return controls.targetOutflow(well) * (controlled(well) > 0 ? volume / controlled(well) : 1);
  }

  /** The part of the sums that counts toward the rate that a well is held to. */
  private double controlled(int well) {
    double sum = 0;
    for (int phase = 0; phase < phases; phase++) {
      sum += controls.weight(well, phase) * sums[1 + phase];
    }
    return sum;
  }
}
