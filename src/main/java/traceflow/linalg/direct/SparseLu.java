package traceflow.linalg.direct;

/** A serial LU factorization of scalar matrices that all have one sparsity pattern. */
public sealed interface SparseLu permits BandedLu, Umfpack {
  /** Factors the matrix with these entries, in the pattern's order; false if it is singular. */
  boolean factor(double[] values);

  /** Solves A x = b with the last factors. */
  void solve(double[] b, double[] x);

  /** The value of {@code solver.factorization} that selects this implementation. */
  String name();
}
