package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * The capillary pressure of van Genuchten (1980) with Mualem's (1976) permeabilities.
 *
 * <pre>
 * p_c  = (Se^(-1/m) - 1)^(1/n) / alpha      m = 1 - 1/n
 * k_rw = Se^(1/2) (1 - (1 - Se^(1/m))^m)^2
 * k_rn = (1 - Se)^(1/2) (1 - Se^(1/m))^(2m)
 * </pre>
 *
 * At the dry end, p_c follows its tangent. Above 1 - END_ZONE, p_c and k_rw follow their chords to
 * Se = 1, and k_rn its leading power of 1 - Se, but at least the first.
 *
 * @param alpha in 1/Pa
 * @param n above 1
 */
@PublicApi(constructorsOnly = true)
public record VanGenuchten(double alpha, double n) implements RockLaw {
  @Override
  public void evaluate(double effectiveSaturation, Values values) {
    double m = 1 - 1 / n;
    double se = Math.max(0, Math.min(1 - END_ZONE, effectiveSaturation));
    double root = Math.pow(se, 1 / m);
    double rest = Math.pow(1 - root, m);
    double wet = Math.sqrt(se);
    double dry = Math.sqrt(1 - se);
    double restSlope = se > 0 ? -rest / (1 - root) * root / se : 0;
    values.wettingPermeability = wet * (1 - rest) * (1 - rest);
    values.nonwettingPermeability = dry * rest * rest;
    values.wettingDerivative =
        se > 0 ? (1 - rest) * ((1 - rest) / 2 - 2 * se * restSlope) / wet : 0;
    values.nonwettingDerivative = rest * (2 * (1 - se) * restSlope - rest / 2) / dry;

    double onCurve = Math.max(se, Math.max(END_ZONE, Math.pow(DRIEST, 1 - n)));
    double curveRoot = onCurve == se ? root : Math.pow(onCurve, 1 / m);
    double pressure = Math.pow(1 / curveRoot - 1, 1 / n) / alpha;
    values.capillaryDerivative = -pressure / (n * m * onCurve * (1 - curveRoot));
    if (effectiveSaturation > se) {
      double left = Math.max(0, 1 - effectiveSaturation);
      values.capillaryDerivative = -pressure / END_ZONE;
      values.wettingDerivative = (1 - values.wettingPermeability) / END_ZONE;
      values.wettingPermeability = 1 - values.wettingDerivative * left;
      double power = Math.max(1, 0.5 + 2 * m);
      double chord =
          values.nonwettingPermeability * Math.pow(left / END_ZONE, power - 1) / END_ZONE;
      values.nonwettingDerivative = -power * chord;
      values.nonwettingPermeability = chord * left;
    }
    values.capillaryPressure =
        pressure + values.capillaryDerivative * (effectiveSaturation - onCurve);
  }
}
