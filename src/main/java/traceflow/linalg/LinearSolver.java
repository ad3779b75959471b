package traceflow.linalg;

/** Solves systems with one matrix, whose values may change between solves. Collective. */
public interface LinearSolver {
  /** Follows the matrix's current values; false if it proves singular. */
  boolean update();

  /**
   * Solves A x = b from a first guess of zero.
   *
   * @param target what the residual's norm, with the matrix's weights, must fall to
   */
  SolveOutcome solve(double[] b, double[] x, double target);

  /** The iterations of the last solve. */
  int iterations();

  /** The matrix blocks that this rank works on, over all levels: a measure of its work. */
  long blocks();

  /** The preconditioner in use, as a case names it; "none" for a direct solver. */
  String preconditioner();
}
