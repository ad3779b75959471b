package traceflow.linalg.krylov;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * Preconditioned conjugate gradients, in the symbols of Saad (2003), algorithm 9.1. A p follows
 * from A z, and (p, A p) from scalar products with z, as Chronopoulos and Gear (1989) have it; so
 * an iteration needs one global sum for its step and one for its norm.
 */
public final class ConjugateGradients extends KrylovMethod {
  private final double[] r;
  private final double[] z;
  private final double[] p;

  /** A z and A p. */
  private final double[] w;

  private final double[] s;

  /** (r, z), (z, A z) and (z, A p), for the last p. */
  private final double[] sums = new double[3];

  public ConjugateGradients(BlockMatrix matrix) {
    super(matrix);
    r = new double[length];
    z = new double[length];
    p = new double[length];
    w = new double[length];
    s = new double[length];
  }

  @Override
  int productsPerIteration() {
    return 1;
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
    Arrays.fill(p, 0);
    Arrays.fill(s, 0);
    double left = norm;
    double energy = 1;
    while (left > target && Double.isFinite(left) && iterations < limit) {
      iterations++;
      preconditioner.applyAndMultiply(r, z, w); // z = M^-1 r
      sum();
      double beta = -sums[2] / energy; // makes the new p conjugate to the last
      energy = sums[1] + beta * sums[2]; // (p, A p)
      left = Math.sqrt(comm.sum(advance(x, sums[0] / energy, beta)));
    }
    return outcome(left, target);
  }

  private void sum() {
    double rz = 0;
    double zw = 0;
    double zs = 0;
    for (int i = 0; i < length; i++) {
      rz += r[i] * z[i];
      zw += z[i] * w[i];
      zs += z[i] * s[i];
    }
    sums[0] = rz;
    sums[1] = zw;
    sums[2] = zs;
    comm.allReduce(sums, sums.length, Reduction.SUM);
  }

  /** Returns this rank's share of the new residual's weighted square. */
  private double advance(double[] x, double alpha, double beta) {
    for (int i = 0; i < length; i++) {
      p[i] = z[i] + beta * p[i];
      s[i] = w[i] + beta * s[i];
      x[i] += alpha * p[i];
      r[i] -= alpha * s[i];
    }
    return localDot(r, r);
  }
}
