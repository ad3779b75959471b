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

  /** The column of each block, in the order in which they first came. */
  public int[] columns() {
    return columns;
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
    // Local copies stay in registers.
    int[] entries = this.entries;
    int[] columns = this.columns;
    double[] blocks = this.blocks;
    int base = this.base;
    int count = this.count;
    for (int k = from; k < to; k++) {
      int column = firstColumn + sources[k];
      int index = indexOf(entries[column] - base, count);
      count = Math.max(count, index + 1);
      entries[column] = base + index;
      columns[index] = column;
      SmallMatrices.addScaled(factor, values, (firstBlock + k) * size, blocks, index * size, size);
    }
    this.count = count;
  }

  /** Adds the product of another row and a sparse matrix of scalars. */
  public void addProduct(RowAccumulator row, Graph pattern, float[] weights) {
    int[] starts = pattern.starts();
    int[] sources = pattern.columns();
    int most = 0;
    for (int j = 0; j < row.count; j++) {
      most += starts[row.columns[j] + 1] - starts[row.columns[j]];
    }
    makeRoom(most);
    int[] entries = this.entries;
    int[] columns = this.columns;
    double[] blocks = this.blocks;
    int base = this.base;
    int count = this.count;
    for (int j = 0; j < row.count; j++) {
      for (int k = starts[row.columns[j]], end = starts[row.columns[j] + 1]; k < end; k++) {
        int column = sources[k];
        int index = indexOf(entries[column] - base, count);
        count = Math.max(count, index + 1);
        entries[column] = base + index;
        columns[index] = column;
        SmallMatrices.addScaled(weights[k], row.blocks, j * size, blocks, index * size, size);
      }
    }
    this.count = count;
  }

  /**
   * The index that a column has, or the next one if that is negative. It has no branch, since a new
   * column cannot be predicted.
   */
  private static int indexOf(int known, int next) {
    int isNew = known >> 31;
    return (known & ~isNew) | (next & isNew);
  }

  private void makeRoom(int more) {
    if (count + more > columns.length) {
      columns = Arrays.copyOf(columns, 2 * (count + more));
      blocks = Arrays.copyOf(blocks, columns.length * size);
    }
  }
}
