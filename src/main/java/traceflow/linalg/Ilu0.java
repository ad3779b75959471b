package traceflow.linalg;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Block ILU(0) of a rank's diagonal block, M = (I + L) (D + U), which needs no communication. L and
 * U are stored apart, each in the order in which its sweep reads it.
 */
final class Ilu0 implements Preconditioner {
  private final BlockMatrix matrix;
  private final int n;
  private final Graph lower;
  private final Graph upper;
  private final double[] lowerValues;
  private final double[] upperValues;
  private final double[] inverseDiagonal;

  /** The row being eliminated, and by column the place of its blocks, or -1. */
  private final double[] work;

  private final int[] places;
  private final int[] pivots;

  Ilu0(BlockMatrix matrix) {
    this.matrix = matrix;
    n = matrix.n;
    lower = triangle(matrix.own, true);
    upper = triangle(matrix.own, false);
    lowerValues = new double[lower.columns().length * n * n];
    upperValues = new double[upper.columns().length * n * n];
    inverseDiagonal = new double[matrix.rows() * n * n];
    int[] starts = matrix.own.starts();
    int widest =
        IntStream.range(0, matrix.rows()).map(r -> starts[r + 1] - starts[r]).max().orElse(1);
    work = new double[widest * n * n];
    places = new int[matrix.rows()];
    Arrays.fill(places, -1);
    pivots = new int[n];
  }

  private static Graph triangle(Graph pattern, boolean below) {
    int[] starts = new int[pattern.rows() + 1];
    IntArrayList columns = new IntArrayList(pattern.columns().length / 2);
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        if (below ? pattern.columns()[k] < row : pattern.columns()[k] > row) {
          columns.add(pattern.columns()[k]);
        }
      }
      starts[row + 1] = columns.size();
    }
    return new Graph(starts, columns.toArray());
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
    System.arraycopy(matrix.values, from * size, work, 0, count * size);
    for (int k = 0; k < count; k++) {
      places[columns[from + k]] = k * size;
    }
    for (int l = lower.starts()[row]; l < lower.starts()[row + 1]; l++) {
      int pivot = lower.columns()[l];
      // L_ik = A_ik D_k^-1, then A_ij -= L_ik U_kj wherever the pattern has A_ij.
      Arrays.fill(lowerValues, l * size, (l + 1) * size, 0);
      SmallMatrices.addProduct(
          1, work, places[pivot], inverseDiagonal, pivot * size, lowerValues, l * size, n);
      for (int u = upper.starts()[pivot]; u < upper.starts()[pivot + 1]; u++) {
        int place = places[upper.columns()[u]];
        if (place >= 0) {
          SmallMatrices.addProduct(
              -1, lowerValues, l * size, upperValues, u * size, work, place, n);
        }
      }
    }
    int diagonal = places[row];
    System.arraycopy(work, diagonal, inverseDiagonal, row * size, size);
    int above = count * size - diagonal - size;
    System.arraycopy(work, diagonal + size, upperValues, upper.starts()[row] * size, above);
    for (int k = 0; k < count; k++) {
      places[columns[from + k]] = -1;
    }
    return SmallMatrices.invert(inverseDiagonal, row * size, n, pivots);
  }

  @Override
  public void apply(double[] r, double[] z) {
    if (n == 2) {
      forwardPairs(lower.starts(), lower.columns(), lowerValues, r, z);
      backwardPairs(upper.starts(), upper.columns(), upperValues, inverseDiagonal, z);
    } else {
      applyBlocks(r, z);
    }
  }

  private static void forwardPairs(
      int[] starts, int[] columns, double[] a, double[] r, double[] z) {
    int k = 0;
    for (int row = 0; row < starts.length - 1; row++) {
      double z0 = r[2 * row];
      double z1 = r[2 * row + 1];
      for (int end = starts[row + 1]; k < end; k++) {
        int column = 2 * columns[k];
        z0 -= a[4 * k] * z[column] + a[4 * k + 1] * z[column + 1];
        z1 -= a[4 * k + 2] * z[column] + a[4 * k + 3] * z[column + 1];
      }
      z[2 * row] = z0;
      z[2 * row + 1] = z1;
    }
  }

  private static void backwardPairs(
      int[] starts, int[] columns, double[] a, double[] d, double[] z) {
    int k = columns.length - 1;
    for (int row = starts.length - 2; row >= 0; row--) {
      double z0 = z[2 * row];
      double z1 = z[2 * row + 1];
      for (int first = starts[row]; k >= first; k--) {
        int column = 2 * columns[k];
        z0 -= a[4 * k] * z[column] + a[4 * k + 1] * z[column + 1];
        z1 -= a[4 * k + 2] * z[column] + a[4 * k + 3] * z[column + 1];
      }
      z[2 * row] = d[4 * row] * z0 + d[4 * row + 1] * z1;
      z[2 * row + 1] = d[4 * row + 2] * z0 + d[4 * row + 3] * z1;
    }
  }

  private void applyBlocks(double[] r, double[] z) {
    System.arraycopy(r, 0, z, 0, matrix.length());
    for (int row = 0; row < matrix.rows(); row++) {
      subtractRow(lower, lowerValues, row, z);
    }
    for (int row = matrix.rows() - 1; row >= 0; row--) {
      subtractRow(upper, upperValues, row, z);
      System.arraycopy(z, n * row, work, 0, n);
      Arrays.fill(z, n * row, n * row + n, 0);
      SmallMatrices.addTimesVector(1, inverseDiagonal, row * n * n, work, 0, z, n * row, n);
    }
  }

  private void subtractRow(Graph part, double[] values, int row, double[] z) {
    for (int k = part.starts()[row]; k < part.starts()[row + 1]; k++) {
      SmallMatrices.addTimesVector(-1, values, k * n * n, z, n * part.columns()[k], z, n * row, n);
    }
  }
}
