package traceflow.linalg.ilu;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.SmallMatrices;

/**
 * Block ILU(0) of a rank's diagonal block, M = D (I + L) (I + U), which needs no communication.
 *
 * <p>M differs from that block only by the fill that was dropped: on triangles one block a row,
 * where A has five. Where the fill is that small it is kept, and A M^-1 r = r + (A - M) M^-1 r then
 * replaces a product with A.
 */
public final class Ilu0 implements Smoother {
  /** The rows that are scaled and swept together, while they are in the cache. */
  private static final int CHUNK = 1024;

  /** The most blocks of fill, for each block of A, that are cheaper than A. */
  private static final double USEFUL_FILL = 0.6;

  private final BlockMatrix matrix;
  private final int n;
  private final int[] lowerStarts;
  private final int[] upperStarts;
  private final BlockList lower;
  private final BlockList upper;
  private final double[] inverseDiagonal;

  /**
   * The own block of A - M, in the order in which elimination meets it; null if it is too large.
   */
  private final @Nullable BlockList dropped;

  private int droppedCount;

  /** The row being eliminated. */
  private final double[] work;

  private final int[] pivots;

  /** Collective. */
  public Ilu0(BlockMatrix matrix) {
    this.matrix = matrix;
    n = matrix.n;
    lowerStarts = new int[matrix.rows() + 1];
    upperStarts = new int[matrix.rows() + 1];
    lower = triangle(lowerStarts, true);
    upper = triangle(upperStarts, false);
    dropped = findFill();
    inverseDiagonal = new double[matrix.rows() * n * n];
    work = new double[Math.max(1, matrix.own.widestRow()) * n * n];
    pivots = new int[n];
  }

  private BlockList triangle(int[] starts, boolean below) {
    Graph pattern = matrix.own;
    IntArrayList places = new IntArrayList(pattern.columns().length);
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        if (below ? pattern.columns()[k] < row : pattern.columns()[k] > row) {
          places.add(n * row, n * pattern.columns()[k]);
        }
      }
      starts[row + 1] = places.size() / 2;
    }
    return new BlockList(n, places);
  }

  private @Nullable BlockList findFill() {
    IntArrayList places = new IntArrayList();
    double most = 2 * USEFUL_FILL * matrix.own.columns().length;
    for (int l = 0; l < lower.size() && places.size() <= most; l++) {
      int row = lower.places()[2 * l] / n;
      int pivot = lower.places()[2 * l + 1] / n;
      for (int u = upperStarts[pivot]; u < upperStarts[pivot + 1]; u++) {
        if (matrix.own.position(row, upper.places()[2 * u + 1] / n) < 0) {
          places.add(n * row, upper.places()[2 * u + 1]);
        }
      }
    } // The two ways exchange different vectors, so all ranks must take the same.
    return matrix.comm().any(places.size() > most) ? null : new BlockList(n, places);
  }

  @Override
  public long blocks() {
    return matrix.blocks();
  }

  @Override
  public boolean update() {
    droppedCount = 0;
    if (dropped != null) {
      Arrays.fill(dropped.values(), 0);
    }
    Arrays.fill(lower.values(), 0);
    Arrays.fill(upper.values(), 0);
    boolean regular = true;
    for (int row = 0; row < matrix.rows() && regular; row++) {
      regular = eliminate(row);
    }
    return regular;
  }

  private boolean eliminate(int row) {
    int size = n * n;
    int[] columns = matrix.own.columns();
    int from = matrix.own.starts()[row];
    int count = matrix.own.starts()[row + 1] - from;
    int diagonal = lowerStarts[row + 1] - lowerStarts[row];
    System.arraycopy(matrix.values, from * size, work, 0, count * size);
    for (int k = 0; k < diagonal; k++) {
      int pivot = columns[from + k];
      // A_ij -= A_ik U_kj wherever the pattern has A_ij; both rows are sorted.
      for (int u = upperStarts[pivot], j = k + 1; u < upperStarts[pivot + 1]; u++) {
        int column = upper.places()[2 * u + 1];
        while (j < count - 1 && n * columns[from + j] < column) {
          j++;
        }
        if (n * columns[from + j] == column) {
          SmallMatrices.addProduct(-1, work, k * size, upper.values(), u * size, work, j * size, n);
        } else if (dropped != null) {
          SmallMatrices.addProduct(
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
    int at = row * size;
    for (int k = 0; k < size; k++) {
      inverseDiagonal[at + k] = work[diagonal * size + k];
    }
    boolean regular = SmallMatrices.invert(inverseDiagonal, at, n, pivots);
    for (int k = 0, l = lowerStarts[row]; k < diagonal; k++, l++) {
      SmallMatrices.addProduct(1, inverseDiagonal, at, work, k * size, lower.values(), l * size, n);
    }
    for (int k = diagonal + 1, u = upperStarts[row]; k < count; k++, u++) {
      SmallMatrices.addProduct(1, inverseDiagonal, at, work, k * size, upper.values(), u * size, n);
    }
    return regular;
  }

  @Override
  public void apply(double[] r, double[] z) {
    for (int from = 0; from < matrix.rows(); from += CHUNK) {
      int to = Math.min(matrix.rows(), from + CHUNK);

      if (n == 2) {
        scalePairs(from, to, inverseDiagonal, r, z);
      } else {
        scaleBlocks(from, to, r, z);
      }
      lower.addProduct(lowerStarts[from], lowerStarts[to], -1, z, z);
    }
    upper.sweepBackward(z);
  }

  @Override
  public void multiplyAfter(double[] correction, double[] r, double[] z, double[] image) {
    if (dropped == null) {
      matrix.multiply(z, image);
      return;
    }
    matrix.startExchange(correction);
    System.arraycopy(r, 0, image, 0, matrix.length());
    dropped.addProduct(0, dropped.size(), 1, correction, image);
    matrix.addGhostProduct(image);
  }

  private static void scalePairs(int from, int to, double[] d, double[] r, double[] z) {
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
