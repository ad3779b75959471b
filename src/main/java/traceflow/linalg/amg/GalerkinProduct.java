package traceflow.linalg.amg;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.halo.Contributions;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.RowAccumulator;
import traceflow.linalg.SmallMatrices;

/**
 * The Galerkin coarse matrix P^T A P. Each rank multiplies its own rows of A, and sends the
 * resulting rows of other ranks' aggregates to their owners. The pattern is found once, so that
 * {@link #update} allocates nothing.
 */
final class GalerkinProduct {
  final BlockMatrix coarse;

  private final BlockMatrix fine;
  private final Prolongation p;
  private final int size;

  /** The current row of P^T A. */
  private final RowAccumulator restricted;

  /** The current row of P^T A P. */
  private final RowAccumulator product;

  /**
   * The offset in the coarse values of each block of the owned aggregates, in the order of
   * computation.
   */
  private final int[] targets;

  private final double[] outgoing;
  private final Contributions contributions;

  /** The offset in the coarse values of each block that another rank sends. */
  private final int[] receivedTargets;

  /** Rows of the product: where each starts, and its blocks' aggregates and values. */
  private record Rows(int[] starts, IntArrayList columns, DoubleArrayList values) {}

  /** Collective. */
  GalerkinProduct(BlockMatrix fine, Prolongation p) {
    this.fine = fine;
    this.p = p;
    size = fine.blockSize() * fine.blockSize();
    Ghosts aggregates = p.aggregates;
    int owned = aggregates.ownedCount();
    int all = owned + aggregates.ghostCount();
    restricted = new RowAccumulator(p.pattern.rows(), size);
    product = new RowAccumulator(all, size);

    Rows remote = computeRows(owned, all);
    outgoing = remote.values().toArray();
    contributions = contributionsOf(remote);
    long[] received = contributions.receivedLabels();
    Ghosts layout =
        aggregates.withGhostsAmong(
            LongStream.concat(
                    Arrays.stream(received),
                    IntStream.range(owned, all).mapToLong(aggregates::globalIndex))
                .toArray());
    int[] receivedBlocks = Arrays.stream(received).mapToInt(layout::localIndex).toArray();

    Rows own = computeRows(0, owned);
    int[] columnOf =
        IntStream.range(0, all).map(k -> layout.localIndex(aggregates.globalIndex(k))).toArray();
    int[] columns = own.columns().buffer;
    for (int k = 0; k < own.columns().size(); k++) {
      columns[k] = columnOf[columns[k]];
    }
    coarse =
        new BlockMatrix(
            layout, fine.blockSize(), Graph.ofRows(own.starts(), columns, receivedBlocks));
    targets = coarse.offsets(own.starts(), columns);
    receivedTargets =
        IntStream.range(0, received.length / 2)
            .map(k -> coarse.offset(receivedBlocks[2 * k], receivedBlocks[2 * k + 1]))
            .toArray();
    for (int k = 0; k < targets.length; k++) {
      SmallMatrices.addScaled(1, own.values().buffer, k * size, coarse.values(), targets[k], size);
    }
    contributions.start(outgoing);
    contributions.finish(coarse.values(), receivedTargets);
  }

  private Rows computeRows(int from, int to) {
    Rows rows = new Rows(new int[to - from + 1], new IntArrayList(), new DoubleArrayList());
    for (int aggregate = from; aggregate < to; aggregate++) {
      multiply(aggregate);
      rows.columns().add(product.columns(), 0, product.count());
      rows.values().add(product.blocks(), 0, product.count() * size);
      rows.starts()[aggregate - from + 1] = rows.columns().size();
    }
    return rows;
  }

  /** Labels each block of other ranks' aggregates with its global row and column. Collective. */
  private Contributions contributionsOf(Rows remote) {
    Ghosts aggregates = p.aggregates;
    int[] ranks = new int[remote.columns().size()];
    long[] labels = new long[2 * ranks.length];
    for (int ghost = 0; ghost < aggregates.ghostCount(); ghost++) {
      long row = aggregates.globalIndex(aggregates.ownedCount() + ghost);
      for (int k = remote.starts()[ghost]; k < remote.starts()[ghost + 1]; k++) {
        ranks[k] = aggregates.owner(row);
        labels[2 * k] = row;
        labels[2 * k + 1] = aggregates.globalIndex(remote.columns().get(k));
      }
    }
    return new Contributions(aggregates, ranks, labels, size);
  }

  /** Recomputes the coarse values from the current fine ones. Collective. */
  void update() {
    int owned = p.aggregates.ownedCount();
    for (int aggregate = owned, next = 0; aggregate < p.transpose.rows(); aggregate++) {
      multiply(aggregate);
      System.arraycopy(product.blocks(), 0, outgoing, next, product.count() * size);
      next += product.count() * size;
    }
    contributions.start(outgoing);

    Arrays.fill(coarse.values(), 0);
    for (int aggregate = 0, next = 0; aggregate < owned; aggregate++) {
      multiply(aggregate);
      for (int k = 0; k < product.count(); k++) {
        SmallMatrices.addScaled(
            1, product.blocks(), k * size, coarse.values(), targets[next++], size);
      }
    }
    contributions.finish(coarse.values(), receivedTargets);
  }

  /** Computes one row of P^T A, and from it that row of P^T A P. */
  private void multiply(int aggregate) {
    restricted.clear();
    for (int m = p.transpose.starts()[aggregate]; m < p.transpose.starts()[aggregate + 1]; m++) {
      fine.addRowTo(restricted, p.transpose.columns()[m], p.transposeWeights[m]);
    }
    product.clear();
    product.addProduct(restricted, p.pattern, p.weights);
  }
}
