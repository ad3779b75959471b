package traceflow.physics;

/**
 * The capillary pressure of van Genuchten (1980) with Mualem's (1976) permeabilities.
 *
 * <pre>
 * p_c  = (Se^(-1/m) - 1)^(1/n) / alpha      m = 1 - 1/n
 * k_rw = Se^(1/2) (1 - (1 - Se^(1/m))^m)^2
 * k_rn = (1 - Se)^(1/2) (1 - Se^(1/m))^(2m)
 * </pre>
 *
 * The curve is vertical at both ends. Below Se = END_ZONE it follows its tangent, and above 1 -
 * END_ZONE the chord to p_c(1) = 0. The permeabilities' slopes, which can be infinite at the very
 * ends, are given as 0 there.
 *
 * @param alpha in 1/Pa
 * @param n above 1
 */
public record VanGenuchten(double alpha, double n) implements RockLaw {
  @Override
  public void evaluate(double effectiveSaturation, Values values) {
    double m = 1 - 1 / n;
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    double root = Math.pow(se, 1 / m);
    double rest = Math.pow(1 - root, m);
    values.wettingPermeability = Math.sqrt(se) * (1 - rest) * (1 - rest);
    values.nonwettingPermeability = Math.sqrt(1 - se) * rest * rest;

    boolean inside = root > 0 && root < 1;
    double restSlope = -rest / (1 - root) * root / se;
    values.wettingSlope =
        inside ? (1 - rest) * ((1 - rest) / 2 - 2 * se * restSlope) / Math.sqrt(se) : 0;
    values.nonwettingSlope =
        inside ? rest * (2 * (1 - se) * restSlope - rest / 2) / Math.sqrt(1 - se) : 0;

    double onCurve = Math.max(END_ZONE, Math.min(1 - END_ZONE, se));
    double curveRoot = onCurve == se ? root : Math.pow(onCurve, 1 / m);
    double pressure = Math.pow(1 / curveRoot - 1, 1 / n) / alpha;
    values.capillarySlope =
        se > onCurve ? -pressure / END_ZONE : -pressure / (n * m * onCurve * (1 - curveRoot));
    values.capillaryPressure = pressure + values.capillarySlope * (effectiveSaturation - onCurve);
  }
}
