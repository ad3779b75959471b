package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * The capillary pressure of van Genuchten (1980) with the relative permeabilities of Mualem (1976).
 *
 * <pre>
 * p_c  = (Se^(-1/m) - 1)^(1/n) / alpha      m = 1 - 1/n
 * k_rw = Se^(1/2) (1 - (1 - Se^(1/m))^m)^2
 * k_rn = (1 - Se)^(1/2) (1 - Se^(1/m))^(2m)
 * </pre>
 *
 * The curves are regularized where their derivatives are unbounded. Near Se = 0, p_c is continued
 * by its tangent. Above 1 - REGULARIZATION_WIDTH, p_c and k_rw are linear up to their values at Se
 * = 1, and k_rn is proportional to (1 - Se)^max(1, 1/2 + 2m).
 *
 * @param alpha in 1/Pa
 * @param n above 1
 */
@PublicApi(constructorsOnly = true)
public record VanGenuchten(double alpha, double n) implements RockLaw {
  @Override
  public void evaluateMobile(double effectiveSaturation, Values values) {
    double m = 1 - 1 / n;
    double se = Math.max(0, Math.min(1 - REGULARIZATION_WIDTH, effectiveSaturation));
    double root = Math.pow(se, 1 / m);
    double rest = Math.pow(1 - root, m);
    double sqrtSe = Math.sqrt(se);
    double sqrtOneMinusSe = Math.sqrt(1 - se);
    double restDerivative = se > 0 ? -rest / (1 - root) * root / se : 0;
    values.wettingPermeability = sqrtSe * (1 - rest) * (1 - rest);
    values.nonwettingPermeability = sqrtOneMinusSe * rest * rest;
    values.wettingDerivative =
        se > 0 ? (1 - rest) * ((1 - rest) / 2 - 2 * se * restDerivative) / sqrtSe : 0;
    values.nonwettingDerivative =
        rest * (2 * (1 - se) * restDerivative - rest / 2) / sqrtOneMinusSe;

    double junction =
        Math.max(se, Math.max(REGULARIZATION_WIDTH, Math.pow(MAX_PRESSURE_RATIO, 1 - n)));
    double junctionRoot = junction == se ? root : Math.pow(junction, 1 / m);
    double pressure = Math.pow(1 / junctionRoot - 1, 1 / n) / alpha;
    values.capillaryDerivative = -pressure / (n * m * junction * (1 - junctionRoot));
    if (effectiveSaturation > se) {
      double oneMinusSe = Math.max(0, 1 - effectiveSaturation);
      values.capillaryDerivative = -pressure / REGULARIZATION_WIDTH;
      values.wettingDerivative = (1 - values.wettingPermeability) / REGULARIZATION_WIDTH;
      values.wettingPermeability = 1 - values.wettingDerivative * oneMinusSe;
      double power = Math.max(1, 0.5 + 2 * m);
      double chord =
          values.nonwettingPermeability
              * Math.pow(oneMinusSe / REGULARIZATION_WIDTH, power - 1)
              / REGULARIZATION_WIDTH;
      values.nonwettingDerivative = -power * chord;
      values.nonwettingPermeability = chord * oneMinusSe;
    }
    values.capillaryPressure =
        pressure + values.capillaryDerivative * (effectiveSaturation - junction);
  }
}
