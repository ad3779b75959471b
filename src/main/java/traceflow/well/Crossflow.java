package traceflow.well;

import java.util.Arrays;
import traceflow.model.Well;

/**
 * The mixture that a well with crossflow passes into the rock: all that enters the wellbore from
 * the rock and from the surface, fully mixed. Rates are by perforation and phase, out of the cell
 * and at reference conditions.
 */
final class Crossflow {
  private final Well[] wells;
  private final PerforatedCells cells;
  private final int phases;

  /** By well and phase: the mixture's fractions by volume at reference conditions. */
  private final double[] mixtures;

  private final double[] fractions;

  Crossflow(Well[] wells, PerforatedCells cells) {
    this.wells = wells;
    this.cells = cells;
    phases = cells.phases;
    mixtures = new double[phases * wells.length];
    fractions = new double[phases];
  }

  /** A phase's fraction of the volume that flows from the wellbore into a cell. */
  double fractionalFlow(int perforation, int phase) {
    int at = phases * cells.wellOf[perforation];
    double volume = 0;
    for (int other = 0; other < phases; other++) {
      volume += mixtures[at + other] / cells.inverseFvf(perforation, other);
    }
    return mixtures[at + phase] / cells.inverseFvf(perforation, phase) / volume;
  }

  /** Takes the mixture of these rates for {@link #fractionalFlow}. */
  void takeMixture(int well, double[] rates) {
    mix(well, rates);
    System.arraycopy(fractions, 0, mixtures, phases * well, phases);
  }

  /**
   * Gives the flow into the rock the composition of what enters the wellbore, so that each phase is
   * conserved. Each perforation keeps its total rate.
   */
  void redistribute(int well, double[] rates) {
    mix(well, rates);
    for (int k = cells.first(well); k < cells.end(well); k++) {
      double intoRock = 0;
      for (int at = phases * k; at < phases * (k + 1); at++) {
        intoRock += Math.min(0, rates[at]);
      }
      for (int phase = 0, at = phases * k; phase < phases; phase++, at++) {
        rates[at] = Math.max(0, rates[at]) + fractions[phase] * intoRock;
      }
    }
  }

  private void mix(int well, double[] rates) {
    Arrays.fill(fractions, 0);
    double net = 0;
    for (int at = phases * cells.first(well); at < phases * cells.end(well); at++) {
      fractions[at % phases] += Math.max(0, rates[at]);
      net += rates[at];
    }
    double[] injected = wells[well].injected();
    for (int phase = 0; phase < injected.length; phase++) {
      fractions[phase] += injected[phase] * Math.max(0, -net);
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
