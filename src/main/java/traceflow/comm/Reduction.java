package traceflow.comm;

/** The operation of a global reduction. */
public enum Reduction {
  SUM,
  MAX,
  MIN;

  public double apply(double a, double b) {
    return this == SUM ? a + b : this == MAX ? Math.max(a, b) : Math.min(a, b);
  }
}
