package traceflow.exact;

/**
 * Theis's (1935) drawdown around a well that pumps at a constant rate from an infinite confined
 * aquifer:
 *
 * <pre>
 * s = Q W(u) / (4 pi T),      u = r^2 S / (4 T t)
 * </pre>
 *
 * @param rate Q, in m3/s
 * @param transmissivity T, in m2/s
 * @param storativity S
 */
public record Theis(double rate, double transmissivity, double storativity) {
  private static final double EULER_GAMMA = 0.5772156649015329;

  /** In m, at a distance in m and a time in s. It has at least six digits for u up to 10. */
  public double drawdown(double distance, double time) {
    double u = distance * distance * storativity / (4 * transmissivity * time);
    // The well function W is the exponential integral, by its power series.
    double w = -EULER_GAMMA - Math.log(u);
    double term = u;
    for (int k = 1; Math.abs(term) > 1e-18; k++) {
      w += term / k;
      term *= -u / (k + 1);
    }
    return rate * w / (4 * Math.PI * transmissivity);
  }
}
