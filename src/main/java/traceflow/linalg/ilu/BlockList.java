package traceflow.linalg.ilu;

import com.carrotsearch.hppc.IntArrayList;
import traceflow.linalg.SmallMatrices;

/**
 * A sparse matrix B of n x n blocks in coordinate format. It suits triangular factors whose rows
 * have only one or two blocks, too few to pay for an inner loop over each row.
 *
 * @param indices for each block, the vector indices at which its row and its column start
 */
record BlockList(int n, int[] indices, double[] values, boolean hasLongRows) {
  /** From this mean number of blocks on, summing a row in registers pays for a loop of its own. */
  private static final int LONG_ROW = 4;

  BlockList(int n, IntArrayList indices, int rows) {
    this(
        n,
        indices.toArray(),
        new double[indices.size() / 2 * n * n],
        indices.size() / 2 >= LONG_ROW * rows);
  }

  int size() {
    return indices.length / 2;
  }

  /** y += sign B x for the blocks [from, to), in that order; x may be y. */
  void addProduct(int from, int to, double sign, double[] x, double[] y) {
    if (n == 2 && hasLongRows) {
      addRows2x2(from, to, 1, sign, x, y);
    } else if (n == 2) {
      for (int k = from; k < to; k++) {
        add2x2(k, sign, x, y);
      }
    } else {
      for (int k = from; k < to; k++) {
        SmallMatrices.addTimesVector(
            sign, values, k * n * n, x, indices[2 * k + 1], y, indices[2 * k], n);
      }
    }
  }

  /** Solves (I + B) x = z in place by back substitution, for a strictly upper triangular B. */
  void sweepBackward(double[] z) {
    if (n == 2 && hasLongRows) {
      addRows2x2(size() - 1, -1, -1, -1, z, z);
    } else if (n == 2) {
      for (int k = size() - 1; k >= 0; k--) {
        add2x2(k, -1, z, z);
      }
    } else {
      for (int k = size() - 1; k >= 0; k--) {
        addProduct(k, k + 1, -1, z, z);
      }
    }
  }

  private void addRows2x2(int first, int end, int direction, double sign, double[] x, double[] y) {
    for (int k = first; k != end; ) {
      int row = indices[2 * k];
      double y0 = 0;
      double y1 = 0;
      do {
        int column = indices[2 * k + 1];
        double x0 = x[column];
        double x1 = x[column + 1];
        y0 += values[4 * k] * x0 + values[4 * k + 1] * x1;
        y1 += values[4 * k + 2] * x0 + values[4 * k + 3] * x1;
        k += direction;
      } while (k != end && indices[2 * k] == row);
      y[row] += sign * y0;
      y[row + 1] += sign * y1;
    }
  }

  private void add2x2(int k, double sign, double[] x, double[] y) {
    int row = indices[2 * k];
    int column = indices[2 * k + 1];
    double x0 = sign * x[column];
    double x1 = sign * x[column + 1];
    y[row] += values[4 * k] * x0 + values[4 * k + 1] * x1;
    y[row + 1] += values[4 * k + 2] * x0 + values[4 * k + 3] * x1;
  }
}
