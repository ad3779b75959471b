package traceflow.scheme.coupled;

import traceflow.partition.StateVisitor;

/**
 * The state of a rank's cells: p_n, and each phase's volume as a share of the mobile pore volume.
 *
 * <p>Both shares move by one flux per face, so each phase is conserved whatever the solver's
 * tolerance. They then miss a sum of 1 by the solver's residual, and the next step makes that up.
 */
final class PhaseState {
  /** By cell and phase. */
  final double[] shares;

  /** By cell and phase: the change over the last step, and over the step being tried. */
  double[] lastChange;

  double[] change;

  double[] pressure;
  double[] nextPressure;

  PhaseState(int cells) {
    shares = new double[2 * cells];
    lastChange = new double[2 * cells];
    change = new double[2 * cells];
    pressure = new double[cells];
    nextPressure = new double[cells];
  }

  double effectiveSaturation(int cell) {
    return shares[2 * cell] / (shares[2 * cell] + shares[2 * cell + 1]);
  }

  /** The change of the effective saturation over the last step. */
  double trend(int cell) {
    double wetting = shares[2 * cell] - lastChange[2 * cell];
    double nonwetting = shares[2 * cell + 1] - lastChange[2 * cell + 1];
    return effectiveSaturation(cell) - wetting / (wetting + nonwetting);
  }

  /** The effective saturation after the step being tried. */
  double nextEffectiveSaturation(int cell) {
    double wetting = shares[2 * cell] + change[2 * cell];
    return wetting / (wetting + shares[2 * cell + 1] + change[2 * cell + 1]);
  }

  void visit(StateVisitor state) {
    state.cells("shares", 2, shares);
    state.cells("shares.change", 2, lastChange);
    state.cells("pressure", 1, pressure);
  }

  void accept() {
    for (int k = 0; k < shares.length; k++) {
      shares[k] += change[k];
    }
    double[] spare = lastChange;
    lastChange = change;
    change = spare;
    spare = pressure;
    pressure = nextPressure;
    nextPressure = spare;
  }
}
