package traceflow.linalg.krylov;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;

/**
 * Restarted, right-preconditioned GMRES, in the symbols of Saad (2003), algorithm 9.5. It
 * orthogonalizes by classical Gram-Schmidt, which needs one global sum where modified Gram-Schmidt
 * needs one per basis vector, and does so twice for accuracy.
 */
public final class Gmres extends KrylovMethod {
  /** The Arnoldi basis. */
  private final double[][] v;

  /** The columns of the Hessenberg matrix, rotated to triangular form. */
  private final double[][] h;

  private final double[] cosines;
  private final double[] sines;

  /** The rotated right-hand side, whose last entry is the residual's norm. */
  private final double[] g;

  private final double[] sums;
  private final double[] z;
  private final double[] w;

  public Gmres(BlockMatrix matrix, int restart) {
    super(matrix);
    v = new double[restart + 1][length];
    h = new double[restart][restart + 1];
    cosines = new double[restart];
    sines = new double[restart];
    g = new double[restart + 1];
    sums = new double[restart];
    z = new double[length];
    w = new double[length];
  }

  @Override
  public String describe() {
    return "gmres(" + h.length + ")";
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
    System.arraycopy(b, 0, v[0], 0, length);
    while (true) {
      g[0] = normalize(v[0]);
      int j = 0;
      while (Math.abs(g[j]) > target && j < h.length && iterations < limit) {
        arnoldiStep(preconditioner, j++);
        iterations++;
      }
      double residualNorm = Math.abs(g[j]);
      correct(preconditioner, x, j);
      if (!(residualNorm > target && Double.isFinite(residualNorm)) || iterations >= limit) {
        return outcome(residualNorm, target);
      }
      restartFromResidual(j);
    }
  }

  /** One Arnoldi step and the Givens rotation that follows it. */
  private void arnoldiStep(Preconditioner preconditioner, int j) {
    double[] next = v[j + 1];
    double[] column = h[j];
    preconditioner.applyAndMultiply(v[j], z, next);
    Arrays.fill(column, 0);
    for (int pass = 0; pass < 2; pass++) {
      for (int i = 0; i <= j; i++) {
        sums[i] = localDot(next, v[i]);
      }
      comm.allReduce(sums, j + 1, Reduction.SUM);
      for (int i = 0; i <= j; i++) {
        addScaled(-sums[i], v[i], next);
        column[i] += sums[i];
      }
    }
    double subdiagonal = normalize(next);
    for (int i = 0; i < j; i++) {
      double upper = cosines[i] * column[i] + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
      column[i] = upper;
    }
    double radius = Math.hypot(column[j], subdiagonal);
    cosines[j] = column[j] / radius;
    sines[j] = subdiagonal / radius;
    column[j] = radius;
    g[j + 1] = -sines[j] * g[j];
    g[j] *= cosines[j];
  }

  /** x += M^-1 V y, where H y = g. Leaves g[count] as it is. */
  private void correct(Preconditioner preconditioner, double[] x, int count) {
    Arrays.fill(w, 0);
    for (int j = count - 1; j >= 0; j--) {
      double y = g[j] / h[j][j];
      for (int i = 0; i < j; i++) {
        g[i] -= h[j][i] * y;
      }
      addScaled(y, v[j], w);
    }
    preconditioner.apply(w, z);
    addScaled(1, z, x);
  }

  /**
   * Sets v[0] to the residual, computed from the basis and the rotations. Unlike b - A x, this
   * keeps decreasing below the rounding error of A x, as BiCGSTAB's updated residual does. A
   * tolerance therefore means the same for both methods.
   */
  private void restartFromResidual(int count) {
    Arrays.fill(w, 0);
    double coefficient = g[count];
    for (int j = count - 1; j >= 0; j--) {
      addScaled(cosines[j] * coefficient, v[j + 1], w);
      coefficient *= -sines[j];
    }
    addScaled(coefficient, v[0], w);
    System.arraycopy(w, 0, v[0], 0, length);
  }

  /** Scales a vector to length 1, unless it is zero, and returns the length that it had. */
  private double normalize(double[] x) {
    double norm = norm(x);
    if (norm > 0) {
      for (int i = 0; i < length; i++) {
        x[i] /= norm;
      }
    }
    return norm;
  }
}
