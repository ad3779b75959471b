package traceflow.linalg;

/** A fixed linear approximation of a matrix's inverse. */
public interface Preconditioner {
  /** Follows the current values of the matrices; false on this rank if a pivot vanishes. */
  boolean update();

  /** Derives any coarser matrices anew, ahead of {@link #update}. Collective. */
  default void updateCoarseMatrices() {}

  /** The matrix blocks that this rank works on, over all levels. */
  long blocks();

  /** z = M^-1 r. Collective. */
  void apply(double[] r, double[] z);

  /** One that a Krylov method works with. It knows a cheaper way to A z than the product. */
  interface WithProduct extends Preconditioner {
    /** z = M^-1 r and image = A z. Collective. */
    void applyAndMultiply(double[] r, double[] z, double[] image);
  }
}
