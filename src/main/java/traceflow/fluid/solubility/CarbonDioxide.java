package traceflow.fluid.solubility;

/**
 * CO2: the density of Span and Wagner (1996), the viscosity of Fenghour, Wakeham and Vesovic
 * (1998), the solubility of {@link Spycher} with the salting out of Duan and Sun (2003), and the
 * dissolved volume of Garcia (2001).
 */
final class CarbonDioxide implements Gas {
  private static final double CRITICAL_TEMPERATURE = 304.1282;
  private static final double CRITICAL_DENSITY = 10624.9063;

  private static final String SPAN_WAGNER =
      """
      0.388568232032 1 0 0,         2.93854759427 1 0.75 0,       -5.5867188535 1 1 0,
      -0.767531995925 1 2 0,        0.317290055804 2 0.75 0,      0.548033158978 2 2 0,
      0.122794112203 3 0.75 0,      2.16589615432 1 1.5 1,        1.58417351097 2 1.5 1,
      -0.231327054055 4 2.5 1,      0.0581169164314 5 0 1,        -0.553691372054 5 1.5 1,
      0.489466159094 5 2 1,         -0.0242757398435 6 0 1,       0.0624947905017 6 1 1,
      -0.121758602252 6 2 1,        -0.370556852701 1 3 2,        -0.0167758797004 1 6 2,
      -0.11960736638 4 3 2,         -0.0456193625088 4 6 2,       0.0356127892703 4 8 2,
      -0.00744277271321 7 6 2,      -0.00173957049024 8 0 2,      -0.0218101212895 2 7 3,
      0.0243321665592 3 12 3,       -0.0374401334235 3 16 3,      0.143387157569 5 22 4,
      -0.134919690833 5 24 4,       -0.0231512250535 6 16 4,      0.0123631254929 7 24 4,
      0.00210583219729 8 8 4,       -0.000339585190264 10 2 4,    0.00559936517716 4 28 5,
      -0.000303351180556 8 14 6,
      -213.654886883 2 1 25 325 1.16,         26641.5691493 2 0 25 300 1.19,
      -24027.2122046 2 1 25 300 1.19,         -283.41603424 3 3 15 275 1.25,
      212.472844002 3 3 20 275 1.22,          -0.666422765408 3.5 0.875 0.3 10,
      0.726086323499 3.5 0.925 0.3 10,        0.0550686686128 3 0.875 1 12.5
      """;

  private final Brine brine;
  private final double temperature;
  private final Spycher spycher;
  private final HelmholtzIsotherm isotherm;

  CarbonDioxide(Brine brine) {
    this.brine = brine;
    temperature = brine.temperature;
    spycher = new Spycher(temperature);
    isotherm =
        new HelmholtzIsotherm(SPAN_WAGNER, CRITICAL_TEMPERATURE, CRITICAL_DENSITY, temperature);
  }

  @Override
  public double molarMass() {
    return 0.0440098;
  }

  @Override
  public HelmholtzIsotherm isotherm() {
    return isotherm;
  }

  /** Span and Wagner's equations (3.15) and (3.14). */
  @Override
  public double[] saturatedDensities() {
    double t = 1 - temperature / CRITICAL_TEMPERATURE;
    if (t <= 0) {
      return new double[0];
    }
    double vapour =
        -1.7074879 * Math.pow(t, 0.34)
            - 0.8227467 * Math.sqrt(t)
            - 4.6008549 * t
            - 10.111178 * Math.pow(t, 7.0 / 3)
            - 29.742252 * Math.pow(t, 14.0 / 3);
    double liquid =
        1.9245108 * Math.pow(t, 0.34)
            - 0.62385555 * Math.sqrt(t)
            - 0.32731127 * Math.pow(t, 10.0 / 6)
            + 0.39245142 * Math.pow(t, 11.0 / 6);
    return new double[] {CRITICAL_DENSITY * Math.exp(vapour), CRITICAL_DENSITY * Math.exp(liquid)};
  }

  @Override
  public double viscosity(double density) {
    double r = temperature / 251.196;
    double l = Math.log(r);
    double crossSection =
        Math.exp(0.235156 + l * (-0.491266 + l * (0.05211155 + l * (0.05347906 - l * 0.01537102))));
    double rho = density * molarMass();
    return 1e-6
        * (1.00697 * Math.sqrt(temperature) / crossSection
            + rho * (4.071119e-3 + 7.198037e-5 * rho)
            + 2.411697e-17 * Math.pow(rho, 6) / (r * r * r)
            + (2.971072e-23 - 1.627888e-23 / r) * Math.pow(rho, 8));
  }

  @Override
  public double dissolvedVolume() {
    double t = temperature - Brine.FREEZING;
    return 1e-6 * (37.51 + t * (-9.585e-2 + t * (8.74e-4 - t * 5.044e-7)));
  }

  @Override
  public double waterRatio(double pressure, double density) {
    return brine.activity * spycher.waterRatio(pressure, density > CRITICAL_DENSITY);
  }

  @Override
  public double molality(double pressure, double density, double fraction) {
    boolean isDense = density > CRITICAL_DENSITY;
    double fresh =
        fraction
            * spycher.gasRatio(pressure, isDense, isDense && temperature < CRITICAL_TEMPERATURE);
    return fresh / ((1 - fresh) * Brine.WATER_MOLAR_MASS * activityCoefficient(pressure / 1e5));
  }

  private double activityCoefficient(double bar) {
    double t = temperature;
    double lambda =
        -0.411370585
            + 6.07632013e-4 * t
            + 97.5347708 / t
            - 0.0237622469 * bar / t
            + 0.0170656236 * bar / (630 - t)
            + 1.41335834e-5 * t * Math.log(bar);
    double zeta =
        3.36389723e-4 - 1.9829898e-5 * t + 2.1222083e-3 * bar / t - 5.24873303e-3 * bar / (630 - t);
    return Math.exp(brine.salinity * (2 * lambda + zeta * brine.salinity));
  }
}
