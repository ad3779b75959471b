package traceflow.linalg.krylov;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * Preconditioned conjugate gradients, in the symbols of Saad (2003), algorithm 9.1. Following
 * Chronopoulos and Gear (1989), A p is updated from A z, and (p, A p) from inner products with z.
 * An iteration then needs one global sum for its step and one for its residual norm.
 */
public final class ConjugateGradients extends KrylovMethod {
  private final double[] r;
  private final double[] z;
  private final double[] p;

  /** A z and A p. */
  private final double[] w;

  private final double[] s;

  /** The inner products (r, z), (z, A z) and (z, A p), with the previous p. */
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
  public String describe() {
    return "cg";
  }

  @Override
  int productsPerIteration() {
    return 1;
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
    Arrays.fill(p, 0);
    Arrays.fill(s, 0);
    double residualNorm = norm;
    double pAp = 1;
    while (residualNorm > target && Double.isFinite(residualNorm) && iterations < limit) {
      iterations++;
      preconditioner.applyAndMultiply(r, z, w); // z = M^-1 r
      innerProducts();
      double beta = -sums[2] / pAp; // makes the new p A-conjugate to the previous one
      pAp = sums[1] + beta * sums[2]; // (p, A p)
      residualNorm = Math.sqrt(comm.sum(advance(x, sums[0] / pAp, beta)));
    }
    return outcome(residualNorm, target);
  }

  private void innerProducts() {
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

  /** Updates p, A p, x and r, and returns this rank's part of the squared residual norm. */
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
