package traceflow.linalg.krylov;

import traceflow.comm.Reduction;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * BiCGSTAB, in the symbols of Saad (2003), algorithm 7.7; the vector s is stored in r. The norms of
 * s and r and the next rho follow from scalar products taken a step earlier, so an iteration needs
 * only two global sums, and four passes over its vectors.
 */
public final class BiCgStab extends KrylovMethod {
  /** Below this cosine between r and the shadow residual, the method starts afresh. */
  private static final double LEAST_COSINE = 1e-13;

  private final double[] r;
  private final double[] shadow;
  private final double[] p;
  private final double[] v;
  private final double[] t;

  /** M^-1 p and M^-1 s. */
  private final double[] y;

  private final double[] z;

  /** For the image w = v or t: (shadow, r), (shadow, w), (r, r), (r, w), (w, w). */
  private final double[] sums = new double[5];

  public BiCgStab(BlockMatrix matrix) {
    super(matrix);
    r = new double[length];
    shadow = new double[length];
    p = new double[length];
    v = new double[length];
    t = new double[length];
    y = new double[length];
    z = new double[length];
  }

  @Override
  int productsPerIteration() {
    return 2;
  }

  @Override
  SolveOutcome iterate(
      Preconditioner.WithProduct preconditioner,
      double[] b,
      double[] x,
      double norm,
      double target,
      int limit) {
    System.arraycopy(b, 0, r, 0, length);
    double left = norm;
    while (left > target && Double.isFinite(left) && iterations < limit) {
      run(preconditioner, x, left, target, limit);
      left = norm(r);
    }
    return outcome(left, target);
  }

  /** Iterates with r as the shadow residual, until it seems converged or that no longer serves. */
  private void run(
      Preconditioner.WithProduct preconditioner,
      double[] x,
      double firstNorm,
      double target,
      int limit) {
    System.arraycopy(r, 0, shadow, 0, length);
    System.arraycopy(r, 0, p, 0, length);
    while (iterations < limit) {
      iterations++;
      preconditioner.applyAndMultiply(p, y, v); // v = A M^-1 p
      sumWith(v);
      double rho = sums[0];
      double alpha = rho / sums[1];
      addScaled(-alpha, v, r); // s = r - alpha v
      if (!(normAfter(alpha) > target)) {
        addScaled(alpha, y, x);
        return;
      }
      preconditioner.applyAndMultiply(r, z, t); // t = A M^-1 s
      sumWith(t);
      double omega = sums[3] / sums[4]; // (t, s) / (t, t)
      double nextRho = sums[0] - omega * sums[1];
      advance(x, alpha, omega, nextRho / rho * alpha / omega);
      double norm = normAfter(omega);
      if (!(norm > target && Math.abs(nextRho) > LEAST_COSINE * norm * firstNorm)) {
        return;
      }
    }
  }

  private void sumWith(double[] w) {
    double shadowR = 0;
    double shadowW = 0;
    double rr = 0;
    double rw = 0;
    double ww = 0;
    float[] weights = matrix.weights;
    for (int i = 0; i < length; i++) {
      double weight = weights[i];
      double weightedR = weight * weight * r[i];
      double weightedW = weight * weight * w[i];
      shadowR += shadow[i] * weightedR;
      shadowW += shadow[i] * weightedW;
      rr += r[i] * weightedR;
      rw += r[i] * weightedW;
      ww += w[i] * weightedW;
    }
    sums[0] = shadowR;
    sums[1] = shadowW;
    sums[2] = rr;
    sums[3] = rw;
    sums[4] = ww;
    comm.allReduce(sums, sums.length, Reduction.SUM);
  }

  /** |r - step w|, or NaN where rounding has eaten it; either way the caller then measures. */
  private double normAfter(double step) {
    return Math.sqrt(sums[2] - 2 * step * sums[3] + step * step * sums[4]);
  }

  private void advance(double[] x, double alpha, double omega, double beta) {
    for (int i = 0; i < length; i++) {
      x[i] += alpha * y[i] + omega * z[i];
    }
    for (int i = 0; i < length; i++) {
      double next = r[i] - omega * t[i];
      r[i] = next;
      p[i] = next + beta * (p[i] - omega * v[i]);
    }
  }
}
