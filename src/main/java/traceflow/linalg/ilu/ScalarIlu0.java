package traceflow.linalg.ilu;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.linalg.BlockMatrix;

/** ILU(0) of a scalar matrix, M = (I + L) D (I + U), stored in the pattern of the matrix. */
final class ScalarIlu0 extends Ilu0 {
  /**
   * Where dropped fill is as large as the diagonal, as along a fracture, ILU(0) overshoots twofold
   * and does not smooth. A smoother therefore adds the part of each dropped entry that is above
   * this fraction of the diagonal to the pivot, after Wittum (1989). The fill of a uniform grid is
   * below it.
   */
  private static final double SMOOTHER_FILL = 0.1;

  private final double greatestFill;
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
    greatestFill = Double.POSITIVE_INFINITY;
    starts = matrix.ownedPattern().starts();
    columns = matrix.ownedPattern().columns();
    diagonals =
        IntStream.range(0, matrix.rows())
            .map(row -> matrix.ownedPattern().position(row, row))
            .toArray();
    factors = new double[columns.length];
    work = new double[matrix.rows()];
  }

  private ScalarIlu0(ScalarIlu0 storage, double greatestFill) {
    super(storage.matrix);
    this.greatestFill = greatestFill;
    starts = storage.starts;
    columns = storage.columns;
    diagonals = storage.diagonals;
    factors = storage.factors;
    work = storage.work;
  }

  @Override
  public Ilu0 asSmoother() {
    return new ScalarIlu0(this, SMOOTHER_FILL);
  }

  @Override
  public boolean update() {
    boolean nonsingular = true;
    int[] interfaceRows = matrix.interfaceRows();
    for (int row = 0, next = 0; row < diagonals.length && nonsingular; row++) {
      boolean isInterface = next < interfaceRows.length && interfaceRows[next] == row;
      nonsingular = eliminate(row, isInterface ? ghostExcess(row, next++) : 0);
    }
    return nonsingular;
  }

  /** The couplings to other ranks are dropped like fill. The row is the k-th that has any. */
  private double ghostExcess(int row, int k) {
    double limit = greatestFill * Math.abs(matrix.values()[diagonals[row]]);
    double excess = 0;
    for (int at = matrix.ghostPattern().starts()[k];
        at < matrix.ghostPattern().starts()[k + 1];
        at++) {
      double size = Math.abs(matrix.values()[columns.length + at]);
      excess += size > limit ? size - limit : 0;
    }
    return excess;
  }

  /** {@code ghostExcess} is added to the size of the pivot. */
  private boolean eliminate(int row, double ghostExcess) {
    int diagonal = diagonals[row];
    int end = starts[row + 1];
    for (int k = starts[row]; k < end; k++) {
      work[columns[k]] = matrix.values()[k];
    }
    double limit = greatestFill * Math.abs(work[row]);
    double excess = ghostExcess;
    for (int k = starts[row]; k < diagonal; k++) {
      int pivot = columns[k];
      double entry = work[pivot];
      factors[k] = entry;
      // Skip zero entries: with upwinding, those of all downstream neighbours are zero.
      int last = entry == 0 ? 0 : starts[pivot + 1];
      for (int u = diagonals[pivot] + 1; u < last; u++) {
        double change = entry * factors[u];
        work[columns[u]] -= change;
        if (Math.abs(change) > limit && isFill(row, columns[u])) {
          excess += Math.abs(change) - limit;
        }
      }
    }
    double inverse = 1 / (work[row] + Math.copySign(excess, work[row]));
    factors[diagonal] = inverse;
    for (int k = diagonal + 1; k < end; k++) {
      factors[k] = inverse * work[columns[k]];
    }
    return Double.isFinite(inverse) && inverse != 0;
  }

  private boolean isFill(int row, int column) {
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], column) < 0;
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
