package traceflow.linalg.krylov;

import traceflow.comm.Reduction;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * Right-preconditioned BiCGSTAB, in the symbols of Saad (2003), algorithm 7.7; the vector s is
 * stored in r. The norms of s and r and the next rho are expanded in inner products that are
 * already known, so an iteration needs only two global sums.
 */
public final class BiCgStab extends KrylovMethod {
  /**
   * The method restarts if the cosine between r and the shadow residual drops below this, since rho
   * is then mostly rounding error.
   */
  private static final double RESTART_COSINE = 1e-13;

  private final double[] r;
  private final double[] shadow;
  private final double[] p;
  private final double[] v;
  private final double[] t;

  /** M^-1 p and M^-1 s. */
  private final double[] y;

  private final double[] z;

  /** The inner products (shadow, r), (shadow, w), (r, r), (r, w) and (w, w), for w = v or t. */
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
  public String describe() {
    return "bicgstab";
  }

  @Override
  int productsPerIteration() {
    return 2;
  }

  @Override
  SolveOutcome iterate(
      Preconditioner preconditioner,
      double[] b,
      double[] x,
      double norm,
      double target,
      int limit) {
    System.arraycopy(b, 0, r, 0, length);
    double residualNorm = norm;
    while (residualNorm > target && Double.isFinite(residualNorm) && iterations < limit) {
      cycle(preconditioner, x, residualNorm, target, limit);
      residualNorm = norm(r);
    }
    return outcome(residualNorm, target);
  }

  /**
   * Iterates with the current r as the shadow residual, until the estimated norm reaches the target
   * or a restart is needed.
   */
  private void cycle(
      Preconditioner preconditioner, double[] x, double firstNorm, double target, int limit) {
    System.arraycopy(r, 0, shadow, 0, length);
    System.arraycopy(r, 0, p, 0, length);
    while (iterations < limit) {
      iterations++;
      preconditioner.applyAndMultiply(p, y, v); // v = A M^-1 p
      innerProductsWith(v);
      double rho = sums[0];
      double alpha = rho / sums[1];
      addScaled(-alpha, v, r); // s = r - alpha v
      if (!(normAfter(alpha) > target)) {
        addScaled(alpha, y, x);
        return;
      }
      preconditioner.applyAndMultiply(r, z, t); // t = A M^-1 s
      innerProductsWith(t);
      double omega = sums[3] / sums[4]; // (t, s) / (t, t)
      double nextRho = sums[0] - omega * sums[1];
      advance(x, alpha, omega, nextRho / rho * alpha / omega);
      double norm = normAfter(omega);
      if (!(norm > target && Math.abs(nextRho) > RESTART_COSINE * norm * firstNorm)) {
        return;
      }
    }
  }

  private void innerProductsWith(double[] w) {
    double shadowR = 0;
    double shadowW = 0;
    double rr = 0;
    double rw = 0;
    double ww = 0;
    float[] weights = matrix.weights();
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

  /**
   * Computes |r - step w| from the inner products. Cancellation can make it NaN; that ends the
   * cycle, as convergence does, and {@link #iterate} then computes the norm from r.
   */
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
