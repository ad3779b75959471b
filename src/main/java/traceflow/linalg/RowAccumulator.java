package traceflow.linalg;

import java.util.Arrays;

/**
 * A sparse accumulator: it sums blocks by column into one sparse row at a time, and allocates only
 * to grow.
 */
public final class RowAccumulator {
  private final int size;

  /**
   * The index of each column in the row. An element is valid only if {@link #columns} has that
   * column at that index, so this array never needs clearing.
   */
  private final int[] indices;

  private int[] columns = new int[16];
  private double[] blocks;
  private int count;

  /** For blocks of {@code size} numbers. */
  public RowAccumulator(int columnCount, int size) {
    this.size = size;
    indices = new int[columnCount];
    blocks = new double[columns.length * size];
  }

  /** The number of blocks in the row. */
  public int count() {
    return count;
  }

  /** The column of the k-th block. Blocks are in the order in which their columns first came. */
  public int column(int k) {
    return columns[k];
  }

  /** The values of the blocks, in an array that {@link #add} may replace. */
  public double[] blocks() {
    return blocks;
  }

  public void clear() {
    count = 0;
  }

  /** Adds a multiple of the block that starts at {@code source[offset]}. */
  public void add(int column, double factor, double[] source, int offset) {
    int index = indices[column];
    if (index >= count || columns[index] != column) {
      index = append(column);
    }
    SmallMatrices.addScaled(factor, source, offset, blocks, index * size, size);
  }

  private int append(int column) {
    if (count == columns.length) {
      columns = Arrays.copyOf(columns, 2 * count);
      blocks = Arrays.copyOf(blocks, 2 * count * size);
    }
    for (int k = 0; k < size; k++) {
      blocks[count * size + k] = 0;
    }
    columns[count] = column;
    indices[column] = count;
    return count++;
  }
}
