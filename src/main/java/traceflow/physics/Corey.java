package traceflow.physics;

/**
 * Power-law relative permeabilities after Corey (1954), with no capillary pressure.
 *
 * <pre>
 * k_rw = wettingEnd Se^wetting
 * k_rn = nonwettingEnd (1 - Se)^nonwetting
 * </pre>
 *
 * @param wetting the wetting phase's exponent, at least 1
 * @param nonwetting the non-wetting phase's exponent, at least 1
 * @param wettingEnd the end-point value of k_rw
 * @param nonwettingEnd the end-point value of k_rn
 */
public record Corey(double wetting, double nonwetting, double wettingEnd, double nonwettingEnd)
    implements RockLaw {
  @Override
  public void evaluateMobile(double effectiveSaturation, Values values) {
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    double wettingFactor = wettingEnd * power(se, wetting - 1);
    double nonwettingFactor = nonwettingEnd * power(1 - se, nonwetting - 1);
    values.wettingPermeability = wettingFactor * se;
    values.nonwettingPermeability = nonwettingFactor * (1 - se);
    values.wettingDerivative = wetting * wettingFactor;
    values.nonwettingDerivative = -nonwetting * nonwettingFactor;
    values.capillaryPressure = 0;
    values.capillaryDerivative = 0;
  }

  /** Avoids the cost of Math.pow for the usual Corey exponent of 2, which arrives here as 1. */
  private static double power(double base, double exponent) {
    return exponent == 1 ? base : Math.pow(base, exponent);
  }
}
