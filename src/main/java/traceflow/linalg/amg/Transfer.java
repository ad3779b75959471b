package traceflow.linalg.amg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;

/**
 * Transfers vectors between a level and the next coarser one: restriction by P^T, and prolongation
 * by P.
 */
final class Transfer {
  private final int n;

  /** P in coordinate format: each weight, with its index in the fine and in the coarse vector. */
  private final float[] weights;

  private final int[] fineIndices;
  private final int[] coarseIndices;
  private final Halo halo;
  private final Contributions contributions;
  private final int[] receivedTargets;

  /** A coarse vector followed by its ghost entries. */
  private final double[] extended;

  /** The ghost entries alone, which a restriction sends to their owners. */
  private final double[] ghostEntries;

  /** Collective. */
  Transfer(BlockMatrix fine, Prolongation p) {
    n = fine.blockSize();
    weights = p.weights;
    int[] starts = p.pattern.starts();
    fineIndices = new int[starts[fine.rows()]];
    coarseIndices = new int[fineIndices.length];
    for (int row = 0; row < fine.rows(); row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        fineIndices[k] = n * row;
        coarseIndices[k] = n * p.pattern.columns()[k];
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
    addWeighted(fineIndices, fine, coarseIndices, extended);
    System.arraycopy(extended, coarse.length, ghostEntries, 0, ghostEntries.length);
    contributions.start(ghostEntries);
    System.arraycopy(extended, 0, coarse, 0, coarse.length);
    contributions.finish(coarse, receivedTargets);
  }

  /** fine += P coarse. Collective. */
  void addProlonged(double[] coarse, double[] fine) {
    System.arraycopy(coarse, 0, extended, 0, coarse.length);
    halo.update(extended);
    addWeighted(coarseIndices, extended, fineIndices, fine);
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
