package traceflow.well;

import java.util.Arrays;
import traceflow.discretization.StateArray;
import traceflow.model.Well;

/**
 * The flow through the perforations. A phase's rate out of a perforated cell, in m3/s at reference
 * conditions, is
 *
 * <pre>
 * q = WI f lambda_t (1 / B) (p_cell - BHP - head)
 * </pre>
 *
 * with the well index WI, the phase's fractional flow f and the cell's total mobility lambda_t. A
 * phase flows <em>forward</em> into a producer, and out of an injector. Without crossflow, f is 0
 * for the other direction. With it, f is the cell's for flow into the wellbore, and that of the
 * wellbore's mixture for flow into the rock; and p_cell is the mean of the phases' pressures,
 * weighted by their fractional flows at the step's start.
 */
final class Inflow {
  /** By perforation and phase: 1 where it flows forward, its rate, and its drawdown in Pa. */
  final StateArray open;

  final StateArray rates;
  final double[] drawdowns;

  /** By perforation: whether the {@link LiquidLevel} closes it. */
  final boolean[] vents;

  private final WellSettings settings = WellSettings.DEFAULT;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final Crossflow crossflow;
  private final int phases;

  /** By perforation and phase: the rates that the last solve's coefficients give. */
  private final double[] solvedRates;

  Inflow(Well[] wells, PerforatedCells cells, WellControls controls) {
    this.cells = cells;
    this.controls = controls;
    phases = cells.phases;
    crossflow = new Crossflow(wells, cells, controls);
    vents = new boolean[cells.wellOf.length];
    drawdowns = new double[phases * vents.length];
    solvedRates = new double[drawdowns.length];
    open = StateArray.onPerforations("open", cells.perforations, phases);
    Arrays.fill(open.trial, 1);
    open.accept();
    rates = StateArray.onPerforations("rates", cells.perforations, phases);
  }

  /** Starts a step from the last one's rates. */
  void begin(int well) {
    if (controls.hasCrossflow(well)) {
      crossflow.takeMixture(well, rates.accepted);
    }
  }

  /** The weight of another phase's pressure in the cell pressure that drives a phase. */
  double pressureWeight(int perforation, int phase, int other) {
    int well = cells.wellOf[perforation];
    if (controls.drawdownPhase(well) >= 0) {
      return other == controls.drawdownPhase(well) ? 1 : 0;
    }
    if (controls.hasCrossflow(well)) {
      return cells.acceptedFractionalFlow(perforation, other);
    }
    return phase == other ? 1 : 0;
  }

  /** The cell pressure that drives a phase, less the pressure of phase 0. */
  double capillaryPressure(int perforation, int phase) {
    double sum = 0;
    for (int other = 0; other < phases; other++) {
      sum +=
          pressureWeight(perforation, phase, other)
              * cells.get(perforation, WellCells.CAPILLARY_PRESSURE, other);
    }
    return sum;
  }

  /** A phase's own pressure in the cell, less the one that drives it. */
  double pressureOffset(int perforation, int phase) {
    return cells.get(perforation, WellCells.CAPILLARY_PRESSURE, phase)
        - capillaryPressure(perforation, phase);
  }

  boolean isForward(int perforation, int phase) {
    return open.trial[phases * perforation + phase] == 1;
  }

  /** Whether a phase is taken to flow from the cell into the wellbore. */
  boolean leavesCell(int perforation, int phase) {
    return isForward(perforation, phase) == controls.direction(cells.wellOf[perforation]) > 0;
  }

  /** Whether a perforation passes nothing in either direction. */
  boolean isClosed(int perforation) {
    return controls.isShut(cells.wellOf[perforation])
        || vents[perforation]
        || cells.multipliers[perforation] == 0;
  }

  double fractionalFlow(int perforation, int phase, boolean isForward) {
    int well = cells.wellOf[perforation];
    if (isClosed(perforation)) {
      return 0;
    }
    if (controls.hasCrossflow(well) && isForward != controls.direction(well) > 0) {
      return crossflow.fractionalFlow(perforation, phase);
    }
    return isForward || controls.hasCrossflow(well) ? cells.fractionalFlow(perforation, phase) : 0;
  }

  /** A phase's rate for each Pa of drawdown, in the direction in which it is taken to flow. */
  double productivity(int perforation, int phase) {
    return productivity(perforation, phase, isForward(perforation, phase));
  }

  double productivity(int perforation, int phase, boolean isForward) {
    return fractionalFlow(perforation, phase, isForward)
        * cells.get(perforation, WellCells.TOTAL_MOBILITY)
        * cells.inverseFvf(perforation, phase)
        * cells.wellIndices[perforation]
        * cells.multipliers[perforation];
  }

  /** The weight of a phase's rate at a perforation in the rate that its well is held to. */
  double weight(int perforation, int phase) {
    int well = cells.wellOf[perforation];

    if (controls.hasCrossflow(well)) {
      return crossflow.netRateDerivative(well, phase, leavesCell(perforation, phase));
    }
    return controls.weight(well, phase);
  }

  /** How the rate that a well is held to grows for each Pa of drawdown. */
  double controlledProductivity(int well) {
    double sum = 0;
    for (int at = start(well); at < end(well); at++) {
      sum += weight(at / phases, at % phases) * productivity(at / phases, at % phases);
    }
    return sum;
  }

  /** The rate at a drawdown, in the direction that its sign gives. */
  double rateAt(int perforation, int phase, double drawdown) {
    boolean isForward = controls.direction(cells.wellOf[perforation]) * drawdown > 0;
    return productivity(perforation, phase, isForward) * drawdown;
  }

  /** The range of a well's entries in the arrays by perforation and phase. */
  int start(int well) {
    return phases * cells.first(well);
  }

  int end(int well) {
    return phases * cells.end(well);
  }

  void openAll(int well) {
    Arrays.fill(open.trial, start(well), end(well), 1);
  }

  /** Sets a well's rates from its drawdowns. */
  void computeRates(int well) {
    for (int at = start(well); at < end(well); at++) {
      solvedRates[at] = productivity(at / phases, at % phases) * drawdowns[at];
      rates.trial[at] = solvedRates[at];
    }
    for (int k = cells.first(well); k < cells.end(well); k++) {
      if (controls.hasCrossflow(well) && !isClosed(k)) {
        takeOneDirection(k);
      }
    }
    mix(well, rates.trial);
  }

  /**
   * Gives the phases at a perforation with crossflow their mean drawdown; a solve that linearises
   * p_c leaves them slightly apart. Flow that has reversed keeps its volume, but takes the
   * composition of its new direction.
   */
  private void takeOneDirection(int perforation) {
    double mean = 0;
    boolean hasReversed = false;
    for (int phase = 0, at = phases * perforation; phase < phases; phase++, at++) {
      mean += fractionalFlow(perforation, phase, isForward(perforation, phase)) * drawdowns[at];
      hasReversed |= leavesCell(perforation, phase) ? solvedRates[at] < 0 : solvedRates[at] > 0;
    }
    for (int phase = 0, at = phases * perforation; phase < phases; phase++, at++) {
      drawdowns[at] = mean;
      solvedRates[at] = productivity(perforation, phase) * mean;
      rates.trial[at] = hasReversed ? rateAt(perforation, phase, mean) : rates.trial[at];
    }
  }

  /** The sum of the rates that a well's control holds. */
  double controlledRate(int well) {
    double sum = 0;
    for (int at = start(well); at < end(well); at++) {
      sum += counted(well, at);
    }
    return sum;
  }

  /** An entry's part of {@link #controlledRate}. An injector's crossflow counts by its volume. */
  private double counted(int well, int at) {
    if (controls.direction(well) < 0) {
      return weight(at / phases, at % phases) * rates.trial[at];
    }
    return controls.weight(well, at % phases) * rates.trial[at];
  }

  /** Gives any crossflow among these rates the wellbore's mixture. */
  void mix(int well, double[] q) {
    if (controls.hasCrossflow(well)) {
      crossflow.redistribute(well, q);
    }
  }

  /**
   * Removes the solver's error from a well's rates: none runs backward without crossflow, and a
   * target rate is met exactly.
   *
   * @param twoWay a perforation that may run backward all the same, or -1
   */
  void correctRates(int well, int twoWay) {
    double[] q = rates.trial;
    mix(well, q);
    // Scaling the forward rates alone also meets a target of 0, and keeps a producer's mixture.
    double forward = 0;
    double backward = 0;
    for (int at = start(well); at < end(well); at++) {
      boolean isForward = controls.direction(well) * q[at] > 0;
      q[at] = isForward || controls.hasCrossflow(well) || at / phases == twoWay ? q[at] : 0;
      double counted = counted(well, at);
      forward += isForward ? counted : 0;
      backward += isForward ? 0 : counted;
    }
    for (int at = start(well); at < end(well) && controls.isOnRate(well); at++) {
      if (forward == 0) {
        q[at] = 0;
      } else if (controls.direction(well) * q[at] > 0) {
        q[at] *= (controls.targetOutflow(well) - backward) / forward;
      }
    }
    mix(well, q);
  }

  /** Adds up the last solve's rates as {@link WellControls#strictestRate} takes them. */
  void sumRates(int well, double[] sums) {
    double[] q = controls.hasCrossflow(well) ? rates.trial : solvedRates;
    Arrays.fill(sums, 0);
    for (int at = start(well); at < end(well); at++) {
      controls.addToRates(well, at % phases, controls.direction(well) * q[at], sums);
    }
  }

  /**
   * Takes each phase's direction from its drawdown, and tells whether that changes any rate.
   *
   * @param keptOpen a perforation that does not close, or -1
   */
  boolean updateDirections(int well, int keptOpen) {
    boolean hasToggled = false;
    for (int at = start(well); at < end(well); at++) {
      double forward = controls.direction(well) * drawdowns[at];
      boolean mayReverse = at / phases != keptOpen || controls.hasCrossflow(well);
      double next =
          forward > settings.leastDrawdown()
              ? 1
              : forward < -settings.leastDrawdown() && mayReverse ? 0 : open.trial[at];
      hasToggled |= next != open.trial[at] && fractionalFlow(at / phases, at % phases, true) != 0;
      open.trial[at] = next;
    }
    return hasToggled;
  }

  /** Takes the mixture of crossflow from the rates, and tells whether it is worth another solve. */
  boolean updateMixture(int well) {
    crossflow.takeMixture(well, rates.trial);
    return exceeds(well, changeSinceSolve(well), settings.rateTolerance());
  }

  /** How the present directions and mixture change a well's solved rates, summed by size. */
  double changeSinceSolve(int well) {
    double change = 0;
    for (int at = start(well); at < end(well); at++) {
      change += Math.abs(productivity(at / phases, at % phases) * drawdowns[at] - solvedRates[at]);
    }
    return change;
  }

  /** A well's solved rates, summed by size. */
  double solvedFlow(int well) {
    double sum = 0;
    for (int at = start(well); at < end(well); at++) {
      sum += Math.abs(solvedRates[at]);
    }
    return sum;
  }

  /** Whether a change of a well's rates is over a fraction of them, and over the solver's error. */
  boolean exceeds(int well, double change, double fraction) {
    double limit = fraction * solvedFlow(well);
    for (int at = start(well); at < end(well) && change > limit; at++) {
      limit += settings.noiseDrawdown() * productivity(at / phases, at % phases, true);
    }
    return change > limit;
  }

  /** The mean drawdown of the mobile phases in a well's cells. */
  double meanDrawdown(int well) {
    double sum = 0;
    double weights = 0;
    for (int at = start(well); at < end(well); at++) {
      int k = at / phases;
      double weight = vents[k] ? 0 : cells.wellIndices[k] * cells.fractionalFlow(k, at % phases);
      sum += weight * drawdowns[at];
      weights += weight;
    }
    return sum / weights;
  }
}
