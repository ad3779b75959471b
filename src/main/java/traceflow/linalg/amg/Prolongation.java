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
 * The prolongation of smoothed aggregation, P = (I - omega (I - W)) P_0. P_0 is constant on each
 * aggregate, W holds the normalized weights of {@link StrengthOfConnection}, and omega is the
 * Jacobi damping. A row may interpolate from aggregates on any rank. One scalar weight applies to
 * all n unknowns of a block.
 */
final class Prolongation {

  /** The layout of the columns of P: the owned aggregates, and then those of other ranks. */
  final Ghosts aggregates;

  /** The pattern of P, with a row for each owned row of the matrix and for each of its ghosts. */
  final Graph pattern;

  final float[] weights;

  /** P^T for the owned rows of P: each aggregate's fine rows, and their weights. */
  final Graph transpose;

  final float[] transposeWeights;

  /** Collective. */
  Prolongation(BlockMatrix matrix, AmgSettings settings) {
    Communicator comm = matrix.comm();
    StrengthOfConnection connections = new StrengthOfConnection(matrix, settings.interpolation());
    int[] local = Aggregation.of(connections);
    long[] offsets = comm.offsets(Arrays.stream(local).max().orElse(Aggregation.NONE) + 1);
    long first = offsets[comm.rank()];
    agglomerate(offsets, settings.coarsening().minRowsPerRank());
    double[] global = new double[matrix.rows() + matrix.layout().ghostCount()];
    for (int row = 0; row < local.length; row++) {
      global[row] =
          local[row] == Aggregation.NONE ? Aggregation.NONE : (double) (first + local[row]);
    }
    matrix.layout().halo(1).update(global);

    // The damping omega = 4 / (3 rho) is that of Vanek, Mandel and Brezina (1996).
    double damping =
        Math.min(
            settings.interpolation().maxDamping(),
            4 / (3 * comm.max(connections.spectralRadius())));
    SparseRows rows = new SparseRows();
    for (int row = 0; row < local.length; row++) {
      if (local[row] != Aggregation.NONE) {
        smooth(connections, row, damping, global, rows);
      }
      rows.endRow();
    }
    rows.appendGhostRows(matrix.layout());
    aggregates = Ghosts.among(matrix.layout(), offsets, rows.columns.toArray());
    int[] columns = new int[rows.columns.size()];
    Arrays.setAll(columns, k -> aggregates.localIndex(rows.columns.get(k)));
    pattern = new Graph(rows.starts.toArray(), columns);
    weights = rows.weights.toArray();
    int entries = pattern.starts()[matrix.rows()];
    transpose =
        new Graph(new int[aggregates.ownedCount() + aggregates.ghostCount() + 1], new int[entries]);
    transposeWeights = new float[entries];
    fillTranspose(matrix.rows());
  }

  private void fillTranspose(int fineRows) {
    int[] columns = pattern.columns();
    for (int k = 0; k < transposeWeights.length; k++) {
      transpose.starts()[columns[k] + 1]++;
    }
    Graph.accumulate(transpose.starts());
    int[] next = transpose.starts().clone();
    for (int row = 0; row < fineRows; row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        transpose.columns()[next[columns[k]]] = row;
        transposeWeights[next[columns[k]]++] = weights[k];
      }
    }
  }

  /**
   * Assigns the aggregates of consecutive ranks to the first of them, until it has at least {@code
   * minRows}. The other ranks then own no rows of the coarse level.
   */
  private static void agglomerate(long[] offsets, int minRows) {
    int ranks = offsets.length - 1;
    for (int receiver = 0, next = 1; receiver < ranks; receiver = next++) {
      while (next < ranks && offsets[next] - offsets[receiver] < minRows) {
        next++;
      }
      Arrays.fill(offsets, receiver + 1, next, offsets[next]);
    }
  }

  /**
   * Computes a row of P. A neighbour without an aggregate has a fixed value, and contributes
   * nothing.
   */
  private static void smooth(
      StrengthOfConnection connections,
      int row,
      double damping,
      double[] aggregateOf,
      SparseRows rows) {
    rows.add((long) aggregateOf[row], 1 - damping);
    for (int k = connections.start(row); k < connections.start(row + 1); k++) {
      long aggregate = (long) aggregateOf[connections.column(k)];
      if (connections.normalizedWeight(k) > 0 && aggregate != Aggregation.NONE) {
        rows.add(aggregate, damping * connections.normalizedWeight(k));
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

    /** Receives the rows of the layout's ghosts from their owners, and appends them. Collective. */
    void appendGhostRows(Ghosts layout) {
      MessageBuffers buffers = new MessageBuffers(layout.comm());
      for (int rank = 0; rank < layout.comm().size(); rank++) {
        for (int row : layout.sendIndices(rank)) {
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
          for (long remaining = words[at++]; remaining > 0; remaining--, at += 2) {
            add(words[at], Double.longBitsToDouble(words[at + 1]));
          }
          endRow();
        }
      }
    }
  }
}
