package traceflow.linalg;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import traceflow.comm.Communicator;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;

/**
 * One rank's rows of a sparse matrix of n x n blocks. The diagonal block, whose columns the rank
 * owns, is stored apart from the rest, so that its product runs while the ghosts are on their way.
 */
public final class BlockMatrix {
  public final Ghosts layout;
  public final int n;

  /** The diagonal block. */
  public final Graph own;

  /** The rows that reach other ranks, and their ghost columns, counted from the first ghost. */
  public final int[] borderRows;

  public final Graph border;

  /** The blocks, each row by row: those of {@link #own}, then those of {@link #border}. */
  public final double[] values;

  /** What each entry of a residual counts for in its norm. */
  public final float[] weights;

  private final BitSet reachesGhosts = new BitSet();
  private final Halo halo;
  private final double[] ghostValues;

  /** A matrix of zeros. Collective. */
  public BlockMatrix(Ghosts layout, int blockSize, Graph pattern) {
    this.layout = layout;
    n = blockSize;
    int rows = pattern.rows();
    int[] ownStarts = new int[rows + 1];
    IntArrayList ownColumns = new IntArrayList(pattern.columns().length);
    IntArrayList reaching = new IntArrayList();
    IntArrayList borderStarts = IntArrayList.from(0);
    IntArrayList borderColumns = new IntArrayList();
    for (int row = 0; row < rows; row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        int column = pattern.columns()[k];
        if (column < rows) {
          ownColumns.add(column);
        } else {
          borderColumns.add(column - rows);
        }
      }
      ownStarts[row + 1] = ownColumns.size();
      if (borderColumns.size() > borderStarts.get(reaching.size())) {
        reaching.add(row);
        reachesGhosts.set(row);
        borderStarts.add(borderColumns.size());
      }
    }
    own = new Graph(ownStarts, ownColumns.toArray());
    borderRows = reaching.toArray();
    border = new Graph(borderStarts.toArray(), borderColumns.toArray());
    values = new double[Math.multiplyExact(pattern.columns().length, n * n)];
    weights = new float[n * rows];
    Arrays.fill(weights, 1);
    halo = layout.halo(n);
    ghostValues = new double[n * layout.ghostCount()];
  }

  /**
   * A matrix of zeros with the owned rows of a layout. Collective.
   *
   * @param blocks pairs of a global row and column, in any order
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
    /** The column is local, so ghosts follow the owned ones; the block starts at the offset. */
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

  /** The block rows on this rank. */
  public int rows() {
    return own.rows();
  }

  /** The length of this rank's part of a vector. */
  public int length() {
    return n * rows();
  }

  /** The blocks on this rank. */
  public long blocks() {
    return values.length / (n * n);
  }

  /** The entries, for assembly in place. */
  public double[] values() {
    return values;
  }

  /** The factor on each entry of a residual in its Euclidean norm; 1 until it is set here. */
  public float[] weights() {
    return weights;
  }

  /** Where a block of the pattern starts in {@link #values}. */
  public int offset(int row, int column) {
    int position =
        column < rows()
            ? own.position(row, column)
            : own.columns().length
                + border.position(Arrays.binarySearch(borderRows, row), column - rows());
    return position * n * n;
  }

  /** Sets a run of block rows to zero. */
  public void clearRows(int from, int to) {
    int size = n * n;
    Arrays.fill(values, own.starts()[from] * size, own.starts()[to] * size, 0);
    int first = own.columns().length;
    Arrays.fill(values, (first + borderStart(from)) * size, (first + borderStart(to)) * size, 0);
  }

  /** The blocks of the border that lie in the rows before this one. */
  private int borderStart(int row) {
    int found = Arrays.binarySearch(borderRows, row);
    return border.starts()[found < 0 ? -found - 1 : found];
  }

  /** Leaves only the diagonal entry in the i-th equation of a block row. */
  public void isolate(int row, int i) {
    int diagonal = offset(row, row) + i * n + i;
    double kept = values[diagonal];
    subtractEquation(row, i, i);
    values[diagonal] = kept == 0 ? 1 : kept;
  }

  /** Subtracts the j-th equation of a block row from its i-th. */
  public void subtractEquation(int row, int i, int j) {
    subtractEquation(own.starts()[row], own.starts()[row + 1], i, j);
    if (reachesGhosts.get(row)) {
      int reaching = Arrays.binarySearch(borderRows, row);
      int first = own.columns().length;
      subtractEquation(
          first + border.starts()[reaching], first + border.starts()[reaching + 1], i, j);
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
    for (int k = own.starts()[row]; k < own.starts()[row + 1]; k++) {
      visitor.visit(row, own.columns()[k], k * n * n);
    }
    if (reachesGhosts.get(row)) {
      int reaching = Arrays.binarySearch(borderRows, row);
      for (int k = border.starts()[reaching]; k < border.starts()[reaching + 1]; k++) {
        visitor.visit(row, rows() + border.columns()[k], (own.columns().length + k) * n * n);
      }
    }
  }

  /** Adds a multiple of one block row to a sum. */
  public void addRowTo(RowAccumulator sum, int row, double factor) {
    for (int k = own.starts()[row]; k < own.starts()[row + 1]; k++) {
      sum.add(own.columns()[k], factor, values, k * n * n);
    }
    if (reachesGhosts.get(row)) {
      int reaching = Arrays.binarySearch(borderRows, row);
      for (int k = border.starts()[reaching]; k < border.starts()[reaching + 1]; k++) {
        sum.add(rows() + border.columns()[k], factor, values, (own.columns().length + k) * n * n);
      }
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
      multiplyScalars(own.starts(), own.columns(), values, x, y);
    } else if (n == 2) {
      multiplyPairs(own.starts(), own.columns(), values, x, y);
    } else {
      multiplyBlocks(x, y);
    }
    addGhostProduct(y);
  }

  /** Sends the entries of x that other ranks' rows need. Collective. */
  public void startExchange(double[] x) {
    halo.start(x);
  }

  /** Ends that exchange, and adds the product of the blocks off the diagonal block. Collective. */
  public void addGhostProduct(double[] y) {
    halo.finish(ghostValues, 0);
    int first = own.columns().length;
    for (int r = 0; r < borderRows.length; r++) {
      for (int k = border.starts()[r]; k < border.starts()[r + 1]; k++) {
        int ghost = n * border.columns()[k];
        SmallMatrices.addTimesVector(
            1, values, (first + k) * n * n, ghostValues, ghost, y, n * borderRows[r], n);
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

  private static void multiplyPairs(
      int[] starts, int[] columns, double[] a, double[] x, double[] y) {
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
      for (int k = own.starts()[row]; k < own.starts()[row + 1]; k++) {
        SmallMatrices.addTimesVector(1, values, k * n * n, x, n * own.columns()[k], y, n * row, n);
      }
    }
  }
}
