package traceflow.fluid;

import java.util.Arrays;

/**
 * Solves for the Newton step of a minimization by the Cholesky factors L D L^T of H + shift
 * diag(scales). The shift is 0 if the Hessian H is positive definite, and is otherwise increased
 * until the sum is, so that the step is a descent direction.
 */
final class ModifiedCholesky {

  /** H, with a row every {@link #stride} entries. The caller sets its lower triangle. */
  final double[] hessian;

  /** The positive scale of each diagonal entry, which the caller sets. */
  final double[] scales;

  final int stride;

  private final double firstShift;

  /** L below the diagonal, and the reciprocal of D on it. */
  private final double[] factors;

  /** L D, below the diagonal. */
  private final double[] scaledFactors;

  private int size;

  ModifiedCholesky(int stride, double firstShift) {
    this.firstShift = firstShift;
    this.stride = stride;
    // Three spare rows let the factorization always work on four rows at once.
    hessian = new double[(stride + 3) * stride];
    factors = new double[hessian.length];
    scaledFactors = new double[hessian.length];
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

  /** Returns false at a pivot that is not positive. */
  private boolean tryFactors(double shift) {
    for (int j = 0; j < size; j++) {
      double inversePivot = 0;
      for (int i = j; i < size; i += 4) {
        int row0 = i * stride;
        int row1 = row0 + stride;
        int row2 = row1 + stride;
        int row3 = row2 + stride;
        double s0 = hessian[row0 + j];
        double s1 = hessian[row1 + j];
        double s2 = hessian[row2 + j];
        double s3 = hessian[row3 + j];
        for (int k = 0; k < j; k++) {
          double scaled = scaledFactors[j * stride + k];
          s0 -= factors[row0 + k] * scaled;
          s1 -= factors[row1 + k] * scaled;
          s2 -= factors[row2 + k] * scaled;
          s3 -= factors[row3 + k] * scaled;
        }
        if (i == j) {
          s0 += shift * scales[j];
          if (!(s0 > 0)) {
            return false;
          }
          inversePivot = 1 / s0;
        }
        scaledFactors[row0 + j] = s0;
        scaledFactors[row1 + j] = s1;
        scaledFactors[row2 + j] = s2;
        scaledFactors[row3 + j] = s3;
        factors[row0 + j] = i == j ? inversePivot : s0 * inversePivot;
        factors[row1 + j] = s1 * inversePivot;
        factors[row2 + j] = s2 * inversePivot;
        factors[row3 + j] = s3 * inversePivot;
      }
    }
    return true;
  }

  /** Solves with the factors, in place. */
  void solve(double[] x) {
    solve(x, size);
  }

  /** The same for the matrix's first rows and columns, whose factors are part of the whole's. */
  void solve(double[] x, int rows) {
    // Each pass eliminates two unknowns, which halves the number of these short loops.
    for (int k = 0; k + 1 < rows; k += 2) {
      double first = x[k];
      double second = x[k + 1] - factors[(k + 1) * stride + k] * first;
      x[k + 1] = second;
      for (int i = k + 2; i < rows; i++) {
        x[i] -= factors[i * stride + k] * first + factors[i * stride + k + 1] * second;
      }
    }
    for (int i = 0; i < rows; i++) {
      x[i] *= factors[i * stride + i];
    }
    for (int k = rows - 1; k > 0; k -= 2) {
      double first = x[k];
      double second = x[k - 1] - factors[k * stride + k - 1] * first;
      x[k - 1] = second;
      for (int i = 0; i < k - 1; i++) {
        x[i] -= factors[k * stride + i] * first + factors[(k - 1) * stride + i] * second;
      }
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
