package traceflow.fluid;

import java.util.Arrays;

/**
 * Newton's step for a minimum, by Cholesky's factors. Where the Hessian is not positive definite,
 * its diagonal is raised until it is.
 */
final class Descent {
  /**
   * The first raise, as a share of the gradient, so that a nearly flat valley is still crossed in a
   * few steps.
   */
  private static final double FIRST_RAISE = 1e-3;

  /**
   * The caller sets the lower triangle, with a row every {@link #stride} entries, and the diagonal
   * to raise it by.
   */
  final double[] hessian;

  final double[] scales;
  final int stride;

  private final double[] factors;
  private int size;

  Descent(int stride) {
    this.stride = stride;
    hessian = new double[stride * stride];
    factors = new double[stride * stride];
    scales = new double[stride];
  }

  /**
   * Factors the leading rows, and returns by how many times the scales they had to be raised; NaN
   * if nothing serves.
   */
  double factor(int rows, double gradient) {
    size = rows;
    for (double raise = 0;
        raise < 1e9;
        raise = raise > 0 ? 4 * raise : Math.max(1e-16, FIRST_RAISE * Math.min(1, gradient))) {
      if (tryFactors(raise)) {
        return raise;
      }
    }
    return Double.NaN;
  }

  /** The diagonal of the factors holds the inverses. */
  private boolean tryFactors(double raise) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = hessian[i * stride + j] + (i == j ? raise * scales[i] : 0);
        for (int k = 0; k < j; k++) {
          sum -= factors[i * stride + k] * factors[j * stride + k];
        }
        if (i == j && !(sum > 0)) {
          return false;
        }
        factors[i * stride + j] = i == j ? 1 / Math.sqrt(sum) : sum * factors[j * stride + j];
      }
    }
    return true;
  }

  /** Replaces a vector by the inverse times it. */
  void solve(double[] x) {
    for (int i = 0; i < size; i++) {
      double sum = x[i];
      for (int k = 0; k < i; k++) {
        sum -= factors[i * stride + k] * x[k];
      }
      x[i] = sum * factors[i * stride + i];
    }
    for (int i = size - 1; i >= 0; i--) {
      double sum = x[i];
      for (int k = i + 1; k < size; k++) {
        sum -= factors[k * stride + i] * x[k];
      }
      x[i] = sum * factors[i * stride + i];
    }
  }

  /**
   * A lower bound on the least eigenvalue, in units of the scales: one over the trace of the
   * inverse. Overwrites the scratch.
   */
  double leastCurvature(double[] scratch) {
    double trace = 0;
    for (int i = 0; i < size; i++) {
      Arrays.fill(scratch, 0);
      scratch[i] = scales[i];
      solve(scratch);
      trace += scratch[i];
    }
    return 1 / trace;
  }
}
