package traceflow.linalg.amg;

import com.carrotsearch.hppc.FloatArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;

/**
 * Smoothed aggregation's P: the weights with which each row takes values from the aggregates of
 * itself and its strong neighbours, on any rank. One scalar weight serves all n unknowns of a
 * block.
 */
final class Prolongation {
  /**
   * A row keeps at least a tenth of its own aggregate's value, even if the radius is
   * underestimated.
   */
  private static final double MAX_DAMPING = 0.9;

  /** The rows of a coarse level that make it worth a rank's while. */
  private static final int LEAST_ROWS = 64;

  /** The aggregates that the rows below use: this rank's, and then other ranks'. */
  final Ghosts aggregates;

  /** P, with a row for each row of the matrix and each of its ghosts. */
  final Graph pattern;

  final float[] weights;

  /** Collective. */
  Prolongation(BlockMatrix matrix) {
    Communicator comm = matrix.comm();
    Couplings couplings = new Couplings(matrix);
    int[] local = Aggregation.of(couplings);
    long[] offsets = comm.offsets(Arrays.stream(local).max().orElse(Aggregation.NONE) + 1);
    long first = offsets[comm.rank()];
    mergeSmallParts(offsets);
    double[] global = new double[matrix.rows() + matrix.layout.ghostCount()];
    for (int row = 0; row < local.length; row++) {
      global[row] =
          local[row] == Aggregation.NONE ? Aggregation.NONE : (double) (first + local[row]);
    }
    matrix.layout.halo(1).update(global);

    // One Jacobi sweep on the piecewise constants, with the damping that lowers their energy most.
    double damping = Math.min(MAX_DAMPING, 4 / (3 * comm.max(couplings.spectralRadius())));
    SparseRows rows = new SparseRows();
    for (int row = 0; row < local.length; row++) {
      if (local[row] != Aggregation.NONE) {
        smooth(couplings, row, damping, global, rows);
      }
      rows.endRow();
    }
    rows.appendGhostRows(matrix.layout);
    aggregates = Ghosts.among(matrix.layout, offsets, rows.columns.toArray());
    int[] columns = new int[rows.columns.size()];
    Arrays.setAll(columns, k -> aggregates.localIndex(rows.columns.get(k)));
    pattern = new Graph(rows.starts.toArray(), columns);
    weights = rows.weights.toArray();
  }

  /**
   * Hands the aggregates of consecutive ranks to the first of them, until it has enough. Aggregates
   * never cross ranks, so a level with a few rows on each could not be coarsened further.
   */
  private static void mergeSmallParts(long[] offsets) {
    int ranks = offsets.length - 1;
    for (int leader = 0, next = 1; leader < ranks; leader = next++) {
      while (next < ranks && offsets[next] - offsets[leader] < LEAST_ROWS) {
        next++;
      }
      Arrays.fill(offsets, leader + 1, next, offsets[next]);
    }
  }

  /** A neighbour without an aggregate has a fixed value, so its share is zero. */
  private static void smooth(
      Couplings couplings, int row, double damping, double[] aggregateOf, SparseRows rows) {
    rows.add((long) aggregateOf[row], 1 - damping);
    for (int k = couplings.start(row); k < couplings.start(row + 1); k++) {
      long aggregate = (long) aggregateOf[couplings.column(k)];
      if (couplings.share(k) > 0 && aggregate != Aggregation.NONE) {
        rows.add(aggregate, damping * couplings.share(k));
      }
    }
  }

  /** Rows with global columns, built one after another. */
  private static final class SparseRows {
    final IntArrayList starts = IntArrayList.from(0);
    final LongArrayList columns = new LongArrayList();
    final FloatArrayList weights = new FloatArrayList();

    void add(long column, double weight) {
      for (int k = starts.get(starts.size() - 1); k < columns.size(); k++) {
        if (columns.get(k) == column) {
          weights.set(k, (float) (weights.get(k) + weight));
          return;
        }
      }
      columns.add(column);
      weights.add((float) weight);
    }

    void endRow() {
      starts.add(columns.size());
    }

    /** Collective. */
    void appendGhostRows(Ghosts layout) {
      MessageBuffers buffers = new MessageBuffers(layout.comm());
      for (int rank = 0; rank < layout.comm().size(); rank++) {
        for (int row : layout.wantedBy(rank)) {
          buffers.add(rank, starts.get(row + 1) - starts.get(row));
          for (int k = starts.get(row); k < starts.get(row + 1); k++) {
            buffers.add(rank, columns.get(k));
            buffers.addDouble(rank, weights.get(k));
          }
        }
      }
      for (long[] words : buffers.send()) {
        int at = 0;
        while (at < words.length) {
          for (long left = words[at++]; left > 0; left--, at += 2) {
            add(words[at], Double.longBitsToDouble(words[at + 1]));
          }
          endRow();
        }
      }
    }
  }
}
