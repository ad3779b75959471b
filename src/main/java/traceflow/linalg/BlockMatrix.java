package traceflow.linalg;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import traceflow.comm.Communicator;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;

/**
 * One rank's rows of a sparse matrix of n x n blocks, in compressed row storage. The columns that
 * the rank owns are stored apart from the ghost columns, so that the product with them overlaps the
 * halo exchange.
 */
public final class BlockMatrix {
  private final Ghosts layout;
  private final int n;

  private final Graph ownedPattern;

  private final int[] interfaceRows;

  private final Graph ghostPattern;

  /** The blocks of {@link #ownedPattern}, then those of {@link #ghostPattern}, each row-major. */
  private final double[] values;

  private final float[] weights;

  private final BitSet hasGhostColumns = new BitSet();
  private final Halo halo;
  private final double[] ghostValues;

  /** Creates a matrix of zeros with a pattern in the local indices of a layout. Collective. */
  public BlockMatrix(Ghosts layout, int blockSize, Graph pattern) {
    this.layout = layout;
    n = blockSize;
    int rows = pattern.rows();
    int[] ownedStarts = new int[rows + 1];
    IntArrayList ownedColumns = new IntArrayList(pattern.columns().length);
    IntArrayList rowsWithGhosts = new IntArrayList();
    IntArrayList ghostStarts = IntArrayList.from(0);
    IntArrayList ghostColumns = new IntArrayList();
    for (int row = 0; row < rows; row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        int column = pattern.columns()[k];
        if (column < rows) {
          ownedColumns.add(column);
        } else {
          ghostColumns.add(column - rows);
        }
      }
      ownedStarts[row + 1] = ownedColumns.size();
      if (ghostColumns.size() > ghostStarts.get(rowsWithGhosts.size())) {
        rowsWithGhosts.add(row);
        hasGhostColumns.set(row);
        ghostStarts.add(ghostColumns.size());
      }
    }
    ownedPattern =
        ghostColumns.isEmpty() ? pattern : new Graph(ownedStarts, ownedColumns.toArray());
    interfaceRows = rowsWithGhosts.toArray();
    ghostPattern = new Graph(ghostStarts.toArray(), ghostColumns.toArray());
    values = new double[Math.multiplyExact(pattern.columns().length, n * n)];
    weights = new float[n * rows];
    Arrays.fill(weights, 1);
    halo = layout.halo(n);
    ghostValues = new double[n * layout.ghostCount()];
  }

  /**
   * Creates a matrix of zeros with the owned rows of a layout. Collective.
   *
   * @param blocks the global row and column of each block, as consecutive pairs in any order
   */
  public static BlockMatrix withBlocks(Ghosts rows, int blockSize, long[] blocks) {
    Ghosts layout = rows.withGhostsAmong(blocks);
    int[] pairs = new int[blocks.length];
    Arrays.setAll(pairs, k -> layout.localIndex(blocks[k]));
    return new BlockMatrix(
        layout, blockSize, Graph.ofEntries(layout.ownedCount(), pairs, pairs.length));
  }

  /** Receives the blocks of a matrix. */
  public interface BlockVisitor {
    /**
     * The indices are local, with the ghost columns after the owned ones. The block starts at
     * {@code offset} in the values.
     */
    void visit(int row, int column, int offset);
  }

  public Ghosts layout() {
    return layout;
  }

  public Communicator comm() {
    return layout.comm();
  }

  public int blockSize() {
    return n;
  }

  /** The number of block rows on this rank. */
  public int rows() {
    return ownedPattern.rows();
  }

  /** The length of this rank's part of a vector. */
  public int length() {
    return n * rows();
  }

  /** The number of blocks on this rank. */
  public long blocks() {
    return values.length / (n * n);
  }

  /** The entries, for assembly in place. */
  public double[] values() {
    return values;
  }

  /**
   * The weights w of the residual norm sqrt(sum (w_i r_i)^2). They are 1 until the caller changes
   * them in this array.
   */
  public float[] weights() {
    return weights;
  }

  /** The pattern of the owned columns, which is this rank's diagonal block of the matrix. */
  public Graph ownedPattern() {
    return ownedPattern;
  }

  /** The rows that have ghost columns, in ascending order. */
  public int[] interfaceRows() {
    return interfaceRows;
  }

  /** The ghost columns of each of the {@link #interfaceRows}, numbered from the first ghost. */
  public Graph ghostPattern() {
    return ghostPattern;
  }

  /** The global row and column of each block, as consecutive pairs in the order of the values. */
  public long[] globalPattern() {
    long[] pairs = new long[Math.toIntExact(2 * blocks())];
    forEachBlock(
        (row, column, offset) -> {
          int block = offset / (n * n);
          pairs[2 * block] = layout.globalIndex(row);
          pairs[2 * block + 1] = layout.globalIndex(column);
        });
    return pairs;
  }

  /** The index in {@link #values} at which a block starts. The pattern must contain the block. */
  public int offset(int row, int column) {
    int position =
        column < rows()
            ? ownedPattern.position(row, column)
            : ownedPattern.columns().length
                + ghostPattern.position(Arrays.binarySearch(interfaceRows, row), column - rows());
    return position * n * n;
  }

  /**
   * The {@link #offset} of each block in some rows, which start at {@code starts} in the columns.
   */
  public int[] offsets(int[] starts, int[] columns) {
    int[] offsets = new int[starts[starts.length - 1]];
    int[] positions = new int[rows()];
    for (int row = 0; row < starts.length - 1; row++) {
      for (int k = ownedPattern.starts()[row]; k < ownedPattern.starts()[row + 1]; k++) {
        positions[ownedPattern.columns()[k]] = k;
      }
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        offsets[k] = columns[k] < rows() ? positions[columns[k]] * n * n : offset(row, columns[k]);
      }
    }
    return offsets;
  }

  /** Sets the block rows [from, to) to zero. */
  public void clearRows(int from, int to) {
    int size = n * n;
    Arrays.fill(values, ownedPattern.starts()[from] * size, ownedPattern.starts()[to] * size, 0);
    int first = ownedPattern.columns().length;
    Arrays.fill(
        values,
        (first + ghostBlocksBefore(from)) * size,
        (first + ghostBlocksBefore(to)) * size,
        0);
  }

  /** The number of blocks in ghost columns that lie in the rows before this one. */
  private int ghostBlocksBefore(int row) {
    int found = Arrays.binarySearch(interfaceRows, row);
    return ghostPattern.starts()[found < 0 ? -found - 1 : found];
  }

  /**
   * Zeroes the i-th equation of a block row except for its diagonal entry, which becomes 1 if it is
   * zero.
   */
  public void isolate(int row, int i) {
    int diagonal = offset(row, row) + i * n + i;
    double entry = values[diagonal];
    subtractEquation(row, i, i);
    values[diagonal] = entry == 0 ? 1 : entry;
  }

  /** Subtracts the j-th equation of a block row from its i-th. */
  public void subtractEquation(int row, int i, int j) {
    subtractEquation(ownedPattern.starts()[row], ownedPattern.starts()[row + 1], i, j);
    if (hasGhostColumns.get(row)) {
      int index = Arrays.binarySearch(interfaceRows, row);
      int first = ownedPattern.columns().length;
      subtractEquation(
          first + ghostPattern.starts()[index], first + ghostPattern.starts()[index + 1], i, j);
    }
  }

  private void subtractEquation(int fromBlock, int toBlock, int i, int j) {
    for (int k = fromBlock; k < toBlock; k++) {
      SmallMatrices.addScaled(-1, values, (k * n + j) * n, values, (k * n + i) * n, n);
    }
  }

  public void forEachBlock(BlockVisitor visitor) {
    for (int row = 0; row < rows(); row++) {
      forEachBlockIn(row, visitor);
    }
  }

  public void forEachBlockIn(int row, BlockVisitor visitor) {
    for (int k = ownedPattern.starts()[row]; k < ownedPattern.starts()[row + 1]; k++) {
      visitor.visit(row, ownedPattern.columns()[k], k * n * n);
    }
    if (hasGhostColumns.get(row)) {
      int index = Arrays.binarySearch(interfaceRows, row);
      for (int k = ghostPattern.starts()[index]; k < ghostPattern.starts()[index + 1]; k++) {
        visitor.visit(
            row, rows() + ghostPattern.columns()[k], (ownedPattern.columns().length + k) * n * n);
      }
    }
  }

  /** Adds a multiple of one block row to an accumulator. */
  public void addRowTo(RowAccumulator sum, int row, double factor) {
    sum.addRow(factor, ownedPattern, row, 0, values, 0);
    if (hasGhostColumns.get(row)) {
      sum.addRow(
          factor,
          ghostPattern,
          Arrays.binarySearch(interfaceRows, row),
          rows(),
          values,
          ownedPattern.columns().length);
    }
  }

  /** r = b - A x. Collective. */
  public void residual(double[] b, double[] x, double[] r) {
    multiply(x, r);
    subtractFrom(b, r);
  }

  /** y = b - y. */
  public void subtractFrom(double[] b, double[] y) {
    for (int i = 0, length = length(); i < length; i++) {
      y[i] = b[i] - y[i];
    }
  }

  /** y = A x. Collective. */
  public void multiply(double[] x, double[] y) {
    startExchange(x);
    if (n == 1) {
      multiplyScalars(ownedPattern.starts(), ownedPattern.columns(), values, x, y);
    } else if (n == 2) {
      multiply2x2(ownedPattern.starts(), ownedPattern.columns(), values, x, y);
    } else {
      multiplyBlocks(x, y);
    }
    addGhostProduct(y);
  }

  /** Starts the halo exchange of x for {@link #addGhostProduct}. Collective. */
  public void startExchange(double[] x) {
    halo.start(x);
  }

  /** Finishes the halo exchange of x, and adds the ghost columns' part of A x to y. Collective. */
  public void addGhostProduct(double[] y) {
    halo.finish(ghostValues, 0);
    int first = ownedPattern.columns().length;
    for (int r = 0; r < interfaceRows.length; r++) {
      for (int k = ghostPattern.starts()[r]; k < ghostPattern.starts()[r + 1]; k++) {
        int ghost = n * ghostPattern.columns()[k];
        SmallMatrices.addTimesVector(
            1, values, (first + k) * n * n, ghostValues, ghost, y, n * interfaceRows[r], n);
      }
    }
  }

  private static void multiplyScalars(
      int[] starts, int[] columns, double[] a, double[] x, double[] y) {
    int k = 0;
    for (int row = 0; row < starts.length - 1; row++) {
      double sum = 0;
      for (int end = starts[row + 1]; k < end; k++) {
        sum += a[k] * x[columns[k]];
      }
      y[row] = sum;
    }
  }

  private static void multiply2x2(int[] starts, int[] columns, double[] a, double[] x, double[] y) {
    int k = 0;
    for (int row = 0; row < starts.length - 1; row++) {
      double y0 = 0;
      double y1 = 0;
      for (int end = starts[row + 1]; k < end; k++) {
        int column = 2 * columns[k];
        double x0 = x[column];
        double x1 = x[column + 1];
        y0 += a[4 * k] * x0 + a[4 * k + 1] * x1;
        y1 += a[4 * k + 2] * x0 + a[4 * k + 3] * x1;
      }
      y[2 * row] = y0;
      y[2 * row + 1] = y1;
    }
  }

  private void multiplyBlocks(double[] x, double[] y) {
    Arrays.fill(y, 0, length(), 0);
    for (int row = 0; row < rows(); row++) {
      for (int k = ownedPattern.starts()[row]; k < ownedPattern.starts()[row + 1]; k++) {
        SmallMatrices.addTimesVector(
            1, values, k * n * n, x, n * ownedPattern.columns()[k], y, n * row, n);
      }
    }
  }
}
