package traceflow.well;

import java.util.Arrays;
import traceflow.model.Well;

/**
 * The mixture that a well with crossflow passes into the rock: all that enters the wellbore from
 * the rock and from the surface, fully mixed. Rates are by perforation and phase, out of the cell
 * and at reference conditions.
 *
 * <p>The mixture is known only after a solve. So that it hardly affects that solve, a perforation
 * has one drawdown for all phases, and a well's equation balances volumes in the wellbore.
 */
final class Crossflow {
  private final Well[] wells;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final int phases;

  /** By well and phase: the mixture's fractions by volume at reference conditions. */
  private final double[] mixtures;

  /** By well: the fraction of the volume from the rock that returns to the rock. */
  private final double[] returned;

  /** From the last {@link #mix}: the fractions, and the volumes from and into the rock in m3/s. */
  private final double[] fractions;

  private double fromRock;
  private double intoRock;

  Crossflow(Well[] wells, PerforatedCells cells, WellControls controls) {
    this.controls = controls;
    this.wells = wells;
    this.cells = cells;
    phases = cells.phases;
    mixtures = new double[phases * wells.length];
    returned = new double[wells.length];
    fractions = new double[phases];
  }

  /** A phase's fraction of the volume that flows from the wellbore into a cell. */
  double fractionalFlow(int perforation, int phase) {
    int at = phases * cells.wellOf[perforation];
    return mixtures[at + phase]
        / cells.inverseFvf(perforation, phase)
        / volume(perforation, mixtures, at);
  }

  /** The volume in a perforation's cell of these volumes at reference conditions. */
  private double volume(int perforation, double[] byPhase, int at) {
    double volume = 0;
    for (int phase = 0; phase < phases; phase++) {
      volume += byPhase[at + phase] / cells.inverseFvf(perforation, phase);
    }
    return volume;
  }

  /** Takes the mixture of these rates for the next solve. */
  void takeMixture(int well, double[] rates) {
    mix(well, rates);
    System.arraycopy(fractions, 0, mixtures, phases * well, phases);
    returned[well] = fromRock > 0 ? Math.min(1, intoRock / fromRock) : 0;
  }

  /**
   * The derivative of the net rate that a well is held to by a phase's rate at a perforation, with
   * the mixture's response. Volumes in the wellbore are those in its first cell.
   */
  double netRateDerivative(int well, int phase, boolean leavesCell) {
    int top = cells.first(well);
    double volume = 1 / cells.inverseFvf(top, phase);
    if (wells[well].isInjector()) {
      return controls.weight(well, phase) * volume / volume(top, wells[well].injected(), 0);
    }
    // A producer delivers the part of each phase's inflow that does not return.
    double fraction = 0;
    for (int other = 0; other < phases; other++) {
      fraction += controls.weight(well, other) * mixtures[phases * well + other];
    }
    double back = fraction > 0 ? returned[well] : 0;
    double ofMixture = fraction * volume / volume(top, mixtures, phases * well);
    double own = controls.weight(well, phase);
    return leavesCell ? (1 - back) * own + back * ofMixture : ofMixture;
  }

  /**
   * Gives the flow into the rock the composition of what enters the wellbore, so that each phase is
   * conserved. Each perforation keeps its volume rate.
   */
  void redistribute(int well, double[] rates) {
    mix(well, rates);
    int top = cells.first(well);
    for (int k = top; k < cells.end(well); k++) {
      double rate = volume(top, rates, phases * k) / volume(top, fractions, 0);
      for (int phase = 0; phase < phases && rate < 0; phase++) {
        rates[phases * k + phase] = fractions[phase] * rate;
      }
    }
  }

  private void mix(int well, double[] rates) {
    int top = cells.first(well);
    Arrays.fill(fractions, 0);
    fromRock = 0;
    intoRock = 0;
    for (int k = top; k < cells.end(well); k++) {
      double volume = volume(top, rates, phases * k);
      fromRock += Math.max(0, volume);
      intoRock -= Math.min(0, volume);
      for (int phase = 0; phase < phases && volume > 0; phase++) {
        fractions[phase] += Math.max(0, rates[phases * k + phase]);
      }
    }
    double[] injected = wells[well].injected();
    for (int phase = 0; phase < injected.length; phase++) {
      double fromSurface = injected[phase] * (intoRock - fromRock) / volume(top, injected, 0);
      fractions[phase] = Math.max(0, fractions[phase] + fromSurface);
    }
    if (sum() == 0) {
      mixWithoutFlow(well, injected);
    }
    double sum = sum();
    for (int phase = 0; phase < phases; phase++) {
      fractions[phase] /= sum;
    }
  }

  /** An injector then holds its own fluid, and a producer what a uniform drawdown would give. */
  private void mixWithoutFlow(int well, double[] injected) {
    System.arraycopy(injected, 0, fractions, 0, injected.length);
    for (int k = cells.first(well); k < cells.end(well) && injected.length == 0; k++) {
      for (int phase = 0; phase < phases; phase++) {
        fractions[phase] +=
            cells.conductance(k) * cells.fractionalFlow(k, phase) * cells.inverseFvf(k, phase);
      }
    }
  }

  private double sum() {
    double sum = 0;
    for (double fraction : fractions) {
      sum += fraction;
    }
    return sum;
  }
}
