package traceflow.linalg;

/** Kernels for small dense matrices that are stored row by row inside larger arrays. */
public final class SmallMatrices {
  private SmallMatrices() {}

  /**
   * Inverts an n x n matrix in place, by Gauss-Jordan elimination with row pivoting.
   *
   * @param pivots scratch, of length n
   * @return false if the matrix is singular or not finite
   */
  public static boolean invert(double[] a, int at, int n, int[] pivots) {
    if (n == 2) {
      return invertPair(a, at);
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

  private static boolean invertPair(double[] a, int at) {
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
      double kept = a[first + k];
      a[first + k] = a[second + k];
      a[second + k] = kept;
    }
  }

  /** y += factor x, over {@code count} numbers. */
  public static void addScaled(double factor, double[] x, int atX, double[] y, int atY, int count) {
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

  /** C = A B, rounded to single precision, for n x n matrices. */
  static void product(double[] a, int atA, double[] b, int atB, float[] c, int atC, int n) {
    if (n == 2) {
      c[atC] = (float) (a[atA] * b[atB] + a[atA + 1] * b[atB + 2]);
      c[atC + 1] = (float) (a[atA] * b[atB + 1] + a[atA + 1] * b[atB + 3]);
      c[atC + 2] = (float) (a[atA + 2] * b[atB] + a[atA + 3] * b[atB + 2]);
      c[atC + 3] = (float) (a[atA + 2] * b[atB + 1] + a[atA + 3] * b[atB + 3]);
      return;
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        double sum = 0;
        for (int k = 0; k < n; k++) {
          sum += a[atA + i * n + k] * b[atB + k * n + j];
        }
        c[atC + i * n + j] = (float) sum;
      }
    }
  }

  /** C -= A B, for n x n matrices, where A and C lie apart in one array. */
  static void subtractProduct(double[] a, int atA, float[] b, int atB, int atC, int n) {
    if (n == 2) {
      a[atC] -= a[atA] * b[atB] + a[atA + 1] * b[atB + 2];
      a[atC + 1] -= a[atA] * b[atB + 1] + a[atA + 1] * b[atB + 3];
      a[atC + 2] -= a[atA + 2] * b[atB] + a[atA + 3] * b[atB + 2];
      a[atC + 3] -= a[atA + 2] * b[atB + 1] + a[atA + 3] * b[atB + 3];
      return;
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        for (int k = 0; k < n; k++) {
          a[atC + i * n + j] -= a[atA + i * n + k] * b[atB + k * n + j];
        }
      }
    }
  }

  /** y += factor A x, for an n x n matrix. The two vectors must not overlap. */
  static void addTimesVector(
      double factor, double[] a, int atA, double[] x, int atX, double[] y, int atY, int n) {
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < n; j++) {
        sum += a[atA + i * n + j] * x[atX + j];
      }
      y[atY + i] += factor * sum;
    }
  }
}
