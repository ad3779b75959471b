package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * The capillary pressure of Brooks and Corey (1964) with Burdine's (1953) permeabilities.
 *
 * <pre>
 * p_c  = p_d Se^(-1/lambda)                 its tangent at the dry end and above 1
 * k_rw = Se^(3 + 2/lambda)
 * k_rn = (1 - Se)^2 (1 - Se^(1 + 2/lambda))
 * </pre>
 *
 * @param entryPressure p_d, in Pa
 * @param lambda the pore size distribution index
 */
@PublicApi(constructorsOnly = true)
public record BrooksCorey(double entryPressure, double lambda) implements RockLaw {
  @Override
  public void evaluate(double effectiveSaturation, Values values) {
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    double root = Math.pow(se, 1 / lambda);
    double power = se * root * root;
    values.wettingPermeability = se * se * power;
    values.nonwettingPermeability = (1 - se) * (1 - se) * (1 - power);

    values.wettingDerivative = (3 + 2 / lambda) * se * power;
    values.nonwettingDerivative =
        -(1 - se) * (2 * (1 - power) + (1 - se) * (1 + 2 / lambda) * root * root);

    boolean dry = se < END_ZONE || root < 1 / DRIEST;
    double onCurve = dry ? Math.max(END_ZONE, Math.pow(DRIEST, -lambda)) : se;
    double pressure = entryPressure / (dry ? Math.pow(onCurve, 1 / lambda) : root);
    values.capillaryDerivative = -pressure / (lambda * onCurve);
    values.capillaryPressure =
        pressure + values.capillaryDerivative * (effectiveSaturation - onCurve);
  }
}
