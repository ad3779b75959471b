package traceflow.flow.flux;

/**
 * Splits a total flux between two phases with phase-potential upwinding, by the explicit rule of
 * Brenier and Jaffre (1991):
 *
 * <pre>
 * F_w = a (total - b c) / (a + b)        F_n = b (total + a c) / (a + b)
 * </pre>
 *
 * a and b are the phases' mobilities, each on its own upstream side. c is the capillary and gravity
 * flux: the non-wetting phase's flux per unit mobility, less the wetting phase's.
 */
public final class TotalFluxSplit {
  /** The results: each phase's flux, and the index in the mobilities of its upstream side. */
  public double wetting;

  public double nonwetting;
  public int wettingUpstream;
  public int nonwettingUpstream;

  /** Sets the results. The two mobilities of a side start at {@code first} or {@code second}. */
  public void split(
      double total, double capillaryGravity, double[] mobilities, int first, int second) {
    // A phase flows with the total flux if it would at the upstream side's mobilities. One always
    // does.
    int upstream = Upwinding.upstream(total, first, second);
    int downstream = first + second - upstream;
    double size = Math.abs(total);
    double along = Math.copySign(1, total + 0.0) * capillaryGravity;
    wettingUpstream = size >= mobilities[upstream + 1] * along ? upstream : downstream;
    nonwettingUpstream = size >= -mobilities[upstream] * along ? upstream : downstream;
    double a = mobilities[wettingUpstream];
    double b = mobilities[nonwettingUpstream + 1];
    // The reciprocal of a subnormal mobility would overflow.
    double scale = a + b > Double.MIN_NORMAL ? 1 / (a + b) : 0;
    wetting = scale * a * (total - b * capillaryGravity);
    nonwetting = scale * b * (total + a * capillaryGravity);
  }
}
