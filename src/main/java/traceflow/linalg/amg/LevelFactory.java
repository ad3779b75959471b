package traceflow.linalg.amg;

import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/** Chooses how each coarse matrix is solved, by the limits of {@link AmgSettings.Coarsening}. */
record LevelFactory(Preconditioner.Factory smoothers, AmgSettings settings) {
  /** The level for the coarse matrix of a fine one. Collective. */
  Level below(BlockMatrix fine, BlockMatrix coarse) {
    double maxRows =
        settings.coarsening().maxCoarseFraction() * (double) fine.layout().globalCount();
    return coarse.layout().globalCount() > maxRows
        ? new SmootherOnly(smoothers.create(coarse))
        : levelFor(coarse);
  }

  /** The level that suits the size of a matrix. Collective. */
  Level levelFor(BlockMatrix matrix) {
    long rows = matrix.layout().globalCount();
    int ranks = matrix.comm().size();
    if (ranks > 1 && rows <= settings.coarsening().maxReplicatedRows()) {
      return new ReplicatedLevel(matrix, this);
    }
    return ranks == 1 && rows * matrix.blockSize() <= settings.coarsening().maxDenseUnknowns()
        ? new DenseInverse(matrix)
        : new SmoothedLevel(smoothers.create(matrix), this);
  }

  /** The last level of a hierarchy whose coarsening has stalled. */
  private record SmootherOnly(Preconditioner smoother) implements Level {
    @Override
    public boolean factor() {
      return smoother.update();
    }

    @Override
    public void apply(double[] r, double[] z) {
      smoother.apply(r, z);
    }

    @Override
    public long blocks() {
      return smoother.blocks();
    }
  }
}
