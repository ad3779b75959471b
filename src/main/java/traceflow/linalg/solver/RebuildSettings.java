package traceflow.linalg.solver;

/**
 * When {@link IterativeSolver} abandons a slow solve and improves its preconditioner. The limits
 * are matrix-vector products per decimal digit of residual reduction. They count work and not
 * seconds, so that a rerun makes the same choices.
 *
 * @param switchLimit Above this, the solver changes to its stronger preconditioner. It is where
 *     multigrid becomes faster than ILU(0).
 * @param rebuildLimit Above this, a reused set-up is taken to be outdated, and is rebuilt.
 * @param backoff The factor on that limit after each rebuild, so that a system that is simply hard
 *     is not set up again in every solve.
 * @param lastResortLimit Above this, with a fresh set-up, the solver changes to factors with fill.
 *     They cost several times as much to compute and to apply.
 * @param lastResortRebuilds How often one solve may then rebuild those with more fill.
 */
record RebuildSettings(
    double switchLimit,
    double rebuildLimit,
    double backoff,
    double lastResortLimit,
    int lastResortRebuilds) {
  static final RebuildSettings DEFAULT = new RebuildSettings(8, 8, 2, 24, 3);
}
