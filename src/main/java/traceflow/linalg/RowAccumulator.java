package traceflow.linalg;

import java.util.Arrays;

/**
 * A sparse accumulator: it sums blocks by column into one sparse row at a time, and allocates only
 * to grow.
 */
public final class RowAccumulator {
  /** The numbering of the entries starts again here, well before it could overflow. */
  private static final int LAST_BASE = 1 << 30;

  private final int size;

  /**
   * By column: its latest entry. Entries are numbered through all rows, and those of the present
   * row start at {@link #base}, so this array needs no clearing between rows.
   */
  private final int[] entries;

  private int base = 1;
  private int[] columns = new int[16];
  private double[] blocks;
  private int count;

  /** For blocks of {@code size} numbers. */
  public RowAccumulator(int columnCount, int size) {
    this.size = size;
    entries = new int[columnCount];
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

  /** The values of the blocks, in an array that an addition may replace. */
  public double[] blocks() {
    return blocks;
  }

  public void clear() {
    Arrays.fill(blocks, 0, count * size, 0);
    base += count;
    count = 0;
    if (base > LAST_BASE) {
      Arrays.fill(entries, 0);
      base = 1;
    }
  }

  /**
   * Adds a multiple of a row of a sparse matrix, whose columns count from {@code firstColumn} and
   * whose blocks from {@code firstBlock}.
   */
  void addRow(
      double factor, Graph pattern, int row, int firstColumn, double[] values, int firstBlock) {
    int from = pattern.starts()[row];
    int to = pattern.starts()[row + 1];
    int[] sources = pattern.columns();
    makeRoom(to - from);
    for (int k = from; k < to; k++) {
      SmallMatrices.addScaled(
          factor,
          values,
          (firstBlock + k) * size,
          blocks,
          find(firstColumn + sources[k]) * size,
          size);
    }
  }

  /** Adds the product of another row and a sparse matrix of scalars. */
  public void addProduct(RowAccumulator row, Graph pattern, float[] weights) {
    int[] starts = pattern.starts();
    int[] sources = pattern.columns();
    for (int j = 0; j < row.count; j++) {
      int from = starts[row.columns[j]];
      int to = starts[row.columns[j] + 1];
      makeRoom(to - from);
      for (int k = from; k < to; k++) {
        SmallMatrices.addScaled(
            weights[k], row.blocks, j * size, blocks, find(sources[k]) * size, size);
      }
    }
  }

  /** A column's index in the row. It has no branch, since a new column cannot be predicted. */
  private int find(int column) {
    int index = entries[column] - base;
    int isNew = index >>> 31;
    index += isNew * (count - index);
    count += isNew;
    entries[column] = base + index;
    columns[index] = column;
    return index;
  }

  private void makeRoom(int more) {
    if (count + more > columns.length) {
      columns = Arrays.copyOf(columns, 2 * (count + more));
      blocks = Arrays.copyOf(blocks, columns.length * size);
    }
  }
}
