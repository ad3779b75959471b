package traceflow.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Contributions;
import traceflow.comm.Ghosts;
import traceflow.comm.Halo;

/** Carries vectors between a level and its aggregates: down by P^T, and up by P. */
final class Transfer {
  private final int n;
  private final int rows;
  private final Prolongation p;
  private final Halo halo;
  private final Contributions contributions;
  private final int[] arrivals;

  /** A coarse vector with its ghosts, and those ghosts alone. */
  private final double[] extended;

  private final double[] foreign;

  /** Collective. */
  Transfer(BlockMatrix fine, Prolongation p) {
    n = fine.n;
    rows = fine.rows();
    this.p = p;
    Ghosts coarse = p.aggregates;
    halo = coarse.halo(n);
    long[] ghosts =
        IntStream.range(0, coarse.ghostCount())
            .mapToLong(g -> coarse.globalIndex(coarse.ownedCount() + g))
            .toArray();
    contributions =
        new Contributions(
            coarse, Arrays.stream(ghosts).mapToInt(coarse::owner).toArray(), ghosts, n);
    arrivals =
        Arrays.stream(contributions.arrivingLabels())
            .mapToInt(id -> n * coarse.localIndex(id))
            .toArray();
    extended = new double[n * (coarse.ownedCount() + coarse.ghostCount())];
    foreign = new double[n * coarse.ghostCount()];
  }

  /** coarse = P^T fine. Collective. */
  void restrict(double[] fine, double[] coarse) {
    Arrays.fill(extended, 0);
    int[] starts = p.pattern.starts();
    int[] columns = p.pattern.columns();
    if (n == 2) {
      restrictPairs(rows, starts, columns, p.weights, fine, extended);
    } else {
      for (int row = 0; row < rows; row++) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          SmallMatrices.addScaled(p.weights[k], fine, n * row, extended, n * columns[k], n);
        }
      }
    }
    System.arraycopy(extended, coarse.length, foreign, 0, foreign.length);
    contributions.start(foreign);
    System.arraycopy(extended, 0, coarse, 0, coarse.length);
    contributions.finish(coarse, arrivals);
  }

  /** fine += P coarse. Collective. */
  void addProlonged(double[] coarse, double[] fine) {
    System.arraycopy(coarse, 0, extended, 0, coarse.length);
    halo.update(extended);
    int[] starts = p.pattern.starts();
    int[] columns = p.pattern.columns();
    if (n == 2) {
      prolongPairs(rows, starts, columns, p.weights, extended, fine);
    } else {
      for (int row = 0; row < rows; row++) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          SmallMatrices.addScaled(p.weights[k], extended, n * columns[k], fine, n * row, n);
        }
      }
    }
  }

  private static void restrictPairs(
      int rows, int[] starts, int[] columns, float[] weights, double[] fine, double[] coarse) {
    int k = 0;
    for (int row = 0; row < rows; row++) {
      double r0 = fine[2 * row];
      double r1 = fine[2 * row + 1];
      for (int end = starts[row + 1]; k < end; k++) {
        coarse[2 * columns[k]] += weights[k] * r0;
        coarse[2 * columns[k] + 1] += weights[k] * r1;
      }
    }
  }

  private static void prolongPairs(
      int rows, int[] starts, int[] columns, float[] weights, double[] coarse, double[] fine) {
    int k = 0;
    for (int row = 0; row < rows; row++) {
      double x0 = fine[2 * row];
      double x1 = fine[2 * row + 1];
      for (int end = starts[row + 1]; k < end; k++) {
        x0 += weights[k] * coarse[2 * columns[k]];
        x1 += weights[k] * coarse[2 * columns[k] + 1];
      }
      fine[2 * row] = x0;
      fine[2 * row + 1] = x1;
    }
  }
}
