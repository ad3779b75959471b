package traceflow.linalg.ilu;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.Preconditioner;

/**
 * Incomplete LU factorization with a drop tolerance, ILUT (Saad 2003, section 10.4), of the columns
 * that a rank owns in its own rows of a scalar matrix: M = (I + L) D (I + U).
 *
 * <p>The matrix of a very flat tetrahedron or pyramid has large entries that nearly cancel, so
 * ILU(0) drops what matters and becomes unstable. This keeps all fill that is above the tolerance
 * once the rows and the columns are scaled to a largest entry of 1. It allocates only to grow.
 */
public final class Ilut implements Preconditioner {
  private final BlockMatrix matrix;
  private final IlutSettings settings;
  private final int rows;
  private final long maxEntries;
  private final int[] starts;
  private final int[] diagonals;

  /** As in {@link ScalarIlu0}: L D below the diagonal, D^-1 on it, and U above it. */
  private final IntArrayList columns = new IntArrayList();

  private final DoubleArrayList factors = new DoubleArrayList();

  /** The reciprocal of each column's largest weighted entry. */
  private final double[] columnScales;

  /** The row being eliminated, by column, and the last row that each column has occurred in. */
  private final double[] work;

  private final int[] lastRows;

  /** That row's columns below the diagonal that are still to be eliminated, and those above it. */
  private final IntHeap lower;

  private final IntArrayList upper = new IntArrayList();

  private double tolerance;

  /** Since the last update. */
  private int applications;

  public Ilut(BlockMatrix matrix, IlutSettings settings) {
    this.matrix = matrix;
    this.settings = settings;
    rows = matrix.rows();
    tolerance = settings.dropTolerance();
    maxEntries =
        Math.max(
            settings.entriesAlwaysAllowed(),
            (long) (settings.maxFillRatio() * matrix.ownedPattern().columns().length));
    starts = new int[rows + 1];
    diagonals = new int[rows];
    columnScales = new double[rows];
    work = new double[rows];
    lastRows = new int[rows];
    lower = new IntHeap(rows);
  }

  @Override
  public BlockMatrix matrix() {
    return matrix;
  }

  /**
   * Factors that would outgrow their limit are computed again, with a higher tolerance from then
   * on.
   */
  @Override
  public boolean update() {
    if (applications > 0
        && applications <= settings.fewApplications()
        && tolerance < settings.dropTolerance()) {
      tolerance *= settings.loosening();
    }
    applications = 0;
    scaleColumns();
    for (int row = 0; row < rows; row++) {
      if (row == 0) {
        columns.elementsCount = 0;
        factors.elementsCount = 0;
        Arrays.fill(lastRows, -1);
      }
      if (!eliminate(row)) {
        return false;
      }
      if (columns.size() > maxEntries) {
        tolerance *= 3;
        row = -1;
      }
    }
    return true;
  }

  @Override
  public boolean reusesSetUp() {
    return true;
  }

  @Override
  public boolean rebuild() {
    tolerance = Math.max(settings.leastTolerance(), settings.tightening() * tolerance);
    return update();
  }

  private void scaleColumns() {
    Graph pattern = matrix.ownedPattern();
    Arrays.fill(columnScales, 0);
    for (int row = 0; row < rows; row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        int column = pattern.columns()[k];
        columnScales[column] =
            Math.max(columnScales[column], Math.abs(matrix.weights()[row] * matrix.values()[k]));
      }
    }
    for (int column = 0; column < rows; column++) {
      columnScales[column] = 1 / columnScales[column];
    }
  }

  private boolean eliminate(int row) {
    Graph pattern = matrix.ownedPattern();
    upper.elementsCount = 0;
    lastRows[row] = row;
    work[row] = 0;
    for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
      if (matrix.values()[k] != 0) {
        add(row, pattern.columns()[k], matrix.values()[k]);
      }
    }
    double least = tolerance * Math.abs(work[row]) * columnScales[row];
    while (!lower.isEmpty()) {
      int pivot = lower.removeLeast();
      double entry = work[pivot];
      if (Math.abs(entry) * columnScales[pivot] > least) {
        columns.add(pivot);
        factors.add(entry);
        for (int u = diagonals[pivot] + 1; u < starts[pivot + 1]; u++) {
          add(row, columns.buffer[u], -entry * factors.buffer[u]);
        }
      }
    }
    double inverse = 1 / work[row];
    diagonals[row] = columns.size();
    columns.add(row);
    factors.add(inverse);
    for (int k = 0; k < upper.size(); k++) {
      int column = upper.get(k);
      if (Math.abs(work[column]) * columnScales[column] > least) {
        columns.add(column);
        factors.add(inverse * work[column]);
      }
    }
    starts[row + 1] = columns.size();
    return Double.isFinite(inverse) && inverse != 0;
  }

  private void add(int row, int column, double value) {
    if (lastRows[column] == row) {
      work[column] += value;
      return;
    }
    lastRows[column] = row;
    work[column] = value;
    if (column < row) {
      lower.add(column);
    } else {
      upper.add(column);
    }
  }

  @Override
  public void apply(double[] r, double[] z) {
    applications++;
    ScalarIlu0.forward(starts, columns.buffer, diagonals, factors.buffer, r, z);
    ScalarIlu0.backward(starts, columns.buffer, diagonals, factors.buffer, z);
  }

  @Override
  public boolean appliesInPlace() {
    return true;
  }

  @Override
  public long blocks() {
    return columns.size();
  }

  @Override
  public String describe() {
    return "ilut";
  }
}
