package traceflow.well;

import java.util.Arrays;

/**
 * The densities with which given rates fill the sections of a wellbore. A section holds the mixture
 * that flows through it. If nothing does, it keeps what it holds, so a well that has loaded up
 * stays dead.
 */
final class SectionDensities {
  private final WellSettings settings = WellSettings.DEFAULT;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final int phases;

  /** By phase: the mass and the volume that flow up through a section each second. */
  private final double[] masses;

  private final double[] volumes;

  /** By section: the volume that flows through it, in m3/s. */
  private final double[] flows;

  SectionDensities(PerforatedCells cells, WellControls controls) {
    this.cells = cells;
    this.controls = controls;
    phases = cells.phases;
    masses = new double[phases];
    volumes = new double[phases];
    flows = new double[cells.wellOf.length];
  }

  /**
   * Sets the densities of a well's sections, which now hold {@code held}. The phases are taken at
   * the pressure at the top of the perforations, and in a section that reaches up from there to the
   * datum at its mean pressure.
   */
  void compute(int well, double bhp, double[] rates, double[] held, double[] result) {
    int first = cells.first(well);
    double topHead = held[first] * cells.height(first);
    mix(well, bhp + topHead / 2, rates, held, result);
    if (topHead > 0) {
      double top = result[first];
      mix(well, bhp + topHead, rates, held, result);
      result[first] = top;
    }
    if (controls.isStopped(well)) {
      weighCrossflow(well, held, result);
    }
  }

  private void mix(int well, double pressure, double[] rates, double[] held, double[] result) {
    // A shut well settles to the fluids of its cells, and an injector holds its own at any rate.
    boolean keepsContents =
        !controls.isShut(well) && (controls.direction(well) > 0 || controls.hasCrossflow(well));
    Arrays.fill(masses, 0);
    Arrays.fill(volumes, 0);
    // The flow of a tiny uniform drawdown fills a section at rest that does not keep its contents.
    double tinyMass = 0;
    double tinyVolume = 0;
    // Above the perforations it is the lightest of the cells' fluids, so a new well starts
    // unloaded.
    double lightest = Double.POSITIVE_INFINITY;
    for (int k = cells.end(well) - 1; k >= cells.first(well); k--) {
      double mass = 0;
      double cellMass = 0;
      double cellVolume = 0;
      flows[k] = 0;
      for (int phase = 0; phase < phases; phase++) {
        double density = cells.get(k, WellCells.REFERENCE_DENSITY, phase);
        double fvf = 1 / cells.inverseFvfAt(pressure, k, phase);
        double tinyRate =
            settings.leastDrawdown() * cells.conductance(k) * tinyFraction(well, k, phase);
        cellMass += density * tinyRate;
        cellVolume += fvf * tinyRate;
        masses[phase] += density * rates[phases * k + phase];
        volumes[phase] += fvf * rates[phases * k + phase];
        mass += Math.abs(masses[phase]);
        flows[k] += Math.abs(volumes[phase]);
      }
      tinyMass += cellMass;
      tinyVolume += cellVolume;
      lightest = Math.min(lightest, cellMass / cellVolume);
      boolean isAboveAll = k == cells.first(well) && cells.height(k) > 0;
      // What leaves the top of a stopped well is only the solver's error.
      if (flows[k] > tinyVolume && !(k == cells.first(well) && controls.isStopped(well))) {
        result[k] = mass / flows[k];
      } else {
        result[k] =
            keepsContents && held[k] > 0 ? held[k] : isAboveAll ? lightest : tinyMass / tinyVolume;
      }
    }
  }

  private double tinyFraction(int well, int perforation, int phase) {
    return controls.direction(well) < 0 && controls.hasCrossflow(well)
        ? controls.injected(well, phase)
        : cells.fractionalFlow(perforation, phase);
  }

  /**
   * Lets a stopped well's crossflow replace a section's contents only as far as it is strong: more
   * than the phases' buoyancy over the well's height could drive. Otherwise the flow that the
   * contents drive would reverse them in each step. Under weak crossflow a dead well keeps what it
   * holds. At a rate of 0 a section settles to the fluid of the cells beside it, so that a
   * reservoir at rest stays so.
   */
  private void weighCrossflow(int well, double[] held, double[] result) {
    int first = cells.first(well);
    int last = cells.end(well) - 1;
    double all = 0;
    for (int k = first; k <= last; k++) {
      all += cells.conductance(k);
    }
    double buoyancy =
        Math.abs(cells.density(first, 0) - cells.density(first, phases - 1))
            * Math.abs(cells.gravityHeads[last] - cells.gravityHeads[first]);
    double above = 0;
    for (int k = first + 1; k <= last && buoyancy > 0; k++) {
      above += cells.conductance(k - 1);
      double ratio = flows[k] == 0 ? 0 : flows[k] * all / (buoyancy * above * (all - above));
      boolean settles = controls.hasZeroRate(well) || held[k] == 0;
      double atRest = settles ? (flowingDensity(k - 1) + flowingDensity(k)) / 2 : held[k];
      result[k] += (atRest - result[k]) / (1 + ratio * ratio);
    }
  }

  private double flowingDensity(int perforation) {
    double density = 0;
    for (int phase = 0; phase < phases; phase++) {
      density += cells.fractionalFlow(perforation, phase) * cells.density(perforation, phase);
    }
    return density;
  }
}
