package traceflow.well;

import java.util.Arrays;
import java.util.stream.DoubleStream;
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
 * wellbore's mixture for flow into the rock.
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
    crossflow = new Crossflow(wells, cells);
    vents = new boolean[cells.wellOf.length];
    drawdowns = new double[phases * vents.length];
    solvedRates = new double[drawdowns.length];
    open =
        StateArray.replicated(
            "open", DoubleStream.generate(() -> 1).limit(drawdowns.length).toArray());
    rates = StateArray.replicated("rates", new double[drawdowns.length]);
  }

  /** Starts a step from the last one's rates. */
  void begin(int well) {
    if (controls.hasCrossflow(well)) {
      crossflow.takeMixture(well, rates.accepted);
    }
  }

  boolean isForward(int perforation, int phase) {
    return open.trial[phases * perforation + phase] == 1;
  }

  /** Whether a phase is taken to flow from the cell into the wellbore. */
  boolean leavesCell(int perforation, int phase) {
    return isForward(perforation, phase) == controls.direction(cells.wellOf[perforation]) > 0;
  }

  double fractionalFlow(int perforation, int phase, boolean isForward) {
    int well = cells.wellOf[perforation];
    if (controls.isShut(well) || vents[perforation]) {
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
        * cells.wellIndices[perforation];
  }

  /** The productivity of the phases that count toward a well's target, summed over the well. */
  double controlledProductivity(int well) {
    double sum = 0;
    for (int at = start(well); at < end(well); at++) {
      sum += controls.counts(well, at % phases) ? productivity(at / phases, at % phases) : 0;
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
    double[] q = rates.trial;
    for (int at = start(well); at < end(well); at++) {
      solvedRates[at] = productivity(at / phases, at % phases) * drawdowns[at];
      q[at] = solvedRates[at];
    }
    for (int k = cells.first(well); k < cells.end(well) && controls.hasCrossflow(well); k++) {
      takeReversedFlowFromCell(k);
    }
    mix(well, q);
  }

  /**
   * Where the wellbore's mixture was to enter a cell but the flow has reversed, gives that flow the
   * cell's composition, since the cell may not hold the mixture's phases.
   */
  private void takeReversedFlowFromCell(int perforation) {
    double[] q = rates.trial;
    double reversed = 0;
    double sum = 0;
    for (int phase = 0, at = phases * perforation; phase < phases; phase++, at++) {
      sum += cells.fractionalFlow(perforation, phase) * cells.inverseFvf(perforation, phase);
      if (q[at] > 0 && !leavesCell(perforation, phase)) {
        reversed += q[at];
        q[at] = 0;
      }
    }
    for (int phase = 0, at = phases * perforation; phase < phases; phase++, at++) {
      q[at] +=
          reversed
              * cells.fractionalFlow(perforation, phase)
              * cells.inverseFvf(perforation, phase)
              / sum;
    }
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
    // The rate of one phase is met by scaling all rates, which keeps the mixture. The total rate is
    // met by scaling the forward ones, since it may be 0.
    boolean scalesAll = controls.controlledPhase(well) >= 0;
    double scaled = 0;
    double kept = 0;
    for (int at = start(well); at < end(well); at++) {
      boolean isForward = controls.direction(well) * q[at] > 0;
      q[at] = isForward || controls.hasCrossflow(well) || at / phases == twoWay ? q[at] : 0;
      scaled += (isForward || scalesAll) && controls.counts(well, at % phases) ? q[at] : 0;
      kept += isForward || scalesAll ? 0 : q[at];
    }
    for (int at = start(well); at < end(well) && controls.isOnRate(well); at++) {
      if (controls.direction(well) * scaled <= 0) {
        q[at] = 0;
      } else if (scalesAll || controls.direction(well) * q[at] > 0) {
        q[at] *= (controls.targetOutflow(well) - kept) / scaled;
      }
    }
    mix(well, q);
  }

  /** Adds up the last solve's rates as {@link WellControls#strictestRate} takes them. */
  void sumRates(int well, double[] sums) {
    double[] q = controls.hasCrossflow(well) ? rates.trial : solvedRates;
    Arrays.fill(sums, 0);
    for (int at = start(well); at < end(well); at++) {
      sums[WellControls.TOTAL] += controls.direction(well) * solvedRates[at];
      sums[1 + at % phases] += controls.direction(well) * q[at];
    }
  }

  /**
   * Takes each phase's direction from its drawdown, and the mixture for crossflow from the rates.
   * Tells whether the last solve's rates no longer hold.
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
    if (!controls.hasCrossflow(well)) {
      return hasToggled;
    }
    // With crossflow a reversal changes only the composition, so a small one can wait.
    crossflow.takeMixture(well, rates.trial);
    double change = 0;
    for (int at = start(well); at < end(well); at++) {
      change += Math.abs(productivity(at / phases, at % phases) * drawdowns[at] - solvedRates[at]);
    }
    return isSignificant(well, change);
  }

  /** Whether a change of a well's rates, summed by size, is worth another solve. */
  boolean isSignificant(int well, double change) {
    double limit = 0;
    for (int at = start(well); at < end(well); at++) {
      limit +=
          settings.rateTolerance() * Math.abs(solvedRates[at])
              + settings.noiseDrawdown() * productivity(at / phases, at % phases, true);
    }
    return change > limit;
  }
}
