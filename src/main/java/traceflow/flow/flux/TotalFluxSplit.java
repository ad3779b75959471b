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
    // The phase that c drives in the direction of the total flux flows in that direction.
    int upstream = Upwinding.upstream(total, first, second);
    int downstream = first + second - upstream;
    if ((capillaryGravity >= 0) == (total >= 0)) {
      nonwettingUpstream = upstream;
      wettingUpstream =
          Math.abs(total) >= mobilities[upstream + 1] * Math.abs(capillaryGravity)
              ? upstream
              : downstream;
    } else {
      wettingUpstream = upstream;
      nonwettingUpstream =
          Math.abs(total) >= mobilities[upstream] * Math.abs(capillaryGravity)
              ? upstream
              : downstream;
    }
    double a = mobilities[wettingUpstream];
    double b = mobilities[nonwettingUpstream + 1];
    // The reciprocal of a subnormal mobility would overflow.
    double scale = a + b > Double.MIN_NORMAL ? 1 / (a + b) : 0;
    wetting = scale * a * (total - b * capillaryGravity);
    nonwetting = scale * b * (total + a * capillaryGravity);
  }
}
