package traceflow.linalg.amg;

import java.util.SplittableRandom;
import traceflow.linalg.BlockMatrix;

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

  private static final int POWER_STEPS = 8;

  private final int[] starts;
  private final int[] columns;
  private final double[] weights;
  private final double[] greatest;
  private final float[] shares;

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
    shares = new float[weights.length];
    for (int row = 0; row < greatest.length; row++) {
      double least = NEGLIGIBLE * greatest[row];
      double total = 0;
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        total += weights[k] > least ? weights[k] : 0;
      }
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        shares[k] = weights[k] > least ? (float) (weights[k] / total) : 0;
      }
    }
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

  /** An entry's share of all the weights that matter in its row; 0 if it does not matter. */
  double share(int k) {
    return shares[k];
  }

  /** Whether a row leans on no other, as one with a fixed value does. */
  boolean isAlone(int row) {
    return greatest[row] == 0;
  }

  /** An estimate, from below, of the spectral radius of 1 - shares among this rank's rows. */
  double spectralRadius() {
    double[] x = new SplittableRandom(1).doubles(rows(), -1, 1).toArray();
    double[] y = new double[x.length];
    double squares = 0;
    double previous = 0;
    for (int step = 0; step < POWER_STEPS; step++) {
      previous = squares;
      squares = 0;
      for (int row = 0; row < x.length; row++) {
        double value = x[row];
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          value -= columns[k] < x.length ? shares[k] * x[columns[k]] : 0;
        }
        y[row] = value;
        squares += value * value;
      }
      System.arraycopy(y, 0, x, 0, x.length);
    }
    return previous > 0 ? Math.sqrt(squares / previous) : 0;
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
