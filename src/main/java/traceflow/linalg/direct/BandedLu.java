package traceflow.linalg.direct;

import java.util.List;
import no.uib.cipr.matrix.BandLU;
import no.uib.cipr.matrix.BandMatrix;
import no.uib.cipr.matrix.DenseMatrix;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.linalg.Graph;

/** MTJ's banded LU, after reverse Cuthill-McKee has narrowed the band. */
public final class BandedLu implements SparseLu {
  private final Graph pattern;
  private final int[] places;
  private final BandMatrix band;
  private final BandLU factors;
  private final DenseMatrix vector;

  /** Without this, netlib-java warns about the native libraries that it cannot find. */
  public static void selectJavaBackEnd() {
    for (String part : List.of("BLAS", "LAPACK")) {
      System.getProperties()
          .putIfAbsent("com.github.fommil.netlib." + part, "com.github.fommil.netlib.F2j" + part);
    }
  }

  BandedLu(Graph pattern) {
    selectJavaBackEnd();
    this.pattern = pattern;
    places = pattern.bandOrder();
    int width = 0;
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        width = Math.max(width, Math.abs(places[row] - places[pattern.columns()[k]]));
      }
    }
    // Pivoting doubles the upper band, and MTJ keeps a second copy of the whole.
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
  public boolean factor(double[] values) {
    band.zero();
    for (int row = 0; row < pattern.rows(); row++) {
      for (int k = pattern.starts()[row]; k < pattern.starts()[row + 1]; k++) {
        band.set(places[row], places[pattern.columns()[k]], values[k]);
      }
    }
    return !factors.factor(band).isSingular();
  }

  @Override
  public void solve(double[] b, double[] x) {
    double[] data = vector.getData();
    for (int row = 0; row < places.length; row++) {
      data[places[row]] = b[row];
    }
    factors.solve(vector);
    for (int row = 0; row < places.length; row++) {
      x[row] = data[places[row]];
    }
  }
}
