package traceflow.physics;

/**
 * Power laws after Corey (1954), with no capillary pressure.
 *
 * <pre>
 * k_rw = wettingEnd Se^wetting        k_rn = nonwettingEnd (1 - Se)^nonwetting
 * </pre>
 *
 * The exponents are at least 1.
 */
public record Corey(double wetting, double nonwetting, double wettingEnd, double nonwettingEnd)
    implements RockLaw {
  @Override
  public void evaluate(double effectiveSaturation, Values values) {
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    double wet = wettingEnd * power(se, wetting - 1);
    double dry = nonwettingEnd * power(1 - se, nonwetting - 1);
    values.wettingPermeability = wet * se;
    values.nonwettingPermeability = dry * (1 - se);
    values.wettingDerivative = wetting * wet;
    values.nonwettingDerivative = -nonwetting * dry;
    values.capillaryPressure = 0;
    values.capillaryDerivative = 0;
  }

  /** The usual exponent of 2 needs no library call. */
  private static double power(double base, double exponent) {
    return exponent == 1 ? base : Math.pow(base, exponent);
  }
}
