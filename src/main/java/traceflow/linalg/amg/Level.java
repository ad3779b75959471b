package traceflow.linalg.amg;

/** A level of the multigrid hierarchy, together with all coarser levels. */
interface Level {
  /** Recomputes the coarser matrices from this level's, with the same aggregates. Collective. */
  default void updateCoarseMatrices() {}

  /**
   * Updates the smoothers and the coarsest solver from their matrices. Collective.
   *
   * @return false if a pivot is zero or not finite on this rank
   */
  boolean factor();

  /** Solves A z = r approximately, for this level's matrix A. Collective. */
  void apply(double[] r, double[] z);

  /** The number of matrix blocks that this rank works on, from this level down. */
  long blocks();
}
