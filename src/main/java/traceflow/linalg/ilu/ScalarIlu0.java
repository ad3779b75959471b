package traceflow.linalg.ilu;

import java.util.stream.IntStream;
import traceflow.linalg.BlockMatrix;

/** ILU(0) of a scalar matrix, M = (I + L) D (I + U), stored in the pattern of the matrix. */
final class ScalarIlu0 extends Ilu0 {
  private final int[] starts;
  private final int[] columns;
  private final int[] diagonals;

  /** Holds L D below the diagonal, D^-1 on it, and U above it. */
  private final double[] factors;

  /**
   * The row being eliminated, indexed by column. Fill outside the pattern is written here too, but
   * never used.
   */
  private final double[] work;

  ScalarIlu0(BlockMatrix matrix) {
    super(matrix);
    starts = matrix.ownedPattern().starts();
    columns = matrix.ownedPattern().columns();
    diagonals =
        IntStream.range(0, matrix.rows())
            .map(row -> matrix.ownedPattern().position(row, row))
            .toArray();
    factors = new double[columns.length];
    work = new double[matrix.rows()];
  }

  @Override
  public boolean update() {
    boolean nonsingular = true;
    for (int row = 0; row < diagonals.length && nonsingular; row++) {
      nonsingular = eliminate(row);
    }
    return nonsingular;
  }

  private boolean eliminate(int row) {
    int diagonal = diagonals[row];
    int end = starts[row + 1];
    for (int k = starts[row]; k < end; k++) {
      work[columns[k]] = matrix.values()[k];
    }
    for (int k = starts[row]; k < diagonal; k++) {
      int pivot = columns[k];
      double entry = work[pivot];
      factors[k] = entry;
      // Skip zero entries: with upwinding, those of all downstream neighbours are zero.
      int last = entry == 0 ? 0 : starts[pivot + 1];
      for (int u = diagonals[pivot] + 1; u < last; u++) {
        work[columns[u]] -= entry * factors[u];
      }
    }
    double inverse = 1 / work[row];
    factors[diagonal] = inverse;
    for (int k = diagonal + 1; k < end; k++) {
      factors[k] = inverse * work[columns[k]];
    }
    return Double.isFinite(inverse) && inverse != 0;
  }

  @Override
  public void apply(double[] r, double[] z) {
    forward(starts, columns, diagonals, factors, r, z);
    backward(starts, columns, diagonals, factors, z);
  }

  static void forward(
      int[] starts, int[] columns, int[] diagonals, double[] factors, double[] r, double[] z) {
    for (int row = 0; row < diagonals.length; row++) {
      double sum = r[row];
      int diagonal = diagonals[row];
      for (int k = starts[row]; k < diagonal; k++) {
        sum -= factors[k] * z[columns[k]];
      }
      z[row] = sum * factors[diagonal];
    }
  }

  static void backward(int[] starts, int[] columns, int[] diagonals, double[] factors, double[] z) {
    for (int row = diagonals.length - 1; row >= 0; row--) {
      double sum = z[row];
      for (int k = starts[row + 1] - 1, diagonal = diagonals[row]; k > diagonal; k--) {
        sum -= factors[k] * z[columns[k]];
      }
      z[row] = sum;
    }
  }
}
