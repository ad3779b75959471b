package traceflow.linalg.krylov;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/** What the Krylov methods share. They precondition on the right, so residuals are true ones. */
public abstract class KrylovMethod {
  final BlockMatrix matrix;
  final Communicator comm;
  final int length;
  public int iterations;

  KrylovMethod(BlockMatrix matrix) {
    this.matrix = matrix;
    comm = matrix.comm();
    length = matrix.length();
  }

  /** The products with A, and with M^-1, that one iteration takes. */
  abstract int productsPerIteration();

  /** Iterates from x = 0, where the residual b has the given norm, which is above the target. */
  abstract SolveOutcome iterate(
      Preconditioner.WithProduct preconditioner,
      double[] b,
      double[] x,
      double norm,
      double target,
      int limit);

  /**
   * Solves A x = b from a first guess of zero. Collective.
   *
   * @param productsPerDigit gives up after this many for each digit to be gained, and one to spare
   */
  public final SolveOutcome solve(
      Preconditioner.WithProduct preconditioner,
      double[] b,
      double[] x,
      double target,
      int maxIterations,
      double productsPerDigit) {
    Arrays.fill(x, 0, length, 0);
    iterations = 0;
    double norm = norm(b);
    if (!Double.isFinite(norm)) {
      return SolveOutcome.NOT_FINITE;
    }
    if (norm <= target) {
      return SolveOutcome.CONVERGED;
    }
    double budget = productsPerDigit * (1 + Math.log10(norm / target)) / productsPerIteration();
    return iterate(preconditioner, b, x, norm, target, (int) Math.min(maxIterations, budget));
  }

  /** How a solve ends that stopped with this residual norm. */
  static SolveOutcome outcome(double norm, double target) {
    return norm <= target
        ? SolveOutcome.CONVERGED
        : Double.isFinite(norm) ? SolveOutcome.ITERATION_LIMIT : SolveOutcome.BREAKDOWN;
  }

  /** This rank's share of the weighted scalar product. */
  final double localDot(double[] x, double[] y) {
    float[] weights = matrix.weights;
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += (weights[i] * x[i]) * (weights[i] * y[i]);
    }
    return sum;
  }

  public final double norm(double[] x) {
    return Math.sqrt(comm.sum(localDot(x, x)));
  }

  /** y += a x. */
  final void addScaled(double a, double[] x, double[] y) {
    for (int i = 0; i < length; i++) {
      y[i] += a * x[i];
    }
  }
}
