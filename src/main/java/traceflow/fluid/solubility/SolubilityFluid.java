package traceflow.fluid.solubility;

import static traceflow.fluid.solubility.ComponentTables.VOLUME;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import traceflow.fluid.Flash;
import traceflow.fluid.FluidModel;

/** Water or brine with CO2, methane or both. In each phase the components' volumes add. */
public final class SolubilityFluid implements FluidModel {
  /** In K. Water freezes below it. */
  public static final double MIN_TEMPERATURE = Brine.FREEZING;

  /** In K. Above it the correlations for CO2 and for water's vapour pressure diverge. */
  public static final double MAX_TEMPERATURE = Brine.FREEZING + 160;

  /** In mol/kg. It is about the solubility of NaCl at the highest temperature. */
  public static final double MAX_SALINITY = 7.2;

  /** Of NaCl, in kg/mol. */
  public static final double SALT_MOLAR_MASS = 0.0584428;

  /** With constant properties, in 1/Pa. It changes a volume by 0.1% in 100 bar. */
  private static final double HELD_COMPRESSIBILITY = 1e-10;

  /** By component. */
  final PressureTable[] tables;

  /** The indices of the components other than water. */
  final int[] gases;

  /** In Pa. It is 0 with constant properties, under which water does not boil. */
  final double vapourPressure;

  private final List<String> names;
  private final Brine brine;
  private final int water;
  private final double[] masses;

  /** At the highest pressure, in m3/mol. */
  private final double[] leastVolumes;

  private final OptionalDouble heldAt;
  private final CorrelationRanges ranges;

  /**
   * Tabulates the correlations.
   *
   * @param names of water and at least one other {@link Substance}, each once
   * @param temperature in K
   * @param salinity the molality of NaCl, in mol/kg
   * @param heldAt a pressure in Pa, above {@link #vapourPressure(double, double)}, whose properties
   *     hold at all pressures
   */
  public SolubilityFluid(
      List<String> names, double temperature, double salinity, OptionalDouble heldAt) {
    this.names = names;
    this.heldAt = heldAt;
    List<Substance> substances = names.stream().map(s -> Substance.named(s).orElseThrow()).toList();
    brine = new Brine(temperature, salinity);
    water = substances.indexOf(Substance.WATER);
    gases = IntStream.range(0, names.size()).filter(i -> i != water).toArray();
    vapourPressure = heldAt.isPresent() ? 0 : brine.vapourPressure;
    tables = new PressureTable[names.size()];
    masses = new double[tables.length];
    leastVolumes = new double[tables.length];
    tables[water] = ComponentTables.of(brine);
    masses[water] = brine.molarMass();
    for (int g : gases) {
      Gas gas =
          substances.get(g) == Substance.METHANE ? new Methane(brine) : new CarbonDioxide(brine);
      tables[g] = ComponentTables.of(gas, brine);
      masses[g] = gas.molarMass();
    }
    for (int i = 0; i < tables.length; i++) {
      if (heldAt.isPresent()) {
        double[] values = tables[i].valuesAt(heldAt.getAsDouble() - brine.vapourPressure);
        tables[i] = ComponentTables.held(values, heldAt.getAsDouble(), HELD_COMPRESSIBILITY);
      }
      double[] densest = tables[i].valuesAt(Flash.MAX_PRESSURE - vapourPressure);
      leastVolumes[i] = Math.min(densest[VOLUME], densest[VOLUME + 1]);
    }
    ranges = new CorrelationRanges(substances, brine);
  }

  /** Of a brine, in Pa. */
  public static double vapourPressure(double temperature, double salinity) {
    return new Brine(temperature, salinity).vapourPressure;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public double temperature() {
    return brine.temperature;
  }

  /** Water's includes its share of the salt. */
  @Override
  public double molarMass(int i) {
    return masses[i];
  }

  @Override
  public double density(double[] concentrations) {
    return dot(masses, concentrations);
  }

  @Override
  public double packingFraction(double[] concentrations) {
    return dot(leastVolumes, concentrations);
  }

  private static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  @Override
  public Flash newFlash() {
    return new SolubilityFlash(this);
  }

  @Override
  public int water() {
    return water;
  }

  @Override
  public double gasDensity(int i, double pressure) {
    if (i == water) {
      return Double.POSITIVE_INFINITY;
    }
    double excess = Math.min(pressure, Flash.MAX_PRESSURE) - vapourPressure;
    return 1 / tables[i].valueAt(Math.max(0, excess), VOLUME + 1);
  }

  @Override
  public String rangeName() {
    return "the fluid model's range";
  }

  /**
   * Names each correlation whose range the temperature or the salinity leaves. They are apart from
   * {@link #rangeWarning}, because a run gives that only once.
   */
  public List<String> warnings() {
    return ranges.ofBrine();
  }

  @Override
  public String rangeWarning(double lowest, double highest) {
    return ranges.ofPressures(heldAt.orElse(lowest), heldAt.orElse(highest));
  }
}
