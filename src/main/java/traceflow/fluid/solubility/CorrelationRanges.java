package traceflow.fluid.solubility;

import java.util.ArrayList;
import java.util.List;
import traceflow.failure.Numbers;

/** The states for which the correlations were made, and the warnings about the others. */
final class CorrelationRanges {
  /** In C, bar and mol/kg. */
  private record Range(String name, double coldest, double hottest, double bar, double salinity) {}

  private static final double ANY = Double.POSITIVE_INFINITY;

  private final List<Range> ranges = new ArrayList<>();
  private final Brine brine;

  /** See {@link ComponentTables#condensation}. */
  private final double[] condensation;

  CorrelationRanges(List<Substance> substances, Brine brine) {
    this.brine = brine;
    boolean hasCo2 = substances.contains(Substance.CARBON_DIOXIDE);
    condensation = hasCo2 ? ComponentTables.condensation(new CarbonDioxide(brine)) : new double[0];
    if (hasCo2) {
      ranges.add(new Range("Spycher's solubility of CO2", 12, 100, 600, ANY));
      ranges.add(new Range("Duan and Sun's effect of salinity on CO2", 0, 260, ANY, 4.3));
    }
    if (substances.contains(Substance.METHANE)) {
      ranges.add(new Range("Duan and Mao's solubility of methane", 0, 250, ANY, 6));
      ranges.add(new Range("the fit of methane's viscosity", 10, 150, 600, ANY));
    }
    ranges.add(new Range("the fit of water's density", 10, 150, 600, ANY));
    ranges.add(new Range("Mao and Duan's viscosity of brine", 0, 350, ANY, 6));
  }

  List<String> ofBrine() {
    List<String> warnings = new ArrayList<>();
    double celsius = brine.temperature - Brine.FREEZING;
    for (Range range : ranges) {
      // The margin is for the rounding of a temperature that was given in C.
      if (celsius < range.coldest - 1e-9 || celsius > range.hottest + 1e-9) {
        warnings.add(
            outside(range, Numbers.brief(range.coldest) + " to ", range.hottest, celsius, "C"));
      }
      if (brine.salinity > range.salinity) {
        warnings.add(outside(range, "up to ", range.salinity, brine.salinity, "mol/kg"));
      }
    }
    return warnings;
  }

  /** The pressures are in Pa. */
  String ofPressures(double lowest, double highest) {
    List<String> warnings = new ArrayList<>();
    for (Range range : ranges) {
      if (highest / 1e5 > range.bar) {
        warnings.add(outside(range, "up to ", range.bar, highest / 1e5, "bar"));
      }
    }
    if (lowest < 1.01 * brine.vapourPressure) {
      warnings.add(
          "water boils at %s bar, and the solubilities are extrapolated to %s bar"
              .formatted(bar(brine.vapourPressure), bar(lowest)));
    }
    if (condensation.length > 0 && lowest < condensation[1] && highest > condensation[0]) {
      warnings.add(
          "CO2 condenses at %s bar, but the fluid has no third phase: its gas turns into liquid CO2 gradually, between there and %s bar"
              .formatted(bar(condensation[0]), bar(condensation[1])));
    }
    return String.join("; ", warnings);
  }

  private static String bar(double pressure) {
    return Numbers.rounded(pressure / 1e5, 4);
  }

  private static String outside(Range range, String from, double to, double value, String unit) {
    return "%s holds for %s%s %s, and is extrapolated to %s %s"
        .formatted(range.name, from, Numbers.brief(to), unit, Numbers.brief(value), unit);
  }
}
