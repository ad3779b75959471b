package traceflow.scheme;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * Weighs a step's error against the mesh's. The step's error is how far the result lies from the
 * extrapolation of the last step, which is about dt^2 |Z_tt|; the mesh's is the jump from cell to
 * cell, about h |grad Z|. Holding their ratio makes BDF2's error fall in step with the mesh's, with
 * no setting that depends on the case.
 */
public final class StepError {
  /** In units of the unknown's scale: the mean error that never matters, and the most in a cell. */
  private static final double NEGLIGIBLE = 1e-5;

  private static final double LARGEST = 0.1;

  private final Communicator comm;
  private final double tolerance;

  /** Weighted squares of the errors and their weights; then the same for the jumps. */
  private final double[] sums = new double[4];

  private double largest;
  private double expected;

  public StepError(Communicator comm, double tolerance) {
    this.comm = comm;
    this.tolerance = tolerance;
  }

  /** The mean error to expect of the next step: that of the last, or 0 before the first. */
  public double expected() {
    return expected;
  }

  public void addCell(double volume, double error) {
    sums[0] += volume * error * error;
    sums[1] += volume;
    if (Math.abs(error) > largest) {
      largest = Math.abs(error);
    }
  }

  public void addFace(double volume, double jump) {
    sums[2] += volume * jump * jump;
    sums[3] += volume;
  }

  /**
   * The error over the allowed one, for what was added since the last call. Collective.
   *
   * @param isFirstStep there is nothing to extrapolate yet, so the errors are the changes
   *     themselves, and only the largest is held
   */
  public double finish(double scale, boolean isFirstStep) {
    comm.allReduce(sums, sums.length, Reduction.SUM);
    double jump = sums[3] > 0 ? Math.sqrt(sums[2] / sums[3]) : 0;
    double allowed = tolerance * jump + NEGLIGIBLE * scale;
    double actual = Math.sqrt(sums[0] / sums[1]);
    expected = Math.min(allowed, actual);
    double worst = comm.max(largest) / (LARGEST * scale);
    Arrays.fill(sums, 0);
    largest = 0;
    return isFirstStep ? worst : Math.max(actual / allowed, worst);
  }
}
