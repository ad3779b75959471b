package traceflow.well;

import traceflow.discretization.Perforations;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;

/**
 * What the wellbores hold, and the hydrostatic heads that follow from it. Each perforation has a
 * <em>section</em>, which reaches up to the one before it. {@link SectionDensities} says what given
 * rates fill it with.
 *
 * <p>The contents and the rates depend on each other. A solve takes the contents as given, and they
 * then move toward the mixture of its rates. Where that would overshoot, the move is damped to the
 * point at which they agree at the cells' present pressures.
 */
final class Wellbores {
  /** Halvings of the interval for the damping, which give a head to about a millionth. */
  private static final int BISECTIONS = 20;

  /** A move is damped if the next would undo more than this fraction of it. */
  private static final double OVERSHOOT = 0.25;

  /** By perforation, in Pa: the wellbore pressure there, less the BHP. */
  final double[] heads;

  final StepState state;

  private final WellSettings settings = WellSettings.DEFAULT;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final Inflow inflow;
  private final LiquidLevel level;
  private final SectionDensities sections;
  private final int phases;

  /** By section, in kg/m3; 0 until it has been filled. */
  private final StateArray densities;

  /** By well: the fraction of the next move that is left out. */
  private final StateArray damping;

  /** By section: the densities of the present rates, those moved toward them, and the next. */
  private final double[] targets;

  private final double[] moved;
  private final double[] nextTargets;
  private final double[] movedHeads;
  private final boolean[] movedVents;
  private final double[] movedRates;

  Wellbores(PerforatedCells cells, WellControls controls, Inflow inflow, LiquidLevel level) {
    this.cells = cells;
    this.controls = controls;
    this.inflow = inflow;
    this.level = level;
    phases = cells.phases;
    Perforations perforations = cells.perforations;
    int count = perforations.count();
    heads = new double[count];
    densities = StateArray.onPerforations("wellbores.densities", perforations, 1);
    damping =
        StateArray.onWells("wellbores.damping", perforations, new double[perforations.wellCount()]);
    state = new StateGroup(densities, damping);
    targets = new double[count];
    moved = new double[count];
    nextTargets = new double[count];
    movedHeads = new double[count];
    movedVents = new boolean[count];
    movedRates = new double[phases * count];
    sections = new SectionDensities(cells, controls);
  }

  /** Starts a step by moving a well's contents toward the mixture of the last step's rates. */
  void begin(int well, double bhp) {
    sections.compute(well, bhp, inflow.rates.accepted, densities.trial, targets);
    move(well, bhp, 1 - damping.trial[well]);
    takeMove(well);
  }

  /**
   * Finds how a well's contents must move after a solve, and returns the change of its rates that
   * {@link #takeMove} would then bring, summed by size.
   */
  double findMove(int well, double bhp) {
    damping.trial[well] = 0;
    if (controls.isShut(well)) {
      return 0;
    }
    sections.compute(well, bhp, inflow.rates.trial, densities.trial, targets);
    double fraction = 1;
    if (remainingMove(well, bhp, 1) < -OVERSHOOT * along(well, densities.trial, targets)) {
      double low = 0;
      for (int k = 0; k < BISECTIONS; k++) {
        double middle = (low + fraction) / 2;
        boolean overshoots = remainingMove(well, bhp, middle) < 0;
        low = overshoots ? low : middle;
        fraction = overshoots ? middle : fraction;
      }
      fraction = low;
    }
    damping.trial[well] = 1 - fraction;
    move(well, bhp, fraction);
    return changeOfRates(well);
  }

  /** Sets the moved densities, heads and vents, this fraction of the way to the targets. */
  private void move(int well, double bhp, double fraction) {
    int first = cells.first(well);
    int atDatum = -1;
    for (int k = first; k < cells.end(well); k++) {
      moved[k] = fraction * targets[k] + (1 - fraction) * densities.trial[k];
      movedHeads[k] = k == first ? 0 : movedHeads[k - 1] + moved[k] * cells.height(k);
      atDatum = atDatum < 0 && cells.gravityHeads[k] >= 0 ? k : atDatum;
    }
    // The first section reaches up to a datum above it, and the last one down to a datum below it.
    atDatum = atDatum < 0 ? cells.end(well) - 1 : atDatum;
    double datumHead = movedHeads[atDatum] - moved[atDatum] * cells.gravityHeads[atDatum];
    for (int k = first; k < cells.end(well); k++) {
      movedHeads[k] -= datumHead;
    }
    level.apply(well, bhp, movedHeads, movedVents);
  }

  void takeMove(int well) {
    int first = cells.first(well);
    int count = cells.end(well) - first;
    System.arraycopy(moved, first, densities.trial, first, count);
    System.arraycopy(movedHeads, first, heads, first, count);
    System.arraycopy(movedVents, first, inflow.vents, first, count);
  }

  private double changeOfRates(int well) {
    double change = 0;
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      int k = at / phases;
      if (movedVents[k] != inflow.vents[k]) {
        return Double.POSITIVE_INFINITY;
      }
      double drawdown = inflow.drawdowns[at];
      change +=
          Math.abs(
              inflow.rateAt(k, at % phases, drawdown + heads[k] - movedHeads[k])
                  - inflow.rateAt(k, at % phases, drawdown));
    }
    return change;
  }

  /** The scalar product of a change of the densities and the move to the targets. */
  private double along(int well, double[] from, double[] to) {
    double sum = 0;
    for (int k = cells.first(well); k < cells.end(well); k++) {
      sum += Math.abs(cells.height(k)) * (to[k] - from[k]) * (targets[k] - densities.trial[k]);
    }
    return sum;
  }

  /** The move that would follow a fraction of this one, {@link #along} it. */
  private double remainingMove(int well, double bhp, double fraction) {
    move(well, bhp, fraction);
    double shift = controls.isOnRate(well) ? bhpChangeAtRate(well) : 0;
    // If nothing would flow, what matters is the phase that stopped last.
    shift -= controls.direction(well) * Math.max(0, settings.noiseDrawdown() - most(well, shift));
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      movedRates[at] = inflow.rateAt(at / phases, at % phases, movedDrawdown(at) - shift);
    }
    inflow.mix(well, movedRates);
    sections.compute(well, bhp, movedRates, moved, nextTargets);
    return along(well, moved, nextTargets);
  }

  private double movedDrawdown(int at) {
    return inflow.drawdowns[at] + heads[at / phases] - movedHeads[at / phases];
  }

  /** The change of the BHP that keeps a well's rate with the moved heads. */
  private double bhpChangeAtRate(int well) {
    double change = 0;
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      int k = at / phases;
      change +=
          inflow.weight(k, at % phases)
              * inflow.productivity(k, at % phases)
              * (heads[k] - movedHeads[k]);
    }
    return change == 0 ? 0 : change / inflow.controlledProductivity(well);
  }

  /** The largest forward drawdown of a mobile phase, with the moved heads and a change of BHP. */
  private double most(int well, double bhpChange) {
    double most = -Double.MAX_VALUE;
    for (int at = inflow.start(well); at < inflow.end(well); at++) {
      if (inflow.fractionalFlow(at / phases, at % phases, true) > settings.leastPhaseShare()) {
        most = Math.max(most, controls.direction(well) * (movedDrawdown(at) - bhpChange));
      }
    }
    return most;
  }
}
