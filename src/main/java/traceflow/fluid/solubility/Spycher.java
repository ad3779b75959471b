package traceflow.fluid.solubility;

/**
 * The mutual solubilities of CO2 and fresh water by Spycher, Pruess and Ennis-King (2003), who take
 * the gas as pure CO2 in Redlich and Kwong's equation. Inside, the units are bar and cm3/mol.
 *
 * <p>Where that equation has two roots, the caller chooses. Its own condensation is a little off
 * CO2's, and a water content that jumped there would make the volume rise with the pressure.
 */
final class Spycher {
  static final double R = 83.1447;
  static final double WATER_VOLUME = 18.1;
  private static final double COVOLUME = 27.8;

  private final double celsius;
  private final double rt;

  /** CO2's attraction parameter a. */
  private final double attraction;

  /** R T^1.5 b. */
  private final double scale;

  Spycher(double temperature) {
    celsius = temperature - Brine.FREEZING;
    rt = R * temperature;
    attraction = 7.54e7 - 4.13e4 * temperature;
    scale = rt * Math.sqrt(temperature) * COVOLUME;
  }

  /** Water's mole fraction in the gas over that in the aqueous phase, at a pressure in Pa. */
  double waterRatio(double pressure, boolean isDense) {
    double bar = pressure / 1e5;
    double t = celsius;
    double constant = Math.pow(10, -2.209 + t * (3.097e-2 + t * (-1.098e-4 + t * 2.048e-7)));
    return constant
        * Math.exp(WATER_VOLUME * (bar - 1) / rt)
        / (bar * fugacityCoefficient(bar, isDense, 7.89e7, 18.18));
  }

  /** CO2's mole fraction in the aqueous phase over that in the gas, at a pressure in Pa. */
  double gasRatio(double pressure, boolean isDense, boolean isLiquid) {
    double bar = pressure / 1e5;
    double t = celsius;
    double exponent =
        isLiquid ? 1.169 + t * (1.368e-2 - t * 5.38e-5) : 1.189 + t * (1.304e-2 - t * 5.446e-5);
    return bar
        * fugacityCoefficient(bar, isDense, attraction, COVOLUME)
        * Math.exp(-32.6 * (bar - 1) / rt)
        / (55.508 * Math.pow(10, exponent));
  }

  /** Of a component with the covolume b, and the attraction a to CO2. */
  private double fugacityCoefficient(double bar, boolean isDense, double a, double b) {
    double z = compressibilityFactor(bar, isDense);
    double v = z * rt / bar;
    double w = Math.log1p(COVOLUME / v);
    return v
        / ((v - COVOLUME) * z)
        * Math.exp(
            b / (v - COVOLUME)
                + (attraction * b * (w / COVOLUME - 1 / (v + COVOLUME)) - 2 * a * w) / scale);
  }

  /** Solves Z^3 - Z^2 + (A - B - B^2) Z - A B = 0, as u^3 + 3 p u + 2 q = 0 for u = Z - 1/3. */
  private double compressibilityFactor(double bar, boolean isDense) {
    double b = COVOLUME * bar / rt;
    double a = b * attraction / scale;
    double linear = a - b - b * b;
    double p = linear / 3 - 1.0 / 9;
    double q = linear / 6 - a * b / 2 - 1.0 / 27;
    double discriminant = q * q + p * p * p;
    if (discriminant > 0) {
      double root = Math.sqrt(discriminant);
      return 1.0 / 3 + Math.cbrt(root - q) - Math.cbrt(root + q);
    }
    double angle = Math.atan2(Math.sqrt(-discriminant), -q) + (isDense ? 2 * Math.PI : 0);
    return 1.0 / 3 + 2 * Math.sqrt(-p) * Math.cos(angle / 3);
  }
}
