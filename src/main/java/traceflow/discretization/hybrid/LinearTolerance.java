package traceflow.discretization.hybrid;

/** The two targets of a linear solve, both of which the weighted residual norm must reach. */
public interface LinearTolerance {
  /** Relative to the norm at the initial guess. */
  double relative();

  double absolute();

  /** A relative tolerance alone. */
  static LinearTolerance of(double reduction) {
    return new LinearTolerance() {
      @Override
      public double relative() {
        return reduction;
      }

      @Override
      public double absolute() {
        return Double.POSITIVE_INFINITY;
      }
    };
  }
}
