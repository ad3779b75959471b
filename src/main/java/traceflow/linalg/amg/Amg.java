package traceflow.linalg.amg;

import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.ilu.Smoother;

/**
 * One V-cycle of algebraic multigrid by smoothed aggregation, with ILU(0) of each rank's rows as
 * the smoother. This is one level; the next is its {@link #coarser}, and spans the ranks as well.
 */
public final class Amg implements Preconditioner.WithProduct {
  /** A level this small is solved by a dense inverse, on every rank. */
  private static final int DENSE_UNKNOWNS = 80;

  /** Up to these rows, messages cost more than having every rank do all the work. */
  private static final int REPLICATED_ROWS = 300;

  /** A level that keeps more of its rows than this is not worth its cost. */
  private static final double LEAST_COARSENING = 0.8;

  private final BlockMatrix matrix;
  private final Smoother smoother;

  private final Transfer transfer;
  private final GalerkinProduct galerkin;
  private final Preconditioner coarser;
  private final double[] residual;
  private final double[] coarseResidual;
  private final double[] coarseCorrection;

  /**
   * Builds the levels below a matrix, from its current values. Their smoothers wait for {@link
   * #factorCoarser}. Collective.
   */
  public Amg(BlockMatrix matrix, Smoother smoother) {
    this.matrix = matrix;
    this.smoother = smoother;

    Prolongation p = new Prolongation(matrix);
    transfer = new Transfer(matrix, p);
    galerkin = new GalerkinProduct(matrix, p);
    BlockMatrix coarse = galerkin.coarse;
    boolean stalled =
        coarse.layout.globalCount() > LEAST_COARSENING * (double) matrix.layout.globalCount();
    coarser = stalled ? Smoother.of(coarse) : levelsFor(coarse);
    residual = new double[matrix.length()];
    coarseResidual = new double[coarse.length()];
    coarseCorrection = new double[coarse.length()];
  }

  /** The preconditioner of a coarse matrix. Collective. */
  static Preconditioner levelsFor(BlockMatrix matrix) {
    long rows = matrix.layout.globalCount();
    int ranks = matrix.comm().size();
    if (ranks > 1 && rows <= REPLICATED_ROWS) {
      return new ReplicatedLevel(matrix);
    }
    return ranks == 1 && rows * matrix.n <= DENSE_UNKNOWNS
        ? new DenseInverse(matrix)
        : new Amg(matrix, Smoother.of(matrix));
  }

  @Override
  public long blocks() {
    return matrix.blocks() + coarser.blocks();
  }

  @Override
  public boolean update() {
    boolean regular = smoother.update();
    return factorCoarser() && regular;
  }

  /** Recomputes the coarse matrices, with the same aggregates. Collective. */
  @Override
  public void updateCoarseMatrices() {
    galerkin.update();
    coarser.updateCoarseMatrices();
  }

  /** As {@link #update}, for all levels but this. Collective. */
  public boolean factorCoarser() {
    return coarser.update();
  }

  @Override
  public void applyAndMultiply(double[] r, double[] z, double[] image) {
    apply(r, z);
    smoother.multiplyAfter(residual, r, z, image);
  }

  /** Leaves the smoother's last correction in the residual's array. */
  @Override
  public void apply(double[] r, double[] z) {
    smoother.applyAndMultiply(r, z, residual);
    matrix.subtractFrom(r, residual);
    transfer.restrict(residual, coarseResidual);
    coarser.apply(coarseResidual, coarseCorrection);
    transfer.addProlonged(coarseCorrection, z);
    matrix.residual(r, z, residual);
    smoother.apply(residual, residual);
    for (int i = 0; i < residual.length; i++) {
      z[i] += residual[i];
    }
  }
}
