package traceflow.fluid.solubility;

/**
 * Methane: the density and fugacity of Setzmann and Wagner (1991), and the solubility and water
 * content of Duan and Mao (2006).
 */
final class Methane implements Gas {
  private static final String SETZMANN_WAGNER =
      """
      0.04367901028 1 -0.5 0,       0.6709236199 1 0.5 0,         -1.765577859 1 1 0,
      0.8582330241 2 0.5 0,         -1.206513052 2 1 0,           0.512046722 2 1.5 0,
      -0.0004000010791 2 4.5 0,     -0.01247842423 3 0 0,         0.03100269701 4 1 0,
      0.001754748522 4 3 0,         -3.171921605e-06 8 1 0,       -2.24034684e-06 9 3 0,
      2.947056156e-07 10 3 0,       0.1830487909 1 0 1,           0.1511883679 1 1 1,
      -0.4289363877 1 2 1,          0.06894002446 2 0 1,          -0.01408313996 4 0 1,
      -0.0306305483 5 2 1,          -0.02969906708 6 2 1,         -0.01932040831 1 5 2,
      -0.1105739959 2 5 2,          0.09952548995 3 5 2,          0.008548437825 4 2 2,
      -0.06150555662 4 4 2,         -0.04291792423 3 12 3,        -0.0181320729 5 8 3,
      0.0344590476 5 10 3,          -0.00238591945 8 10 3,        -0.01159094939 2 10 4,
      0.06641693602 3 14 4,         -0.0237154959 4 12 4,         -0.03961624905 4 18 4,
      -0.01387292044 4 22 4,        0.03389489599 5 18 4,         -0.002927378753 6 14 4,
      9.324799946e-05 2 2 20 200 1.07,        -6.287171518 0 0 40 250 1.11,
      12.71069467 0 1 40 250 1.11,            -6.423953466 0 2 40 250 1.11
      """;

  private final Brine brine;
  private final double temperature;
  private final HelmholtzIsotherm isotherm;

  Methane(Brine brine) {
    this.brine = brine;
    temperature = brine.temperature;
    isotherm = new HelmholtzIsotherm(SETZMANN_WAGNER, 190.564, 10139.128, temperature);
  }

  @Override
  public double molarMass() {
    return 0.0160428;
  }

  @Override
  public HelmholtzIsotherm isotherm() {
    return isotherm;
  }

  /** Fitted to CoolProp's values from 10 to 150 C and up to 600 bar, within 0.8%. */
  @Override
  public double viscosity(double density) {
    double r = temperature / 300;
    double d = density * molarMass() / 100;
    return 1e-6
        * (0.0222
            + r * (12.8082 - 1.6116 * r)
            + d * (1.6639 + 0.651 * r + d * (1.4336 + 0.1162 * d * d)));
  }

  @Override
  public double dissolvedVolume() {
    return 37e-6;
  }

  /** It is scaled to be 1 at the vapour pressure, which Duan and Mao's misses by up to 2%. */
  @Override
  public double waterRatio(double pressure, double density) {
    return brine.vapourPressure
        / pressure
        * Math.exp(enhancement(pressure / 1e5) - enhancement(brine.vapourPressure / 1e5));
  }

  /** The logarithm of Poynting's factor over water's fugacity coefficient, less a constant. */
  private double enhancement(double bar) {
    double t = temperature;
    return bar
        * (Spycher.WATER_VOLUME / (Spycher.R * t)
            - (1.0836991e-2 - 1.10804676e-5 * t - 3.14287155 / t)
            - bar * (1.06338095e-3 / t - 1.5921316e-6));
  }

  @Override
  public double molality(double pressure, double density, double fraction) {
    double t = temperature;
    double bar = pressure / 1e5;
    double potential =
        8.3143711
            - t * (7.2772168e-4 + 1.4019672e-5 * t)
            + (2148.9858 - 667434.49 / t) / t
            + bar * (7.698589e-3 - 5.0253331e-6 * t + (484.68502 / t - 3.0092013) / t);
    double lambda =
        -0.81222036
            + 1.0635172e-3 * t
            + 188.94036 / t
            + bar * (4.4105635e-5 - 4.6797718e-11 * bar * t);
    double salting = brine.salinity * (2 * lambda - 2.9903571e-3 * brine.salinity);
    return fraction * isotherm.fugacity(density) / 1e5 * Math.exp(-potential - salting);
  }
}
