package traceflow.linalg.amg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;

/** Carries vectors between a level and its aggregates: down by P^T, and up by P. */
final class Transfer {
  private final int n;

  /**
   * P as a flat list: each weight, and the places of its row and its aggregate in their vectors.
   */
  private final float[] weights;

  private final int[] finePlaces;
  private final int[] coarsePlaces;
  private final Halo halo;
  private final Contributions contributions;
  private final int[] arrivals;

  /** A coarse vector with its ghosts, and those ghosts alone. */
  private final double[] extended;

  private final double[] foreign;

  /** Collective. */
  Transfer(BlockMatrix fine, Prolongation p) {
    n = fine.n;
    weights = p.weights;
    int[] starts = p.pattern.starts();
    finePlaces = new int[starts[fine.rows()]];
    coarsePlaces = new int[finePlaces.length];
    for (int row = 0; row < fine.rows(); row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        finePlaces[k] = n * row;
        coarsePlaces[k] = n * p.pattern.columns()[k];
      }
    }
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
    addWeighted(finePlaces, fine, coarsePlaces, extended);
    System.arraycopy(extended, coarse.length, foreign, 0, foreign.length);
    contributions.start(foreign);
    System.arraycopy(extended, 0, coarse, 0, coarse.length);
    contributions.finish(coarse, arrivals);
  }

  /** fine += P coarse. Collective. */
  void addProlonged(double[] coarse, double[] fine) {
    System.arraycopy(coarse, 0, extended, 0, coarse.length);
    halo.update(extended);
    addWeighted(coarsePlaces, extended, finePlaces, fine);
  }

  private void addWeighted(int[] from, double[] source, int[] to, double[] target) {
    if (n == 1) {
      for (int k = 0; k < from.length; k++) {
        target[to[k]] += weights[k] * source[from[k]];
      }
    } else if (n == 2) {
      for (int k = 0; k < from.length; k++) {
        double weight = weights[k];
        double first = weight * source[from[k]];
        double second = weight * source[from[k] + 1];
        target[to[k]] += first;
        target[to[k] + 1] += second;
      }
    } else {
      for (int k = 0; k < from.length; k++) {
        SmallMatrices.addScaled(weights[k], source, from[k], target, to[k], n);
      }
    }
  }
}
