package traceflow.flow.rock;

import java.util.Arrays;

/** Tells whether a cell's transmissibility matrix is far from that of a monotone scheme. */
final class Monotonicity {
  /**
   * The most that the sizes of a row's entries off the diagonal may add up to, over the row's sum.
   * It is 0.67 for half a square, 1.4 for a sixth of a cube, and 3.3 for half a 3 x 1 rectangle.
   */
  private static final double MOST_OFF_DIAGONAL = 2;

  /**
   * The least eigenvalue of the matrix over its diagonal. It is 0.67 and 0.4 for the first two of
   * those. A flat pyramid may fail this test alone.
   */
  private static final double LEAST_EIGENVALUE = 0.25;

  private Monotonicity() {}

  /** b is stored row by row. */
  static boolean isFar(double[] b, int faces) {
    return hasLargeOffDiagonal(b, faces) || hasSmallEigenvalue(b, faces);
  }

  private static boolean hasLargeOffDiagonal(double[] b, int faces) {
    for (int e = 0; e < faces; e++) {
      double sum = 0;
      double offDiagonal = 0;
      for (int f = 0; f < faces; f++) {
        sum += b[e * faces + f];
        offDiagonal += f == e ? 0 : Math.abs(b[e * faces + f]);
      }
      if (offDiagonal > MOST_OFF_DIAGONAL * sum) {
        return true;
      }
    }
    return false;
  }

  /** Gaussian elimination of the shifted matrix meets a negative pivot exactly if it has one. */
  private static boolean hasSmallEigenvalue(double[] b, int faces) {
    double[] work = Arrays.copyOf(b, faces * faces);
    for (int e = 0; e < faces; e++) {
      work[e * faces + e] *= 1 - LEAST_EIGENVALUE;
    }
    for (int k = 0; k < faces; k++) {
      double pivot = work[k * faces + k];
      if (pivot < 0) {
        return true;
      }
      for (int e = k + 1; e < faces && pivot > 0; e++) {
        for (int f = k + 1; f < faces; f++) {
          work[e * faces + f] -= work[e * faces + k] * work[k * faces + f] / pivot;
        }
      }
    }
    return false;
  }
}
