package traceflow.verify;

import java.util.Arrays;
import traceflow.fluid.Mixture;

/**
 * One phase of a {@link TwoDomainCell}, in cells from the closed wall to the interface. Amounts are
 * in mol/m2, and fractions are those of the first component.
 *
 * <p>Each cell holds a fixed share of the phase's moles, so the mesh swells with the fluid. What
 * the phase gains at the interface is passed on from cell to cell. That replaces the paper's
 * merging and splitting of cells, and conserves both components.
 */
final class PhaseColumn {
  private final Mixture fluid;
  private final boolean isLiquid;
  private final double diffusion;
  private final int cells;

  /** By face: the share of the moles between it and the wall. Cells shrink toward the interface. */
  private final double[] shares;

  /** A state is each cell's moles of the first component, and then the phase's total moles. */
  private final double[] trial;

  private double[] accepted;
  private double[] before;
  private final double[] start;

  /** By cell, in m3/mol. */
  private final double[] molarVolumes;

  private final double[] acceptedVolumes;

  /** Extrapolated to the step's end, so that the cells' equations are linear. */
  private final double[] stepVolumes;

  PhaseColumn(
      Mixture fluid, boolean isLiquid, double pressure, TwoDomainCell.Layer layer, int cells) {
    this.fluid = fluid;
    this.isLiquid = isLiquid;
    this.cells = cells;
    diffusion = layer.diffusion();
    shares = new double[cells + 1];
    Arrays.setAll(shares, face -> 1 - Math.pow(1 - (double) face / cells, 2));
    molarVolumes = new double[cells];
    Arrays.fill(molarVolumes, molarVolume(pressure, layer.fraction()));
    acceptedVolumes = molarVolumes.clone();
    stepVolumes = molarVolumes.clone();
    double moles = layer.thickness() / molarVolumes[0];
    trial = new double[cells + 1];
    Arrays.setAll(trial, k -> k == cells ? moles : moles * share(k) * layer.fraction());
    accepted = trial.clone();
    before = trial.clone();
    start = trial.clone();
  }

  private double share(int cell) {
    return shares[cell + 1] - shares[cell];
  }

  private double molarVolume(double pressure, double fraction) {
    return 1 / fluid.molarDensity(pressure, new double[] {fraction, 1 - fraction}, isLiquid);
  }

  /** In m. */
  double thickness() {
    double volume = 0;
    for (int k = 0; k < cells; k++) {
      volume += share(k) * molarVolumes[k];
    }
    return trial[cells] * volume;
  }

  double moles(int component) {
    double first = Arrays.stream(trial, 0, cells).sum();
    return component == 0 ? first : trial[cells] - first;
  }

  /** The time to diffuse across the smallest cell, in s. */
  double shortestTime() {
    return Math.pow(thickness() * share(cells - 1), 2) / diffusion;
  }

  /** Starts a step from the accepted state plus this part of the last step's change. */
  void begin(double part) {
    Arrays.setAll(start, k -> accepted[k] + part * (accepted[k] - before[k]));
  }

  /** Makes the last solution the accepted state. */
  void accept() {
    before = accepted;
    accepted = trial.clone();
    for (int k = 0; k < cells; k++) {
      stepVolumes[k] = molarVolumes[k] * molarVolumes[k] / acceptedVolumes[k];
      acceptedVolumes[k] = molarVolumes[k];
    }
  }

  /**
   * Takes a backward Euler step in s, at a pressure in Pa, in which the phase gains some moles.
   * Returns the moles of the first component that enter through the interface.
   */
  double solve(double pressure, double interfaceFraction, double gain, double step) {
    double moles = start[cells] + gain;
    // The Thomas algorithm, from the wall: x[k] = offsets[k] + slopes[k] x[k + 1]. What enters cell
    // k from the interface's side is outer x[k + 1] - inner x[k], which after the elimination is
    // known + capacity x[k + 1] for all the cells up to k.
    double[] offsets = new double[cells];
    double[] slopes = new double[cells];
    double capacity = 0;
    double known = 0;
    for (int k = 0; k < cells; k++) {
      boolean isLast = k == cells - 1;
      double conductance =
          step / (halfResistance(k, moles) + (isLast ? 0 : halfResistance(k + 1, moles)));
      double passed = gain * shares[k + 1];
      double outerWeight = isLast ? 1 : share(k) / (share(k) + share(k + 1));
      double outer = conductance + passed * outerWeight;
      double inner = conductance - passed * (1 - outerWeight);
      capacity += moles * share(k);
      known -= start[k];
      offsets[k] = -known / (capacity + inner);
      slopes[k] = outer / (capacity + inner);
      known += capacity * offsets[k];
      capacity *= slopes[k];
    }
    trial[cells] = moles;
    double fraction = interfaceFraction;
    for (int k = cells - 1; k >= 0; k--) {
      fraction = offsets[k] + slopes[k] * fraction;
      trial[k] = moles * share(k) * fraction;
      molarVolumes[k] = molarVolume(pressure, fraction);
    }
    return known + capacity * interfaceFraction;
  }

  /** Half a cell's thickness over c D. */
  private double halfResistance(int cell, double moles) {
    return moles * share(cell) * stepVolumes[cell] * stepVolumes[cell] / (2 * diffusion);
  }
}
