package traceflow.linalg;

/** Solves systems with one matrix, whose values may change between solves. Collective. */
public interface LinearSolver {
  /**
   * Updates the preconditioner or the LU factors. Call it after the values of the matrix change and
   * before the next solve.
   *
   * @return false, on every rank, if the matrix proves singular
   */
  boolean update();

  /**
   * Solves A x = b from an initial guess of zero.
   *
   * @param target the absolute tolerance on the residual, in the norm of {@link
   *     BlockMatrix#weights}
   */
  SolveOutcome solve(double[] b, double[] x, double target);

  /** The number of iterations of the last solve. */
  int iterations();

  /** The number of matrix blocks that this rank works on, over all levels, as a measure of work. */
  long blocks();

  /** The preconditioner in use, as a case names it; "none" for a direct solver. */
  String preconditioner();

  /**
   * The method and the whole preconditioner in use, such as {@code bicgstab with amg(ilu0)} or
   * {@code direct with umfpack}. Not collective.
   */
  String describe();
}
