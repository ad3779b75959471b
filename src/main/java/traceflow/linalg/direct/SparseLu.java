package traceflow.linalg.direct;

/** A serial LU factorization of matrices that share one pattern. */
interface SparseLu {
  /** Factors the matrix with these entries, in the pattern's order; false if it is singular. */
  boolean factor(double[] values);

  void solve(double[] b, double[] x);
}
