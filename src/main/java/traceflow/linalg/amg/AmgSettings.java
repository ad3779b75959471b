package traceflow.linalg.amg;

import traceflow.linalg.BlockMatrix;

/** The tuning constants of {@link Amg}. */
public record AmgSettings(Interpolation interpolation, Coarsening coarsening, Reuse reuse) {
  public static final AmgSettings DEFAULT =
      new AmgSettings(
          new Interpolation(0.1, 0.1, 8, 0.9), new Coarsening(64, 300, 80, 0.8), new Reuse(5, 15));

  /** For block rows this short, as in 2D, the coarse matrices stay sparse with small aggregates. */
  private static final int SHORT_ROW = 5;

  /** The strength threshold that gives those, and with which reused levels converge faster. */
  private static final double SHORT_ROW_THRESHOLD = 0.25;

  /** These settings for a finest matrix. */
  AmgSettings fittedTo(BlockMatrix matrix) {
    if (matrix.blockSize() == 1 || matrix.blocks() > (long) SHORT_ROW * matrix.rows()) {
      return this;
    }
    return new AmgSettings(
        new Interpolation(
            SHORT_ROW_THRESHOLD,
            interpolation.dropThreshold(),
            interpolation.powerIterations(),
            interpolation.maxDamping()),
        coarsening,
        reuse);
  }

  /**
   * How the aggregates and the prolongation P are built.
   *
   * @param strongThreshold Rows i and j are strongly connected if their connection exceeds this
   *     fraction of the geometric mean of the two rows' largest connections.
   * @param dropThreshold Connections up to this fraction of a row's largest are left out of P,
   *     which keeps P and the coarse matrix sparse.
   * @param powerIterations The steps of the power method that estimates the spectral radius for the
   *     Jacobi damping. A rough estimate is enough.
   * @param maxDamping The upper limit of that damping. It keeps a positive weight on a row's own
   *     aggregate even if the spectral radius is underestimated.
   */
  public record Interpolation(
      double strongThreshold, double dropThreshold, int powerIterations, double maxDamping) {}

  /**
   * How coarse levels are distributed, and where coarsening stops.
   *
   * @param minRowsPerRank A rank with fewer coarse rows takes over those of the following ranks.
   *     Aggregates never span ranks, so a few rows on each rank could not be coarsened further.
   * @param maxReplicatedRows A level with at most this many block rows is copied to every rank,
   *     since its messages would cost more than the redundant work.
   * @param maxDenseUnknowns A level on one rank with at most this many unknowns is inverted as a
   *     dense matrix.
   * @param maxCoarseFraction If a coarse level keeps more than this fraction of the rows,
   *     coarsening has stalled. That level is only smoothed, and is the last.
   */
  public record Coarsening(
      int minRowsPerRank, int maxReplicatedRows, int maxDenseUnknowns, double maxCoarseFraction) {}

  /**
   * How often the coarse matrices are recomputed. That is the costliest part of an update, and
   * slightly outdated ones slow the convergence little.
   *
   * @param blockInterval The number of updates from one recomputation to the next, for a matrix of
   *     blocks.
   * @param scalarInterval The same for a scalar matrix. It is longer, since there a recomputation
   *     costs more relative to a solve.
   */
  public record Reuse(int blockInterval, int scalarInterval) {
    int interval(int blockSize) {
      return blockSize == 1 ? scalarInterval : blockInterval;
    }
  }
}
