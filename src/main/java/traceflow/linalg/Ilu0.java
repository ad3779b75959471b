package traceflow.linalg;

import com.carrotsearch.hppc.IntArrayList;

/**
 * Block ILU(0) of a rank's diagonal block, M = D (I + L) (I + U), which needs no communication.
 *
 * <p>L and U have no units, so they are kept in single precision, which halves what a sweep reads.
 * Each is a flat list of blocks: rows have only two or so, too few for an inner loop to pay.
 */
final class Ilu0 implements Preconditioner {
  /** The blocks of L or U, row after row, with the places of their row and column in a vector. */
  private record Triangle(int[] starts, int[] places, float[] values) {
    static Triangle of(Graph pattern, int n, boolean below) {
      int[] starts = new int[pattern.rows() + 1];
      IntArrayList places = new IntArrayList(pattern.columns().length);
      for (int row = 0; row < pattern.rows(); row++) {
        for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
          if (below ? pattern.columns()[k] < row : pattern.columns()[k] > row) {
            places.add(n * row, n * pattern.columns()[k]);
          }
        }
        starts[row + 1] = places.size() / 2;
      }
      return new Triangle(starts, places.toArray(), new float[places.size() / 2 * n * n]);
    }
  }

  private final BlockMatrix matrix;
  private final int n;
  private final Triangle lower;
  private final Triangle upper;
  private final double[] inverseDiagonal;

  /** The row being eliminated. */
  private final double[] work;

  private final int[] pivots;

  Ilu0(BlockMatrix matrix) {
    this.matrix = matrix;
    n = matrix.n;
    lower = Triangle.of(matrix.own, n, true);
    upper = Triangle.of(matrix.own, n, false);
    inverseDiagonal = new double[matrix.rows() * n * n];
    work = new double[Math.max(1, matrix.own.widestRow()) * n * n];
    pivots = new int[n];
  }

  @Override
  public boolean update() {
    boolean regular = true;
    for (int row = 0; row < matrix.rows() && regular; row++) {
      regular = eliminate(row);
    }
    return regular;
  }

  private boolean eliminate(int row) {
    int size = n * n;
    int[] columns = matrix.own.columns();
    int from = matrix.own.starts()[row];
    int count = matrix.own.starts()[row + 1] - from;
    int diagonal = lower.starts[row + 1] - lower.starts[row];
    System.arraycopy(matrix.values, from * size, work, 0, count * size);
    for (int k = 0; k < diagonal; k++) {
      int pivot = columns[from + k];
      // A_ij -= A_ik U_kj wherever the pattern has A_ij; both rows are sorted.
      for (int u = upper.starts[pivot], j = k + 1; u < upper.starts[pivot + 1]; u++) {
        int column = upper.places[2 * u + 1];
        while (j < count - 1 && n * columns[from + j] < column) {
          j++;
        }
        if (n * columns[from + j] == column) {
          SmallMatrices.subtractProduct(work, k * size, upper.values, u * size, j * size, n);
        }
      }
    }
    for (int k = 0; k < size; k++) {
      inverseDiagonal[row * size + k] = work[diagonal * size + k];
    }
    boolean regular = SmallMatrices.invert(inverseDiagonal, row * size, n, pivots);
    for (int k = 0, l = lower.starts[row]; k < diagonal; k++, l++) {
      SmallMatrices.product(inverseDiagonal, row * size, work, k * size, lower.values, l * size, n);
    }
    for (int k = diagonal + 1, u = upper.starts[row]; k < count; k++, u++) {
      SmallMatrices.product(inverseDiagonal, row * size, work, k * size, upper.values, u * size, n);
    }
    return regular;
  }

  /** The two vectors may be one array. */
  @Override
  public void apply(double[] r, double[] z) {
    if (n == 2) {
      scalePairs(inverseDiagonal, r, z);
      forwardPairs(lower.places, lower.values, z);
      backwardPairs(upper.places, upper.values, z);
      return;
    }
    for (int row = 0; row < matrix.rows(); row++) {
      for (int i = 0; i < n; i++) {
        work[i] = r[n * row + i];
        z[n * row + i] = 0;
      }
      SmallMatrices.addTimesVector(1, inverseDiagonal, row * n * n, work, 0, z, n * row, n);
    }
    for (int k = 0; k < lower.places.length / 2; k++) {
      subtractBlock(lower, k, z);
    }
    for (int k = upper.places.length / 2 - 1; k >= 0; k--) {
      subtractBlock(upper, k, z);
    }
  }

  private void subtractBlock(Triangle part, int k, double[] z) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        z[part.places[2 * k] + i] -=
            part.values[(k * n + i) * n + j] * z[part.places[2 * k + 1] + j];
      }
    }
  }

  private static void forwardPairs(int[] places, float[] a, double[] z) {
    for (int k = 0; k < places.length; k += 2) {
      subtractPair(places[k], places[k + 1], a, 2 * k, z);
    }
  }

  private static void backwardPairs(int[] places, float[] a, double[] z) {
    for (int k = places.length - 2; k >= 0; k -= 2) {
      subtractPair(places[k], places[k + 1], a, 2 * k, z);
    }
  }

  private static void subtractPair(int row, int column, float[] a, int at, double[] z) {
    double z0 = z[column];
    double z1 = z[column + 1];
    z[row] -= a[at] * z0 + a[at + 1] * z1;
    z[row + 1] -= a[at + 2] * z0 + a[at + 3] * z1;
  }

  private static void scalePairs(double[] d, double[] r, double[] z) {
    for (int i = 0; i < d.length / 2; i += 2) {
      double r0 = r[i];
      double r1 = r[i + 1];
      z[i] = d[2 * i] * r0 + d[2 * i + 1] * r1;
      z[i + 1] = d[2 * i + 2] * r0 + d[2 * i + 3] * r1;
    }
  }
}
