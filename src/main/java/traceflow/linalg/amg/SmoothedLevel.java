package traceflow.linalg.amg;

import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/**
 * A level of the V-cycle. With the smoother S, the prolongation P and the coarser levels C:
 *
 * <pre>
 * z  = S^-1 r                    pre-smoothing
 * z += P C^-1 P^T (r - A z)      coarse-grid correction
 * z += S^-1 (r - A z)            post-smoothing
 * </pre>
 */
final class SmoothedLevel implements Level {
  private final BlockMatrix matrix;
  private final Preconditioner smoother;
  private final Transfer transfer;
  private final GalerkinProduct galerkin;
  private final Level coarser;
  private final double[] residual;

  /** The post-smoothing term. It is the residual's array if the smoother applies in place. */
  private final double[] correction;

  private final double[] coarseResidual;
  private final double[] coarseCorrection;

  /**
   * Builds the coarser levels from the current values of the smoother's matrix, but does not factor
   * them. Collective.
   */
  SmoothedLevel(Preconditioner smoother, LevelFactory levels) {
    this.smoother = smoother;
    matrix = smoother.matrix();
    Prolongation p = new Prolongation(matrix, levels.settings());
    transfer = new Transfer(matrix, p);
    galerkin = new GalerkinProduct(matrix, p);
    coarser = levels.below(matrix, galerkin.coarse);
    residual = new double[matrix.length()];
    correction = smoother.appliesInPlace() ? residual : new double[matrix.length()];
    coarseResidual = new double[galerkin.coarse.length()];
    coarseCorrection = new double[galerkin.coarse.length()];
  }

  @Override
  public void updateCoarseMatrices() {
    galerkin.update();
    coarser.updateCoarseMatrices();
  }

  @Override
  public boolean factor() {
    boolean nonsingular = smoother.update();
    return factorCoarserLevels() && nonsingular;
  }

  /** As {@link #factor}, without this level's smoother. Collective. */
  boolean factorCoarserLevels() {
    return coarser.factor();
  }

  @Override
  public void apply(double[] r, double[] z) {
    smoother.applyAndMultiply(r, z, residual);
    matrix.subtractFrom(r, residual);
    transfer.restrict(residual, coarseResidual);
    coarser.apply(coarseResidual, coarseCorrection);
    transfer.addProlonged(coarseCorrection, z);
    matrix.residual(r, z, residual);
    smoother.apply(residual, correction);
    for (int i = 0; i < correction.length; i++) {
      z[i] += correction[i];
    }
  }

  /** As {@link #apply}, and computes product = A z. Collective. */
  void applyAndMultiply(double[] r, double[] z, double[] product) {
    apply(r, z);
    smoother.multiplyCorrected(correction, r, z, product);
  }

  @Override
  public long blocks() {
    return matrix.blocks() + coarser.blocks();
  }
}
