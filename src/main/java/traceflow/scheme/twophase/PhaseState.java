package traceflow.scheme.twophase;

import java.util.Arrays;
import traceflow.partition.StateVisitor;

/**
 * The state of a rank's cells: p_n, and each phase's share. That is its volume at the reference
 * density, less the residual one, over the mobile pore volume.
 *
 * <p>Both shares move by one flux per face, so each phase is conserved whatever the solver's
 * tolerance. Their volumes then miss the pore volume by the solver's residual, and the next step
 * makes that up.
 */
public final class PhaseState {
  /** By cell and phase. */
  public final double[] shares;

  /** By cell and phase: the change over the last step, and over the step being tried. */
  public final double[] lastChange;

  public final double[] change;
  public final double[] pressure;
  public final double[] nextPressure;

  /** Over the last step. Empty if nothing is compressible. */
  private final double[] pressureChange;

  private final Medium medium;

  /** Starts from the cells' entries in the properties. */
  PhaseState(Medium medium, PhaseProperties initial, int cells) {
    this.medium = medium;
    shares = new double[2 * cells];
    lastChange = new double[2 * cells];
    change = new double[2 * cells];
    pressure = Arrays.copyOf(initial.pressure, cells);
    nextPressure = pressure.clone();
    pressureChange = new double[medium.isCompressible() ? cells : 0];
    Arrays.setAll(
        shares,
        at -> medium.amount(at / 2, at % 2, initial.effectiveSaturation[at / 2], pressure[at / 2]));
  }

  public double effectiveSaturation(int cell) {
    return saturation(cell, shares[2 * cell], shares[2 * cell + 1], pressure[cell]);
  }

  /** A guess of the next effective saturation, taken at most halfway to a bound. */
  public double withinReach(int cell, double guess) {
    double now = effectiveSaturation(cell);
    double least = Math.min(now, now / 2);
    double most = Math.max(now, (1 + now) / 2);
    return guess < least ? least : guess > most ? most : guess;
  }

  /** The change of the effective saturation over the last step. */
  public double trend(int cell) {
    int at = 2 * cell;
    double before = pressure[cell] - pressureTrend(cell);
    return effectiveSaturation(cell)
        - saturation(
            cell, shares[at] - lastChange[at], shares[at + 1] - lastChange[at + 1], before);
  }

  /** The same for the pressure, where that stores fluid; otherwise 0. */
  public double pressureTrend(int cell) {
    return medium.isCompressible() ? pressureChange[cell] : 0;
  }

  /** The effective saturation after the step being tried. */
  public double nextEffectiveSaturation(int cell) {
    return saturation(cell, nextShare(2 * cell), nextShare(2 * cell + 1), nextPressure[cell]);
  }

  public double nextShare(int at) {
    return shares[at] + change[at];
  }

  /** By how much the phases overfill the mobile pores after the step being tried. */
  public double nextDefect(int cell) {
    return medium.volumeFraction(cell, 0, nextShare(2 * cell), nextPressure[cell])
        + medium.volumeFraction(cell, 1, nextShare(2 * cell + 1), nextPressure[cell])
        - 1;
  }

  private double saturation(int cell, double wettingShare, double nonwettingShare, double p) {
    double wetting = medium.volumeFraction(cell, 0, wettingShare, p);
    return wetting / (wetting + medium.volumeFraction(cell, 1, nonwettingShare, p));
  }

  /**
   * The least share that the step being tried may leave. Only compression takes a phase below its
   * residual saturation.
   */
  double leastShare(int cell, int phase) {
    if (!medium.isCompressible()) {
      return 0;
    }
    double lowest = Math.min(pressure[cell], nextPressure[cell]);
    return Math.min(shares[2 * cell + phase], medium.amount(cell, phase, phase, lowest));
  }

  void visit(StateVisitor state) {
    state.cells("shares", 2, shares);
    state.cells("shares.change", 2, lastChange);
    state.cells("pressure", 1, pressure);
    if (medium.isCompressible()) {
      state.cells("pressure.change", 1, pressureChange);
    }
  }

  void accept() {
    for (int k = 0; k < shares.length; k++) {
      shares[k] += change[k];
      lastChange[k] = change[k];
    }
    for (int cell = 0; cell < pressureChange.length; cell++) {
      pressureChange[cell] = nextPressure[cell] - pressure[cell];
    }
    System.arraycopy(nextPressure, 0, pressure, 0, pressure.length);
  }
}
