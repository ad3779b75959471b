package traceflow.fluid;

/**
 * A pure substance or a pseudo-component. The formulas are those of Polivka and Mikyska (2014),
 * Appendix A.
 *
 * @param criticalTemperature in K
 * @param criticalPressure in Pa
 * @param criticalVolume in m3/mol
 * @param molarMass in kg/mol
 * @param volumeShift the dimensionless shift s: the molar volume is that of the equation of state
 *     minus s b
 */
public record Component(
    String name,
    double criticalTemperature,
    double criticalPressure,
    double criticalVolume,
    double molarMass,
    double acentricFactor,
    double volumeShift) {
  /** The gas constant, in J / (mol K). */
  public static final double R = 8.314472;

  /** Below this reduced temperature, the concentrations in a vapour can underflow. */
  private static final double MIN_REDUCED_TEMPERATURE = 0.2;

  /** The coefficient m in alpha = (1 + m (1 - sqrt(T / T_c)))^2. */
  private double m() {
    double w = acentricFactor;
    return w < 0.5
        ? 0.37464 + w * (1.54226 - 0.26992 * w)
        : 0.3796 + w * (1.485 - w * (0.1644 - 0.01667 * w));
  }

  /** The square root of the attraction parameter a = 0.45724 alpha R^2 T_c^2 / p_c. */
  double sqrtAttraction(double temperature) {
    return Math.sqrt(0.45724 / criticalPressure)
        * R
        * criticalTemperature
        * (1 + m() * (1 - Math.sqrt(temperature / criticalTemperature)));
  }

  /** The covolume b = 0.0778 R T_c / p_c, in m3/mol. */
  double covolume() {
    return 0.0778 * R * criticalTemperature / criticalPressure;
  }

  /** Wilson's estimate of the vapour pressure, in Pa. */
  double vapourPressure(double temperature) {
    return criticalPressure
        * Math.exp(5.373 * (1 + acentricFactor) * (1 - criticalTemperature / temperature));
  }

  /** The lowest temperature that the flash supports, in K. */
  public double minTemperature() {
    return MIN_REDUCED_TEMPERATURE * criticalTemperature;
  }

  /**
   * The temperature at which alpha reaches 0, in K. Above it alpha would rise again, which is
   * unphysical.
   */
  public double maxTemperature() {
    return criticalTemperature * Math.pow(1 + 1 / Math.abs(m()), 2);
  }
}
