package traceflow.linalg.amg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.SmallMatrices;

/**
 * Transfers vectors between a level and the next coarser one: restriction by P^T, and prolongation
 * by P.
 */
final class Transfer {
  private final int n;
  private final int fineRows;
  private final Prolongation p;
  private final Halo halo;
  private final Contributions contributions;
  private final int[] receivedTargets;

  /** A coarse vector followed by its ghost entries. */
  private final double[] extended;

  /** The ghost entries alone, which a restriction sends to their owners. */
  private final double[] ghostEntries;

  /** Collective. */
  Transfer(BlockMatrix fine, Prolongation p) {
    this.p = p;
    n = fine.blockSize();
    fineRows = fine.rows();
    Ghosts coarse = p.aggregates;
    halo = coarse.halo(n);
    long[] ghosts =
        IntStream.range(0, coarse.ghostCount())
            .mapToLong(g -> coarse.globalIndex(coarse.ownedCount() + g))
            .toArray();
    contributions =
        new Contributions(
            coarse, Arrays.stream(ghosts).mapToInt(coarse::owner).toArray(), ghosts, n);
    receivedTargets =
        Arrays.stream(contributions.receivedLabels())
            .mapToInt(id -> n * coarse.localIndex(id))
            .toArray();
    extended = new double[n * (coarse.ownedCount() + coarse.ghostCount())];
    ghostEntries = new double[n * coarse.ghostCount()];
  }

  /** coarse = P^T fine. Collective. */
  void restrict(double[] fine, double[] coarse) {
    Arrays.fill(extended, 0);
    addProduct(p.transpose, p.transpose.rows(), p.transposeWeights, fine, extended);
    System.arraycopy(extended, coarse.length, ghostEntries, 0, ghostEntries.length);
    contributions.start(ghostEntries);
    System.arraycopy(extended, 0, coarse, 0, coarse.length);
    contributions.finish(coarse, receivedTargets);
  }

  /** fine += P coarse. Collective. */
  void addProlonged(double[] coarse, double[] fine) {
    System.arraycopy(coarse, 0, extended, 0, coarse.length);
    halo.update(extended);
    addProduct(p.pattern, fineRows, p.weights, extended, fine);
  }

  /** y += W x for the first rows of a matrix W, whose scalars apply to all n entries of a block. */
  private void addProduct(Graph pattern, int rows, float[] weights, double[] x, double[] y) {
    if (n == 1) {
      addScalars(pattern.starts(), pattern.columns(), rows, weights, x, y);
    } else if (n == 2) {
      addPairs(pattern.starts(), pattern.columns(), rows, weights, x, y);
    } else {
      for (int row = 0; row < rows; row++) {
        for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
          SmallMatrices.addScaled(weights[k], x, n * pattern.columns()[k], y, n * row, n);
        }
      }
    }
  }

  private static void addScalars(
      int[] starts, int[] columns, int rows, float[] weights, double[] x, double[] y) {
    for (int row = 0, k = 0; row < rows; row++) {
      double sum = 0;
      for (int end = starts[row + 1]; k < end; k++) {
        sum += weights[k] * x[columns[k]];
      }
      y[row] += sum;
    }
  }

  private static void addPairs(
      int[] starts, int[] columns, int rows, float[] weights, double[] x, double[] y) {
    for (int row = 0, k = 0; row < rows; row++) {
      double first = 0;
      double second = 0;
      for (int end = starts[row + 1]; k < end; k++) {
        double weight = weights[k];
        first += weight * x[2 * columns[k]];
        second += weight * x[2 * columns[k] + 1];
      }
      y[2 * row] += first;
      y[2 * row + 1] += second;
    }
  }
}
