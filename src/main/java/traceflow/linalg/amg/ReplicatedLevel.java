package traceflow.linalg.amg;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.BlockMatrix;

/**
 * A small coarse level that is copied whole to every rank. Each rank then solves it and all coarser
 * levels redundantly, without further messages.
 */
final class ReplicatedLevel implements Level {
  private final BlockMatrix part;
  private final BlockMatrix whole;
  private final Level levels;

  /** For each block of this rank's part, its offset in the values of the whole matrix. */
  private final int[] targets;

  private final int first;
  private final double[] wholeResidual;
  private final double[] wholeCorrection;

  /** Collective. */
  ReplicatedLevel(BlockMatrix part, LevelFactory factory) {
    this.part = part;
    Communicator comm = part.comm();
    long[] blocks = part.globalPattern();
    Ghosts alone = Ghosts.alone(part.layout().globalCount());
    whole =
        BlockMatrix.withBlocks(
            alone, part.blockSize(), MessageBuffers.join(comm.allGather(blocks)));
    targets = new int[blocks.length / 2];
    Arrays.setAll(targets, k -> whole.offset((int) blocks[2 * k], (int) blocks[2 * k + 1]));
    first = (int) comm.offsets(part.length())[comm.rank()];
    wholeResidual = new double[whole.length()];
    wholeCorrection = new double[whole.length()];
    gatherValues();
    levels = factory.levelFor(whole);
  }

  /**
   * Gathers the values on every rank. Each rank fills in its own blocks and leaves the others zero,
   * so a global sum does this, and unlike a gather it allocates nothing.
   */
  private void gatherValues() {
    int size = part.blockSize() * part.blockSize();
    Arrays.fill(whole.values(), 0);
    for (int k = 0; k < targets.length; k++) {
      System.arraycopy(part.values(), k * size, whole.values(), targets[k], size);
    }
    part.comm().allReduce(whole.values(), whole.values().length, Reduction.SUM);
  }

  @Override
  public void updateCoarseMatrices() {
    gatherValues();
    levels.updateCoarseMatrices();
  }

  @Override
  public long blocks() {
    return levels.blocks();
  }

  @Override
  public boolean factor() {
    return levels.factor();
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
