package traceflow.linalg;

/**
 * How strongly each row of a block matrix leans on the others. A block's weight is minus the sum of
 * its entries: its answer when all unknowns rise together, which for phase pressures is the answer
 * of the total pressure. Blocks of the wrong sign weigh nothing.
 */
final class Couplings {
  /** The share of a row's greatest weight from which a coupling is strong. */
  private static final double STRONG = 0.25;

  /** The share below which it is left out of the interpolation. */
  private static final double NEGLIGIBLE = 0.1;

  private final int[] starts;
  private final int[] columns;
  private final double[] weights;
  private final double[] greatest;

  Couplings(BlockMatrix matrix) {
    int size = matrix.n * matrix.n;
    starts = new int[matrix.rows() + 1];
    columns = new int[matrix.values.length / size];
    weights = new double[columns.length];
    greatest = new double[matrix.rows()];
    matrix.forEachBlock(
        (row, column, offset) -> {
          double sum = 0;
          for (int k = 0; k < size; k++) {
            sum += matrix.values[offset + k];
          }
          int place = Math.max(starts[row], starts[row + 1]);
          columns[place] = column;
          weights[place] = column != row && sum < 0 ? -sum : 0;
          greatest[row] = Math.max(greatest[row], weights[place]);
          starts[row + 1] = place + 1;
        });
  }

  int rows() {
    return greatest.length;
  }

  int start(int row) {
    return starts[row];
  }

  int column(int k) {
    return columns[k];
  }

  double weight(int k) {
    return weights[k];
  }

  /** Whether a row leans on no other, as one with a fixed value does. */
  boolean isAlone(int row) {
    return greatest[row] == 0;
  }

  /** Whether the row leans on this entry's column enough to interpolate from it. */
  boolean matters(int row, int k) {
    return weights[k] > NEGLIGIBLE * greatest[row];
  }

  /**
   * Whether two rows of this rank are strongly tied, as both see it. Across a jump in permeability
   * only the weak side leans on the other, and they must not seed one aggregate.
   */
  boolean isStrong(int row, int k) {
    int other = columns[k];
    return other < greatest.length
        && greatest[other] > 0
        && weights[k] > STRONG * Math.sqrt(greatest[row] * greatest[other]);
  }
}
