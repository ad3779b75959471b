package traceflow.linalg.amg;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/** A small coarse level, copied whole to every rank. Each then goes on alone, with no messages. */
final class ReplicatedLevel implements Preconditioner {
  private final BlockMatrix part;
  private final BlockMatrix whole;
  private final Preconditioner levels;

  /** Where each of the part's blocks stands in the whole. */
  private final int[] targets;

  private final int first;
  private final double[] wholeResidual;
  private final double[] wholeCorrection;

  /** Collective. */
  ReplicatedLevel(BlockMatrix part) {
    this.part = part;
    Communicator comm = part.comm();
    int size = part.n * part.n;
    long[] blocks = new long[2 * part.values.length / size];
    part.forEachBlock(
        (row, column, offset) -> {
          blocks[2 * offset / size] = part.layout.globalIndex(row);
          blocks[2 * offset / size + 1] = part.layout.globalIndex(column);
        });
    Ghosts alone = Ghosts.alone(part.layout.globalCount());
    whole = BlockMatrix.withBlocks(alone, part.n, MessageBuffers.join(comm.allGather(blocks)));
    targets = new int[blocks.length / 2];
    Arrays.setAll(targets, k -> whole.offset((int) blocks[2 * k], (int) blocks[2 * k + 1]));
    first = (int) comm.offsets(part.length())[comm.rank()];
    wholeResidual = new double[whole.length()];
    wholeCorrection = new double[whole.length()];
    copyValues();
    levels = Amg.levelsFor(whole);
  }

  /** A sum of the parts, each among zeros, is a gather that allocates nothing. */
  private void copyValues() {
    int size = part.n * part.n;
    Arrays.fill(whole.values, 0);
    for (int k = 0; k < targets.length; k++) {
      System.arraycopy(part.values, k * size, whole.values, targets[k], size);
    }
    part.comm().allReduce(whole.values, whole.values.length, Reduction.SUM);
  }

  @Override
  public void updateCoarseMatrices() {
    copyValues();
    levels.updateCoarseMatrices();
  }

  @Override
  public long blocks() {
    return levels.blocks();
  }

  @Override
  public boolean update() {
    return levels.update();
  }

  @Override
  public void apply(double[] r, double[] z) {
    Arrays.fill(wholeResidual, 0);
    System.arraycopy(r, 0, wholeResidual, first, part.length());
    part.comm().allReduce(wholeResidual, wholeResidual.length, Reduction.SUM);
    levels.apply(wholeResidual, wholeCorrection);
    System.arraycopy(wholeCorrection, first, z, 0, part.length());
  }
}
