package traceflow.fluid;

/**
 * A substance, or a group of them that counts as one. All is in SI units, by the mole.
 *
 * @param volumeShift s: the true volume is the equation's less s b for each mole
 */
public record Component(
    String name,
    double criticalTemperature,
    double criticalPressure,
    double criticalVolume,
    double molarMass,
    double acentricFactor,
    double volumeShift) {
  /** In J / (mol K). */
  public static final double R = 8.314472;

  /**
   * Below this share of the critical temperature, a vapour's concentrations leave the range of
   * doubles.
   */
  private static final double COLDEST = 0.2;

  private double m() {
    double w = acentricFactor;
    return w < 0.5
        ? 0.37464 + w * (1.54226 - 0.26992 * w)
        : 0.3796 + w * (1.485 - w * (0.1644 - 0.01667 * w));
  }

  /** The square root of a, at a temperature. */
  double attraction(double temperature) {
    return Math.sqrt(0.45724 / criticalPressure)
        * R
        * criticalTemperature
        * (1 + m() * (1 - Math.sqrt(temperature / criticalTemperature)));
  }

  /** b. */
  double covolume() {
    return 0.0778 * R * criticalTemperature / criticalPressure;
  }

  /** Wilson's estimate, in Pa. */
  double vapourPressure(double temperature) {
    return criticalPressure
        * Math.exp(5.373 * (1 + acentricFactor) * (1 - criticalTemperature / temperature));
  }

  public double leastTemperature() {
    return COLDEST * criticalTemperature;
  }

  /** Where the attraction has fallen to 0; beyond it the equation would have it rise again. */
  public double greatestTemperature() {
    return criticalTemperature * Math.pow(1 + 1 / Math.abs(m()), 2);
  }
}
