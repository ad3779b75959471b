package traceflow.linalg.ilu;

import com.carrotsearch.hppc.IntArrayList;
import traceflow.linalg.SmallMatrices;

/**
 * Blocks in a flat list, each with the places of its row and its column in a vector. It suits parts
 * of a matrix whose rows have only a block or two, too few for an inner loop to pay.
 */
record BlockList(int n, int[] places, double[] values) {
  BlockList(int n, IntArrayList places) {
    this(n, places.toArray(), new double[places.size() / 2 * n * n]);
  }

  int size() {
    return places.length / 2;
  }

  /** y += sign B x for the blocks [from, to), in that order; x may be y. */
  void addProduct(int from, int to, double sign, double[] x, double[] y) {
    if (n == 2) {
      for (int k = from; k < to; k++) {
        addPair(k, sign, x, y);
      }
    } else {
      for (int k = from; k < to; k++) {
        SmallMatrices.addTimesVector(
            sign, values, k * n * n, x, places[2 * k + 1], y, places[2 * k], n);
      }
    }
  }

  /** z -= B z for every block, from the last to the first. */
  void sweepBackward(double[] z) {
    if (n == 2) {
      for (int k = size() - 1; k >= 0; k--) {
        addPair(k, -1, z, z);
      }
    } else {
      for (int k = size() - 1; k >= 0; k--) {
        addProduct(k, k + 1, -1, z, z);
      }
    }
  }

  private void addPair(int k, double sign, double[] x, double[] y) {
    int row = places[2 * k];
    int column = places[2 * k + 1];
    double x0 = sign * x[column];
    double x1 = sign * x[column + 1];
    y[row] += values[4 * k] * x0 + values[4 * k + 1] * x1;
    y[row + 1] += values[4 * k + 2] * x0 + values[4 * k + 3] * x1;
  }
}
