package traceflow.model;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.Lookup;

/**
 * Values given cell by cell, on the mesh before any refinement. The argument of {@link #at} has a
 * fourth entry after x, y and z: the cell's number in that mesh.
 *
 * <p>Each of the ranks that read the values keeps one block of them, and must {@link #fetch} those
 * of its cells. If one rank read them all, the instance never changes and any threads may use it.
 */
public final class CellValues implements Formula {
  private final Communicator comm;
  private final double[] block;
  private final long[] offsets;
  private final LongUnaryOperator indexOfCell;
  private final boolean hasZero;

  /** The sorted indices outside the block that were fetched last, and the bits of their values. */
  private long[] fetched = {};

  private long[] fetchedBits = {};

  /**
   * Collective.
   *
   * @param block this rank's values; the blocks follow each other in the order of the ranks
   * @param indexOfCell where a cell's value stands among those of all ranks
   */
  public CellValues(Communicator comm, double[] block, LongUnaryOperator indexOfCell) {
    this.comm = comm;
    this.block = block;
    this.indexOfCell = indexOfCell;
    offsets = comm.offsets(block.length);
    hasZero = comm.any(Arrays.stream(block).anyMatch(value -> value == 0));
  }

  /** Makes {@link #at} work for these cells, in place of those fetched before. Collective. */
  public void fetch(LongStream cells) {
    if (comm.size() == 1) {
      return;
    }
    long first = offsets[comm.rank()];
    long[] indices =
        cells
            .map(indexOfCell)
            .filter(k -> k < first || k >= first + block.length)
            .sorted()
            .toArray();
    fetched =
        IntStream.range(0, indices.length)
            .filter(k -> k == 0 || indices[k] != indices[k - 1])
            .mapToLong(k -> indices[k])
            .toArray();
    Lookup lookup = new Lookup(comm, fetched, index -> Block.owner(offsets, index));
    fetchedBits =
        lookup.reply(k -> Double.doubleToRawLongBits(block[(int) (lookup.received()[k] - first)]));
  }

  @Override
  public double at(double[] site, double time) {
    return of((long) site[3]);
  }

  /** The same values, with another place for each cell's. Collective. */
  public CellValues indexedBy(LongUnaryOperator index) {
    return new CellValues(comm, block, index);
  }

  /** The value of a cell that is in this rank's block, or has been fetched. */
  public double of(long cell) {
    long index = indexOfCell.applyAsLong(cell);
    long own = index - offsets[comm.rank()];
    return own >= 0 && own < block.length
        ? block[(int) own]
        : Double.longBitsToDouble(fetchedBits[Arrays.binarySearch(fetched, index)]);
  }

  /** Whether any cell on any rank has the value 0. */
  boolean hasZero() {
    return hasZero;
  }

  @Override
  public boolean dependsOnTime() {
    return false;
  }

  @Override
  public boolean dependsOnPlace() {
    return true;
  }
}
