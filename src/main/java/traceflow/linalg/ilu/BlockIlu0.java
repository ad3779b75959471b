package traceflow.linalg.ilu;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.SmallMatrices;

/**
 * Block ILU(0), stored as M = D (I + L) (I + U).
 *
 * <p>On the owned columns, M differs from A only by the fill that was dropped. On triangles that is
 * one block per row, where A has five. Where the fill is that small it is stored, and A M^-1 r = r
 * + (A - M) M^-1 r then replaces a product with A.
 */
final class BlockIlu0 extends Ilu0 {
  private final int chunkRows;
  private final int n;
  private final int[] lowerStarts;
  private final int[] upperStarts;
  private final BlockList lower;
  private final BlockList upper;
  private final double[] inverseDiagonal;

  /**
   * A - M on the owned columns, in the order in which the elimination produces its blocks; null if
   * it is too large to be worth storing.
   */
  private final @Nullable BlockList dropped;

  private int droppedCount;

  /** The row being eliminated. */
  private final double[] work;

  private final int[] pivots;

  /**
   * At the vector index of each column: its latest block in the pattern. One of an earlier row is
   * before this row's first, and counts as absent.
   */
  private final int[] positions;

  /** Collective. */
  BlockIlu0(BlockMatrix matrix, IluSettings settings) {
    super(matrix);
    chunkRows = settings.chunkRows();
    n = matrix.blockSize();
    positions = new int[matrix.length()];
    lowerStarts = new int[matrix.rows() + 1];
    upperStarts = new int[matrix.rows() + 1];
    lower = triangle(lowerStarts, true);
    upper = triangle(upperStarts, false);
    dropped = findFill(settings.maxFillRatio());
    inverseDiagonal = new double[matrix.rows() * n * n];
    work = new double[Math.max(1, matrix.ownedPattern().maxRowLength()) * n * n];
    pivots = new int[n];
  }

  private BlockList triangle(int[] starts, boolean below) {
    Graph pattern = matrix.ownedPattern();
    IntArrayList indices = new IntArrayList(pattern.columns().length);
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        if (below ? pattern.columns()[k] < row : pattern.columns()[k] > row) {
          indices.add(n * row, n * pattern.columns()[k]);
        }
      }
      starts[row + 1] = indices.size() / 2;
    }
    return new BlockList(n, indices, matrix.rows());
  }

  private @Nullable BlockList findFill(double maxFillRatio) {
    IntArrayList indices = new IntArrayList();
    double maxIndices = 2 * maxFillRatio * matrix.ownedPattern().columns().length;
    Arrays.fill(positions, -1);
    for (int row = 0; row < matrix.rows() && indices.size() <= maxIndices; row++) {
      int from = markColumns(row);
      for (int l = lowerStarts[row]; l < lowerStarts[row + 1]; l++) {
        int pivot = matrix.ownedPattern().columns()[from + l - lowerStarts[row]];
        for (int u = upperStarts[pivot]; u < upperStarts[pivot + 1]; u++) {
          int column = upper.indices()[2 * u + 1];
          if (positions[column] < from) {
            indices.add(n * row, column);
          }
        }
      }
    }
    // With stored fill, multiplyCorrected exchanges the correction, and otherwise z. So all
    // ranks must make the same choice.
    return matrix.comm().any(indices.size() > maxIndices)
        ? null
        : new BlockList(n, indices, matrix.rows());
  }

  @Override
  public boolean update() {
    droppedCount = 0;
    Arrays.fill(positions, -1);
    boolean nonsingular = true;
    for (int row = 0; row < matrix.rows() && nonsingular; row++) {
      nonsingular = eliminate(row);
    }
    return nonsingular;
  }

  /** Enters a row's columns in {@link #positions}, and returns its first block. */
  private int markColumns(int row) {
    Graph pattern = matrix.ownedPattern();
    for (int k = pattern.starts()[row], end = pattern.starts()[row + 1]; k < end; k++) {
      positions[n * pattern.columns()[k]] = k;
    }
    return pattern.starts()[row];
  }

  private boolean eliminate(int row) {
    int size = n * n;
    int[] columns = matrix.ownedPattern().columns();
    int from = markColumns(row);
    int count = matrix.ownedPattern().starts()[row + 1] - from;
    int diagonal = lowerStarts[row + 1] - lowerStarts[row];
    System.arraycopy(matrix.values(), from * size, work, 0, count * size);

    for (int k = 0; k < diagonal; k++) {
      int pivot = columns[from + k];
      // A_ij -= A_ik U_kj wherever the pattern has A_ij.
      for (int u = upperStarts[pivot], end = upperStarts[pivot + 1]; u < end; u++) {
        int j = positions[upper.indices()[2 * u + 1]] - from;
        if (j >= 0) {
          SmallMatrices.addProduct(-1, work, k * size, upper.values(), u * size, work, j * size, n);
        } else if (dropped != null) {
          SmallMatrices.setProduct(
              -1,
              work,
              k * size,
              upper.values(),
              u * size,
              dropped.values(),
              droppedCount++ * size,
              n);
        }
      }
    }

    boolean nonsingular = SmallMatrices.invert(work, diagonal * size, n, pivots);
    for (int k = 0; k < size; k++) {
      inverseDiagonal[row * size + k] = work[diagonal * size + k];
    }
    for (int k = 0, l = lowerStarts[row]; k < diagonal; k++, l++) {
      SmallMatrices.setProduct(
          1, work, diagonal * size, work, k * size, lower.values(), l * size, n);
    }
    for (int k = diagonal + 1, u = upperStarts[row]; k < count; k++, u++) {
      SmallMatrices.setProduct(
          1, work, diagonal * size, work, k * size, upper.values(), u * size, n);
    }
    return nonsingular;
  }

  @Override
  public void apply(double[] r, double[] z) {
    for (int from = 0; from < matrix.rows(); from += chunkRows) {
      int to = Math.min(matrix.rows(), from + chunkRows);

      if (n == 2) {
        scale2x2(from, to, inverseDiagonal, r, z);
      } else {
        scaleBlocks(from, to, r, z);
      }
      lower.addProduct(lowerStarts[from], lowerStarts[to], -1, z, z);
    }
    upper.sweepBackward(z);
  }

  @Override
  public void multiplyCorrected(double[] correction, double[] r, double[] z, double[] product) {
    if (dropped == null) {
      matrix.multiply(z, product);
      return;
    }
    matrix.startExchange(correction);
    System.arraycopy(r, 0, product, 0, matrix.length());
    dropped.addProduct(0, dropped.size(), 1, correction, product);
    matrix.addGhostProduct(product);
  }

  private static void scale2x2(int from, int to, double[] d, double[] r, double[] z) {
    for (int i = 2 * from; i < 2 * to; i += 2) {
      double r0 = r[i];
      double r1 = r[i + 1];
      z[i] = d[2 * i] * r0 + d[2 * i + 1] * r1;
      z[i + 1] = d[2 * i + 2] * r0 + d[2 * i + 3] * r1;
    }
  }

  private void scaleBlocks(int from, int to, double[] r, double[] z) {
    for (int row = from; row < to; row++) {
      for (int i = 0; i < n; i++) {
        work[i] = r[n * row + i];
        z[n * row + i] = 0;
      }
      SmallMatrices.addTimesVector(1, inverseDiagonal, row * n * n, work, 0, z, n * row, n);
    }
  }
}
