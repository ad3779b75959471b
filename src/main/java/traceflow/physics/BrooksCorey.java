package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * The capillary pressure of Brooks and Corey (1964), with the relative permeabilities of Burdine
 * (1953).
 *
 * <pre>
 * p_c  = p_d Se^(-1/lambda)
 * k_rw = Se^(3 + 2/lambda)
 * k_rn = (1 - Se)^2 (1 - Se^(1 + 2/lambda))
 * </pre>
 *
 * Near Se = 0, where p_c is unbounded, it is continued by its tangent.
 *
 * @param entryPressure p_d, in Pa
 * @param lambda the pore size distribution index
 */
@PublicApi(constructorsOnly = true)
public record BrooksCorey(double entryPressure, double lambda) implements RockLaw {
  @Override
  public void evaluateMobile(double effectiveSaturation, Values values) {
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    double root = Math.pow(se, 1 / lambda);
    double power = se * root * root;
    values.wettingPermeability = se * se * power;
    values.nonwettingPermeability = (1 - se) * (1 - se) * (1 - power);

    values.wettingDerivative = (3 + 2 / lambda) * se * power;
    values.nonwettingDerivative =
        -(1 - se) * (2 * (1 - power) + (1 - se) * (1 + 2 / lambda) * root * root);

    boolean dry = se < REGULARIZATION_WIDTH || root < 1 / MAX_PRESSURE_RATIO;
    double tangentPoint =
        dry ? Math.max(REGULARIZATION_WIDTH, Math.pow(MAX_PRESSURE_RATIO, -lambda)) : se;
    double pressure = entryPressure / (dry ? Math.pow(tangentPoint, 1 / lambda) : root);
    values.capillaryDerivative = -pressure / (lambda * tangentPoint);
    values.capillaryPressure =
        pressure + values.capillaryDerivative * (effectiveSaturation - tangentPoint);
  }
}
