package traceflow.fluid.solubility;

import traceflow.fluid.Component;

/**
 * Water with a fixed molality of NaCl, at one temperature. The salt is no component: a mole of
 * brine is a mole of water with its share of the salt. Pressures are in Pa.
 */
final class Brine {
  /** 0 C, in K. */
  static final double FREEZING = 273.15;

  static final double WATER_MOLAR_MASS = 0.01801528;

  /** The coefficients H_ij of IAPWS (2008), with a row for each j. */
  private static final double[][] IAPWS = {
    {0.520094, 0.0850895, -1.08374, -0.289555},
    {0.222531, 0.999115, 1.88797, 1.26613, 0, 0.120573},
    {-0.281378, -0.906851, -0.772479, -0.489837, -0.25704},
    {0.161913, 0.257399},
    {-0.0325372, 0, 0, 0.0698452},
    {0, 0, 0, 0, 0.00872102},
    {0, 0, 0, -0.00435673, 0, -0.000593264}
  };

  /** In K. */
  final double temperature;

  /** In mol per kg of water. */
  final double salinity;

  /** Of the water. */
  final double activity;

  /** The pressure at which Spycher's gas is all water. */
  final double vapourPressure;

  Brine(double temperature, double salinity) {
    this.temperature = temperature;
    this.salinity = salinity;
    // Pitzer's osmotic coefficient, with his parameters for NaCl at 25 C.
    double root = Math.sqrt(salinity);
    double osmotic =
        1
            - 0.392 * root / (1 + 1.2 * root)
            + salinity * (0.0765 + 0.2664 * Math.exp(-2 * root) + 0.00127 * salinity);
    activity = Math.exp(-2 * salinity * osmotic * WATER_MOLAR_MASS);
    Spycher spycher = new Spycher(temperature);
    double pressure = 1e5;
    for (int k = 0; k < 15; k++) {
      pressure *= activity * spycher.waterRatio(pressure, false);
    }
    vapourPressure = pressure;
  }

  /** In kg/mol. */
  double molarMass() {
    return WATER_MOLAR_MASS * (1 + salinity * SolubilityFluid.SALT_MOLAR_MASS);
  }

  /** Fitted to IAPWS-95 from 10 to 150 C and up to 600 bar, within 0.04%. In kg/m3. */
  private double freshDensity(double pressure) {
    double u = (temperature - FREEZING) / 100;
    double w = pressure / 1e8;
    return 1000.408
        + u * (-0.758 + u * (-57.605 + u * (20.932 - 4.64 * u)))
        + w * (48.699 + u * (-15.179 + 12.819 * u) - 5.36 * w);
  }

  /** In m3/mol. The salt adds the density of Batzle and Wang (1992). */
  double volume(double pressure) {
    double s = 1 - WATER_MOLAR_MASS / molarMass();
    double t = temperature - FREEZING;
    double p = pressure / 1e6;
    double rest = p * (300 - 2400 * s) + t * (80 + 3 * t - 3300 * s + p * (47 * s - 13));
    return molarMass() / (freshDensity(pressure) + s * (668 + 440 * s + 1e-3 * rest));
  }

  /** IAPWS (2008), times the salt's factor of Mao and Duan (2009). In Pa s. */
  double viscosity(double pressure) {
    double d = freshDensity(pressure) / 322;
    double sum = 0;
    for (int j = IAPWS.length - 1; j >= 0; j--) {
      sum = sum * (d - 1) + polynomial(647.096 / temperature - 1, IAPWS[j]);
    }
    double salt =
        polynomial(
            salinity,
            0,
            polynomial(temperature, -0.21319213, 1.3651589e-3, -1.2191756e-6),
            polynomial(temperature, 6.9161945e-2, -2.7292263e-4, 2.0852448e-7),
            polynomial(temperature, -2.5988855e-3, 7.7989227e-6));
    return vapourViscosity() * Math.exp(d * sum + salt);
  }

  /** The dilute limit of IAPWS (2008), in Pa s. */
  double vapourViscosity() {
    double r = temperature / 647.096;
    return 1e-4 * Math.sqrt(r) / polynomial(1 / r, 1.67752, 2.20462, 0.6366564, -0.241605);
  }

  /**
   * Water's molar volume in the gas, in m3/mol. It is our own interpolation between an ideal gas's
   * at a few bar, where there is much vapour, and the liquid's, which it nears in a dense gas.
   */
  double vapourVolume(double pressure) {
    return volume(pressure)
        + Component.R * temperature / (pressure * (1 + Math.pow(pressure / 50e5, 2)));
  }

  private static double polynomial(double x, double... coefficients) {
    double sum = 0;
    for (int k = coefficients.length - 1; k >= 0; k--) {
      sum = sum * x + coefficients[k];
    }
    return sum;
  }
}
