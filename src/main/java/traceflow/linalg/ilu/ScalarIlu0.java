package traceflow.linalg.ilu;

import java.util.stream.IntStream;
import traceflow.linalg.BlockMatrix;

/** ILU(0) for blocks of one number, M = (I + L) D (I + U), stored in the matrix's own pattern. */
final class ScalarIlu0 implements Smoother {
  private final BlockMatrix matrix;
  private final int[] starts;
  private final int[] columns;
  private final int[] diagonals;

  /** L D and U beside the diagonal, and on it the inverse of D. */
  private final double[] factors;

  /** The row being eliminated, by column. Fill outside the pattern lands here and is never read. */
  private final double[] work;

  ScalarIlu0(BlockMatrix matrix) {
    this.matrix = matrix;
    starts = matrix.own.starts();
    columns = matrix.own.columns();
    diagonals =
        IntStream.range(0, matrix.rows()).map(row -> matrix.own.position(row, row)).toArray();
    factors = new double[columns.length];
    work = new double[matrix.rows()];
  }

  @Override
  public long blocks() {
    return matrix.blocks();
  }

  @Override
  public boolean update() {
    boolean regular = true;
    for (int row = 0; row < diagonals.length && regular; row++) {
      regular = eliminate(row);
    }
    return regular;
  }

  private boolean eliminate(int row) {
    int diagonal = diagonals[row];
    int end = starts[row + 1];
    for (int k = starts[row]; k < end; k++) {
      work[columns[k]] = matrix.values[k];
    }
    for (int k = starts[row]; k < diagonal; k++) {
      int pivot = columns[k];
      double entry = work[pivot];
      factors[k] = entry;
      // With upwinding, the entries for whatever lies downstream are 0.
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

  private static void forward(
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

  private static void backward(
      int[] starts, int[] columns, int[] diagonals, double[] factors, double[] z) {
    for (int row = diagonals.length - 1; row >= 0; row--) {
      double sum = z[row];
      for (int k = starts[row + 1] - 1, diagonal = diagonals[row]; k > diagonal; k--) {
        sum -= factors[k] * z[columns[k]];
      }
      z[row] = sum;
    }
  }

  @Override
  public void multiplyAfter(double[] correction, double[] r, double[] z, double[] image) {
    matrix.multiply(z, image);
  }
}
