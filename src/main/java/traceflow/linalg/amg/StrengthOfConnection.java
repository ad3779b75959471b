package traceflow.linalg.amg;

import java.util.SplittableRandom;
import traceflow.linalg.BlockMatrix;

/**
 * The strength of the connections between the rows of a block matrix. The weight w_ij of an
 * off-diagonal block is minus the sum of its entries, or 0 if that is negative. The sum is the
 * block's response when all n unknowns change equally, so for phase pressures it is the coupling of
 * the total pressure equation.
 */
final class StrengthOfConnection {
  private final AmgSettings.Interpolation settings;

  private final int[] starts;
  private final int[] columns;
  private final double[] weights;
  private final double[] maxWeights;
  private final float[] normalizedWeights;

  StrengthOfConnection(BlockMatrix matrix, AmgSettings.Interpolation settings) {
    this.settings = settings;
    int size = matrix.blockSize() * matrix.blockSize();
    starts = new int[matrix.rows() + 1];
    columns = new int[matrix.values().length / size];
    weights = new double[columns.length];
    maxWeights = new double[matrix.rows()];
    matrix.forEachBlock(
        (row, column, offset) -> {
          double sum = 0;
          for (int k = 0; k < size; k++) {
            sum += matrix.values()[offset + k];
          }
          int entry = Math.max(starts[row], starts[row + 1]);
          columns[entry] = column;
          weights[entry] = column != row && sum < 0 ? -sum : 0;
          maxWeights[row] = Math.max(maxWeights[row], weights[entry]);
          starts[row + 1] = entry + 1;
        });
    normalizedWeights = new float[weights.length];
    for (int row = 0; row < maxWeights.length; row++) {
      double threshold = settings.dropThreshold() * maxWeights[row];
      double total = 0;
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        total += weights[k] > threshold ? weights[k] : 0;
      }
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        normalizedWeights[k] = weights[k] > threshold ? (float) (weights[k] / total) : 0;
      }
    }
  }

  int rows() {
    return maxWeights.length;
  }

  int start(int row) {
    return starts[row];
  }

  int column(int k) {
    return columns[k];
  }

  /**
   * The weight of entry k as a fraction of the sum over its row, without the weights under the drop
   * threshold; 0 for those.
   */
  double normalizedWeight(int k) {
    return normalizedWeights[k];
  }

  /** Whether a row has no connections, as a row with a Dirichlet condition has none. */
  boolean isIsolated(int row) {
    return maxWeights[row] == 0;
  }

  /**
   * Estimates, by the power method, the spectral radius of I - W on this rank's rows, where W holds
   * the normalized weights. That matrix stands in for D^-1 A in the Jacobi smoothing of P.
   */
  double spectralRadius() {
    double[] x = new SplittableRandom(1).doubles(rows(), -1, 1).toArray();
    double[] y = new double[x.length];
    double squares = 0;
    double previous = 0;
    for (int step = 0; step < settings.powerIterations(); step++) {
      previous = squares;
      squares = 0;
      for (int row = 0; row < x.length; row++) {
        double value = x[row];
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          value -= columns[k] < x.length ? normalizedWeights[k] * x[columns[k]] : 0;
        }
        y[row] = value;
        squares += value * value;
      }
      System.arraycopy(y, 0, x, 0, x.length);
    }
    return previous > 0 ? Math.sqrt(squares / previous) : 0;
  }

  /**
   * Whether entry k strongly connects its row i to an owned row j: w_ij > threshold sqrt(max_l w_il
   * max_l w_jl). Both rows enter because, at a jump in permeability, the connection is large only
   * relative to the less permeable side, and the two sides must not start one aggregate.
   */
  boolean isStrong(int row, int k) {
    int other = columns[k];
    return other < maxWeights.length
        && maxWeights[other] > 0
        && weights[k] > settings.strongThreshold() * Math.sqrt(maxWeights[row] * maxWeights[other]);
  }
}
