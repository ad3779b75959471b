package traceflow.linalg.direct;

import java.util.List;
import no.uib.cipr.matrix.BandLU;
import no.uib.cipr.matrix.BandMatrix;
import no.uib.cipr.matrix.DenseMatrix;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.linalg.Graph;

/**
 * The banded LU of MTJ (Matrix Toolkits Java), after reverse Cuthill-McKee ordering has reduced the
 * bandwidth.
 */
public final class BandedLu implements SparseLu {
  private final Graph pattern;
  private final int[] newIndices;
  private final BandMatrix band;
  private final BandLU factors;
  private final DenseMatrix vector;

  /**
   * Selects netlib-java's pure Java BLAS and LAPACK, so that it does not warn about missing native
   * libraries.
   */
  public static void selectJavaBackEnd() {
    for (String part : List.of("BLAS", "LAPACK")) {
      System.getProperties()
          .putIfAbsent("com.github.fommil.netlib." + part, "com.github.fommil.netlib.F2j" + part);
    }
  }

  public BandedLu(Graph pattern) {
    selectJavaBackEnd();
    this.pattern = pattern;
    newIndices = pattern.reverseCuthillMcKee();
    int width = 0;
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        width = Math.max(width, Math.abs(newIndices[row] - newIndices[pattern.columns()[k]]));
      }
    }
    // Pivoting doubles the upper bandwidth, and MTJ stores the factors apart from the matrix.
    double entries = (3.0 * width + 1) * pattern.rows();
    if (entries > Integer.MAX_VALUE
        || 2 * Double.BYTES * entries > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "banded LU would need %s GB for this mesh; install UMFPACK (Debian: libumfpack5), or choose an iterative solver.method"
              .formatted(Numbers.rounded(2 * Double.BYTES * entries / 1e9, 2)));
    }
    band = new BandMatrix(pattern.rows(), width, 2 * width);
    factors = new BandLU(pattern.rows(), width, width);
    vector = new DenseMatrix(pattern.rows(), 1);
  }

  @Override
  public String name() {
    return "banded";
  }

  @Override
  public boolean factor(double[] values) {
    band.zero();
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        band.set(newIndices[row], newIndices[pattern.columns()[k]], values[k]);
      }
    }
    return !factors.factor(band).isSingular();
  }

  @Override
  public void solve(double[] b, double[] x) {
    double[] data = vector.getData();
    for (int row = 0; row < newIndices.length; row++) {
      data[newIndices[row]] = b[row];
    }
    factors.solve(vector);
    for (int row = 0; row < newIndices.length; row++) {
      x[row] = data[newIndices[row]];
    }
  }
}
