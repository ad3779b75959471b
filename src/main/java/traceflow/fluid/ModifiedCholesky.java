package traceflow.fluid;

import java.util.Arrays;

/**
 * Solves for the Newton step of a minimization by the Cholesky factors of H + shift diag(scales).
 * The shift is 0 if the Hessian H is positive definite, and is otherwise increased until the sum
 * is, so that the step is a descent direction.
 */
final class ModifiedCholesky {

  /** H, with a row every {@link #stride} entries. The caller sets its lower triangle. */
  final double[] hessian;

  /** The positive scale of each diagonal entry, which the caller sets. */
  final double[] scales;

  final int stride;

  private final double firstShift;
  private final double[] factors;
  private int size;

  ModifiedCholesky(int stride, double firstShift) {
    this.firstShift = firstShift;
    this.stride = stride;
    hessian = new double[stride * stride];
    factors = new double[stride * stride];
    scales = new double[stride];
  }

  /**
   * Factors the first {@code rows} rows and columns, and returns the shift that was needed; NaN if
   * none was enough.
   *
   * @param gradient the norm of the gradient, which scales the first shift
   */
  double factor(int rows, double gradient) {
    size = rows;
    for (double shift = 0;
        shift < 1e9;
        shift = shift > 0 ? 4 * shift : Math.max(1e-16, firstShift * Math.min(1, gradient))) {
      if (tryFactors(shift)) {
        return shift;
      }
    }
    return Double.NaN;
  }

  /**
   * Returns false at a pivot that is not positive. The diagonal of the factor is stored inverted.
   */
  private boolean tryFactors(double shift) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = hessian[i * stride + j] + (i == j ? shift * scales[i] : 0);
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

  /** Solves with the factors, in place. */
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
   * A lower bound on the smallest eigenvalue of diag(scales)^-1 H: the reciprocal of the trace of
   * its inverse.
   */
  double minEigenvalueBound(double[] scratch) {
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
