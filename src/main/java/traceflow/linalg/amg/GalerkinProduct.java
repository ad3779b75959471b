package traceflow.linalg.amg;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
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

  /**
   * P^T for the owned rows of P, in compressed rows: each aggregate's fine rows and their weights.
   */
  private final int[] memberStarts;

  private final int[] members;
  private final float[] memberWeights;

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

  /** Collective. */
  GalerkinProduct(BlockMatrix fine, Prolongation p) {
    this.fine = fine;
    this.p = p;
    size = fine.blockSize() * fine.blockSize();
    Ghosts aggregates = p.aggregates;
    int owned = aggregates.ownedCount();
    int all = owned + aggregates.ghostCount();
    memberStarts = new int[all + 1];
    members = new int[p.pattern.starts()[fine.rows()]];
    memberWeights = new float[members.length];
    transpose();
    restricted = new RowAccumulator(p.pattern.rows(), size);
    product = new RowAccumulator(all, size);

    // The global row and column of each owned coarse block: first those computed here, and
    // then those received.
    LongArrayList blocks = new LongArrayList();
    DoubleArrayList values = new DoubleArrayList();
    findBlocks(0, owned, blocks, values);
    int computed = blocks.size() / 2;
    LongArrayList remote = new LongArrayList();
    DoubleArrayList remoteValues = new DoubleArrayList();
    findBlocks(owned, all, remote, remoteValues);
    int[] ranks =
        IntStream.range(0, remote.size() / 2)
            .map(k -> aggregates.owner(remote.get(2 * k)))
            .toArray();
    contributions = new Contributions(aggregates, ranks, remote.toArray(), size);
    blocks.add(contributions.receivedLabels());

    coarse = BlockMatrix.withBlocks(aggregates, fine.blockSize(), blocks.toArray());
    Ghosts layout = coarse.layout();
    int[] offsets = new int[blocks.size() / 2];
    Arrays.setAll(
        offsets,
        k ->
            coarse.offset(
                layout.localIndex(blocks.get(2 * k)), layout.localIndex(blocks.get(2 * k + 1))));
    targets = Arrays.copyOf(offsets, computed);
    receivedTargets = Arrays.copyOfRange(offsets, computed, offsets.length);
    outgoing = remoteValues.toArray();
    for (int k = 0; k < computed; k++) {
      System.arraycopy(values.buffer, k * size, coarse.values(), targets[k], size);
    }
    contributions.start(outgoing);
    contributions.finish(coarse.values(), receivedTargets);
  }

  private void transpose() {
    int[] columns = p.pattern.columns();
    for (int k = 0; k < members.length; k++) {
      memberStarts[columns[k] + 1]++;
    }
    Graph.accumulate(memberStarts);
    int[] next = memberStarts.clone();
    for (int row = 0; row < fine.rows(); row++) {
      for (int k = p.pattern.starts()[row]; k < p.pattern.starts()[row + 1]; k++) {
        members[next[columns[k]]] = row;
        memberWeights[next[columns[k]]++] = p.weights[k];
      }
    }
  }

  private void findBlocks(int from, int to, LongArrayList blocks, DoubleArrayList values) {
    for (int aggregate = from; aggregate < to; aggregate++) {
      multiply(aggregate);
      for (int k = 0; k < product.count(); k++) {
        blocks.add(
            p.aggregates.globalIndex(aggregate), p.aggregates.globalIndex(product.column(k)));
      }
      values.add(product.blocks(), 0, product.count() * size);
    }
  }

  /** Recomputes the coarse values from the current fine ones. Collective. */
  void update() {
    int owned = p.aggregates.ownedCount();
    for (int aggregate = owned, next = 0; aggregate < memberStarts.length - 1; aggregate++) {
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
    for (int m = memberStarts[aggregate]; m < memberStarts[aggregate + 1]; m++) {
      fine.addRowTo(restricted, members[m], memberWeights[m]);
    }
    product.clear();
    product.addProduct(restricted, p.pattern, p.weights);
  }
}
