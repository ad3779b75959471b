package traceflow.linalg;

import java.util.Arrays;

/** Sums blocks by column into one sparse row at a time, without allocating once it has grown. */
public final class RowAccumulator {
  private final int size;

  /** By column: its place in the row, if {@link #columns} agrees; so clearing costs nothing. */
  private final int[] places;

  public int[] columns = new int[16];
  public double[] blocks;
  public int count;

  /** For blocks of {@code size} numbers. */
  public RowAccumulator(int columnCount, int size) {
    this.size = size;
    places = new int[columnCount];
    blocks = new double[columns.length * size];
  }

  public void clear() {
    count = 0;
  }

  /** Adds a multiple of the block that starts at {@code source[offset]}. */
  public void add(int column, double factor, double[] source, int offset) {
    int place = places[column];
    if (place >= count || columns[place] != column) {
      place = append(column);
    }
    SmallMatrices.addScaled(factor, source, offset, blocks, place * size, size);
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
    places[column] = count;
    return count++;
  }
}
