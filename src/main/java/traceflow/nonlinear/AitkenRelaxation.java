package traceflow.nonlinear;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * Under-relaxes a fixed-point iteration x = G(x) by Aitken's rule (Irons and Tuck, 1969). With the
 * residual r = G(x) - x of iteration k,
 *
 * <pre>
 * x_k+1 = x_k + w_k r_k,      w_k = -w_k-1 r_k-1 . (r_k - r_k-1) / |r_k - r_k-1|^2
 * </pre>
 */
public final class AitkenRelaxation {
  /** The first weight, when there is no earlier residual to estimate one from. */
  private static final double FIRST_WEIGHT = 0.5;

  /** A smaller weight would stall the iteration. */
  private static final double LEAST_WEIGHT = 0.05;

  /** The distributed vector that holds G(x), and is overwritten with the relaxed iterate. */
  public interface Iterate {
    int length();

    /** Whether an entry counts in this rank's sums. */
    boolean isOwned(int k);

    double get(int k);

    void add(int k, double change);
  }

  private final Communicator comm;
  private final Iterate iterate;

  private final double[] relaxed;
  private final double[] residuals;

  /** Aitken's numerator and denominator, and the 1-norms of the residual and of the iterate. */
  private final double[] sums = new double[4];

  private double weight;
  private int iterations;

  public AitkenRelaxation(Communicator comm, Iterate iterate) {
    this.comm = comm;
    this.iterate = iterate;

    relaxed = new double[iterate.length()];
    residuals = new double[relaxed.length];
  }

  /** Starts anew, and takes G(x) as it is. */
  public void restart() {
    iterations = 0;
    Arrays.fill(residuals, 0);
    repeat();
  }

  /** Relaxes G(x), and returns |r| / |x| over the entries that have changed. Collective. */
  public double relax() {
    Arrays.fill(sums, 0);
    for (int k = 0; k < relaxed.length; k++) {
      double residual = iterate.get(k) - relaxed[k];
      if (iterate.isOwned(k) && residual != 0) {
        sums[0] += residuals[k] * (residual - residuals[k]);
        sums[1] += (residual - residuals[k]) * (residual - residuals[k]);
        sums[2] += Math.abs(residual);
        sums[3] += Math.abs(relaxed[k]);
      }
      residuals[k] = residual;
    }
    comm.allReduce(sums, sums.length, Reduction.SUM);
    weight =
        iterations++ == 0 || !(sums[1] > 0)
            ? FIRST_WEIGHT
            : Math.max(LEAST_WEIGHT, Math.min(1, -weight * sums[0] / sums[1]));
    repeat();
    return sums[2] == 0 ? 0 : sums[2] / sums[3];
  }

  /** Whether the last iterate may differ from G(x). */
  public boolean isDamping() {
    return iterations > 0 && weight < 1;
  }

  /** An entry of the relaxed iterate, less that of G(x). */
  public double offset(int k) {
    return (weight - 1) * residuals[k];
  }

  /** Subtracts from G(x) the same (1 - w) r as the last time, without updating w or r. */
  public void repeat() {
    for (int k = 0; k < relaxed.length; k++) {
      iterate.add(k, offset(k));
      relaxed[k] = iterate.get(k);
    }
  }
}
