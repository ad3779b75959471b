package traceflow.linalg;

import java.util.Arrays;

/**
 * Kernels for small dense matrices that are stored row-major inside larger arrays. Each {@code at}
 * argument is the index at which its operand starts.
 */
public final class SmallMatrices {
  private SmallMatrices() {}

  /**
   * Inverts an n x n matrix in place, by Gauss-Jordan elimination with row pivoting.
   *
   * @param pivots scratch, of length n
   * @return false if the matrix is singular or not finite
   */
  public static boolean invert(double[] a, int at, int n, int[] pivots) {
    if (n == 1) {
      a[at] = 1 / a[at];
      return Double.isFinite(a[at]) && a[at] != 0;
    }
    if (n == 2) {
      return invert2x2(a, at);
    }
    for (int k = 0; k < n; k++) {
      int best = k;
      for (int i = k + 1; i < n; i++) {
        best = Math.abs(a[at + i * n + k]) > Math.abs(a[at + best * n + k]) ? i : best;
      }
      pivots[k] = best;
      swap(a, at + k * n, at + best * n, 1, n);
      double inverse = 1 / a[at + k * n + k];
      if (!Double.isFinite(inverse) || inverse == 0) {
        return false;
      }
      a[at + k * n + k] = 1;
      for (int j = 0; j < n; j++) {
        a[at + k * n + j] *= inverse;
      }
      for (int i = 0; i < n; i++) {
        if (i != k) {
          double factor = a[at + i * n + k];
          a[at + i * n + k] = 0;
          for (int j = 0; j < n; j++) {
            a[at + i * n + j] -= factor * a[at + k * n + j];
          }
        }
      }
    }
    for (int k = n - 1; k >= 0; k--) {
      swap(a, at + k, at + pivots[k], n, n);
    }
    return true;
  }

  private static boolean invert2x2(double[] a, int at) {
    double first = a[at];
    double inverse = 1 / (first * a[at + 3] - a[at + 1] * a[at + 2]);
    a[at] = a[at + 3] * inverse;
    a[at + 1] *= -inverse;
    a[at + 2] *= -inverse;
    a[at + 3] = first * inverse;
    return Double.isFinite(inverse) && inverse != 0;
  }

  private static void swap(double[] a, int first, int second, int stride, int count) {
    for (int k = 0; k < count * stride; k += stride) {
      double saved = a[first + k];
      a[first + k] = a[second + k];
      a[second + k] = saved;
    }
  }

  /** y += factor x, over {@code count} numbers. */
  public static void addScaled(double factor, double[] x, int atX, double[] y, int atY, int count) {
    if (count == 1) {
      y[atY] += factor * x[atX];
      return;
    }
    if (count == 2 || count == 4) {
      y[atY] += factor * x[atX];
      y[atY + 1] += factor * x[atX + 1];
      if (count == 4) {
        y[atY + 2] += factor * x[atX + 2];
        y[atY + 3] += factor * x[atX + 3];
      }
      return;
    }
    for (int k = 0; k < count; k++) {
      y[atY + k] += factor * x[atX + k];
    }
  }

  /** C = factor A B, as for {@link #addProduct}. */
  public static void setProduct(
      double factor, double[] a, int atA, double[] b, int atB, double[] c, int atC, int n) {
    if (n == 2) {
      c[atC] = 0;
      c[atC + 1] = 0;
      c[atC + 2] = 0;
      c[atC + 3] = 0;
    } else {
      Arrays.fill(c, atC, atC + n * n, 0);
    }
    addProduct(factor, a, atA, b, atB, c, atC, n);
  }

  /** C += factor A B, for n x n matrices. C must not overlap A or B. */
  public static void addProduct(
      double factor, double[] a, int atA, double[] b, int atB, double[] c, int atC, int n) {
    if (n == 1) {
      c[atC] += factor * a[atA] * b[atB];
      return;
    }
    if (n == 2) {
      double a00 = factor * a[atA];
      double a01 = factor * a[atA + 1];
      double a10 = factor * a[atA + 2];
      double a11 = factor * a[atA + 3];
      double b00 = b[atB];
      double b01 = b[atB + 1];
      double b10 = b[atB + 2];
      double b11 = b[atB + 3];
      c[atC] += a00 * b00 + a01 * b10;
      c[atC + 1] += a00 * b01 + a01 * b11;
      c[atC + 2] += a10 * b00 + a11 * b10;
      c[atC + 3] += a10 * b01 + a11 * b11;
      return;
    }
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        addScaled(factor * a[atA + i * n + k], b, atB + k * n, c, atC + i * n, n);
      }
    }
  }

  /** y += factor A x, for an n x n matrix. The two vectors must not overlap. */
  public static void addTimesVector(
      double factor, double[] a, int atA, double[] x, int atX, double[] y, int atY, int n) {
    if (n == 1) {
      y[atY] += factor * (a[atA] * x[atX]);
      return;
    }
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < n; j++) {
        sum += a[atA + i * n + j] * x[atX + j];
      }
      y[atY + i] += factor * sum;
    }
  }
}
