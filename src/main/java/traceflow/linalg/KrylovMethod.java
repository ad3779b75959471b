package traceflow.linalg;

import traceflow.comm.Communicator;

/** What the iterative solvers share. They precondition on the right, so residuals are true ones. */
abstract class KrylovSolver implements LinearSolver {
  final BlockMatrix matrix;
  final Preconditioner preconditioner;
  final Communicator comm;
  final int length;
  final int maxIterations;
  int iterations;

  KrylovSolver(BlockMatrix matrix, Preconditioner preconditioner, int maxIterations) {
    this.matrix = matrix;
    this.preconditioner = preconditioner;
    this.maxIterations = maxIterations;
    comm = matrix.comm();
    length = matrix.length();
  }

  @Override
  public final boolean update() {
    return !comm.any(!preconditioner.update());
  }

  @Override
  public final int iterations() {
    return iterations;
  }

  /** This rank's share of a scalar product. */
  final double localDot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  final double norm(double[] x) {
    return Math.sqrt(comm.sum(localDot(x, x)));
  }

  /** y += a x. */
  final void addScaled(double a, double[] x, double[] y) {
    for (int i = 0; i < length; i++) {
      y[i] += a * x[i];
    }
  }
}
