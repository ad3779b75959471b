package traceflow.discretization.hybrid;

/**
 * A {@link CellSystem} in which each velocity depends on its own equation's potential alone. Where
 * its matrix is diagonal too, the traces can be eliminated in place of the cell's unknowns.
 */
abstract sealed class TwoPointCell extends CellSystem permits PairCell, ScalarCell {
  TwoPointCell(int n, int mostDofs) {
    super(n, mostDofs);
  }

  /** b_ii[E,E] of a diagonal matrix. */
  abstract double halfTransmissibility(int e, int i);

  /** The factor on m v of the e-th degree of freedom in the balances. */
  abstract double fluxWeight(int e);

  /**
   * Chooses the unknowns y of a cell-centred system, and writes the n x n blocks dZ/dy and du/dy.
   * They are the changes of the potentials, as far as those determine u, since multigrid
   * interpolates potentials well.
   */
  abstract void chooseUnknowns(
      double[] potentials, int potentialsAt, double[] unknowns, int unknownsAt);
}
