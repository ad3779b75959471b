package traceflow.linalg;

/** A fixed linear approximation of a matrix's inverse. */
interface Preconditioner {
  /** Follows the matrix's current values; false on this rank if a pivot vanishes. Collective. */
  boolean update();

  /** z = M^-1 r, for two different arrays. Collective. */
  void apply(double[] r, double[] z);
}
