package traceflow.linalg.krylov;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * The base of the Krylov methods. They test the residual b - A x itself and not a preconditioned
 * one, in the weighted norm of {@link BlockMatrix#weights}.
 */
public abstract class KrylovMethod {
  final BlockMatrix matrix;
  final Communicator comm;
  final int length;
  int iterations;

  KrylovMethod(BlockMatrix matrix) {
    this.matrix = matrix;
    comm = matrix.comm();
    length = matrix.length();
  }

  /** The method's name, as {@code solver.method} gives it, with its parameters. */
  public abstract String describe();

  /** The number of iterations of the last solve. */
  public final int iterations() {
    return iterations;
  }

  /** The number of products with A M^-1 in one iteration. */
  abstract int productsPerIteration();

  /** Iterates from x = 0, where the residual b has the given norm, which is above the target. */
  abstract SolveOutcome iterate(
      Preconditioner preconditioner, double[] b, double[] x, double norm, double target, int limit);

  /**
   * Solves A x = b from an initial guess of zero. Collective.
   *
   * @param productsPerDigit limits the matrix-vector products to this number times 1 + log10(|b| /
   *     target)
   */
  public final SolveOutcome solve(
      Preconditioner preconditioner,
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

  /** The outcome of a solve that stopped with this residual norm. */
  static SolveOutcome outcome(double norm, double target) {
    return norm <= target
        ? SolveOutcome.CONVERGED
        : Double.isFinite(norm) ? SolveOutcome.ITERATION_LIMIT : SolveOutcome.BREAKDOWN;
  }

  /** This rank's part of the weighted inner product. */
  final double localDot(double[] x, double[] y) {
    float[] weights = matrix.weights();
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += (weights[i] * x[i]) * (weights[i] * y[i]);
    }
    return sum;
  }

  /** The weighted norm. Collective. */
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
