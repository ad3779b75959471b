package traceflow.linalg;

import traceflow.comm.Reduction;

/** BiCGSTAB, in the symbols of Saad (2003), algorithm 7.7. The vector s is stored in r. */
final class BiCgStab extends KrylovMethod {
  /** Below this cosine between r and the shadow residual, the method starts afresh. */
  private static final double LEAST_COSINE = 1e-13;

  private final double[] r;
  private final double[] shadow;
  private final double[] p;
  private final double[] v;
  private final double[] t;
  private final double[] z;
  private final double[] sums = new double[2];

  BiCgStab(BlockMatrix matrix) {
    super(matrix);
    r = new double[length];
    shadow = new double[length];
    p = new double[length];
    v = new double[length];
    t = new double[length];
    z = new double[length];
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
    double left = norm;
    while (left > target && Double.isFinite(left) && iterations < limit) {
      left = run(preconditioner, x, left, target, limit);
    }
    return outcome(left, target);
  }

  /** Iterates with r as the shadow residual, for as long as that serves. Returns |r|. */
  private double run(
      Preconditioner preconditioner, double[] x, double firstNorm, double target, int limit) {
    System.arraycopy(r, 0, shadow, 0, length);
    System.arraycopy(r, 0, p, 0, length);
    double rho = firstNorm * firstNorm;
    while (true) {
      iterations++;
      preconditioner.apply(p, z);
      matrix.multiply(z, v); // v = A M^-1 p
      double alpha = rho / comm.sum(localDot(shadow, v));
      double norm = advance(x, alpha, v); // s = r - alpha v
      if (!(norm > target)) {
        return norm;
      }
      preconditioner.apply(r, z);
      matrix.multiply(z, t); // t = A M^-1 s
      sums[0] = localDot(t, r);
      sums[1] = localDot(t, t);
      comm.allReduce(sums, 2, Reduction.SUM);
      double omega = sums[0] / sums[1];
      norm = advance(x, omega, t); // r = s - omega t
      double nextRho = sums[1];
      if (!(norm > target && Math.abs(nextRho) > LEAST_COSINE * norm * firstNorm)
          || iterations >= limit) {
        return norm;
      }
      double beta = nextRho / rho * alpha / omega;
      for (int i = 0; i < length; i++) {
        p[i] = r[i] + beta * (p[i] - omega * v[i]);
      }
      rho = nextRho;
    }
  }

  /** x += step z and r -= step image. Returns |r|, and leaves (shadow, r) in sums[1]. */
  private double advance(double[] x, double step, double[] image) {
    double squares = 0;
    double alongShadow = 0;
    for (int i = 0; i < length; i++) {
      x[i] += step * z[i];
      double next = r[i] - step * image[i];
      r[i] = next;
      squares += next * next;
      alongShadow += next * shadow[i];
    }
    sums[0] = squares;
    sums[1] = alongShadow;
    comm.allReduce(sums, 2, Reduction.SUM);
    return Math.sqrt(sums[0]);
  }
}
