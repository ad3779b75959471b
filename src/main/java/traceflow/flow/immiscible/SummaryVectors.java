package traceflow.flow.immiscible;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import traceflow.model.SummarySettings;
import traceflow.model.SummarySettings.Measure;
import traceflow.model.SummarySettings.Phase;

/** The field's and the wells' results under Eclipse's names, and in a deck's units. */
final class SummaryVectors {
  /** A vector's value in SI, for a well or for {@link #FIELD}. */
  private interface Source {
    double of(int well);
  }

  private record Vector(String name, Measure unit, int well, Source source) {}

  private static final int FIELD = -1;
  private static final Measure NONE = new Measure("", 1);

  private final List<Vector> vectors = new ArrayList<>();
  private final SummarySettings.Units units;
  private final List<Phase> phases;
  private final WellTotals totals;

  /** The values that {@link #write} was last given. */
  private double[] inPlace = {};

  private double[] bhps = {};
  private double[] open = {};
  private double meanPressure;

  SummaryVectors(SummarySettings settings, WellTotals totals) {
    this.totals = totals;
    units = settings.units();
    phases = settings.phases();
    add(FIELD, "PR", units.pressure(), field -> meanPressure);
    IntStream.range(0, 2)
        .forEach(
            phase ->
                add(
                    FIELD,
                    phases.get(phase).letter() + "IP",
                    units.volume(phases.get(phase)),
                    field -> inPlace[phase]));
    addFlows(FIELD);
    for (int well = 0; well < totals.names.size(); well++) {
      add(well, "BHP", units.pressure(), this::bhp);
      addFlows(well);
    }
  }

  private void add(int well, String mnemonic, Measure unit, Source source) {
    vectors.add(
        new Vector(
            well == FIELD ? "F" + mnemonic : "W" + mnemonic + ":" + totals.names.get(well),
            unit,
            well,
            source));
  }

  /** Eclipse gives 0 for a well that is shut. */
  private double bhp(int well) {
    int role = totals.activeRole(well, open);
    return open[role] * bhps[role];
  }

  private void addFlows(int well) {
    for (int phase = 0; phase < 2; phase++) {
      Phase kind = phases.get(phase);
      add(well, kind.letter() + "PR", units.rate(kind), rate(phase, false));
      add(well, kind.letter() + "PT", units.volume(kind), volume(phase, false));
      add(well, kind.letter() + "IR", units.rate(kind), rate(phase, true));
      add(well, kind.letter() + "IT", units.volume(kind), volume(phase, true));
    }
    Source wetting = rate(0, false);
    Source nonwetting = rate(1, false);
    if (phases.get(1) == Phase.GAS) {
      add(
          well,
          phases.get(0) == Phase.OIL ? "GOR" : "GWR",
          units.volume(Phase.GAS).per(units.volume(phases.get(0))),
          ratio(nonwetting, wetting));
    } else {
      add(well, "LPR", units.rate(Phase.OIL), sum(wetting, nonwetting));
      add(well, "LPT", units.volume(Phase.OIL), sum(volume(0, false), volume(1, false)));
      add(well, "WCT", NONE, ratio(wetting, sum(wetting, nonwetting)));
    }
  }

  private Source rate(int phase, boolean injected) {
    return overWells(well -> totals.endRate(well, phase, injected));
  }

  private Source volume(int phase, boolean injected) {
    return overWells(well -> totals.volume(well, phase, injected));
  }

  private Source overWells(Source ofWell) {
    return well -> {
      double sum = well == FIELD ? 0 : ofWell.of(well);
      for (int each = 0; well == FIELD && each < totals.names.size(); each++) {
        sum += ofWell.of(each);
      }
      return sum;
    };
  }

  private static Source sum(Source first, Source second) {
    return well -> first.of(well) + second.of(well);
  }

  private static Source ratio(Source part, Source whole) {
    return well -> whole.of(well) > 0 ? part.of(well) / whole.of(well) : 0;
  }

  List<String> columns() {
    return vectors.stream().map(Vector::name).toList();
  }

  /** The unit of each kind of vector, such as FOPT or WBHP. */
  Map<String, String> units() {
    Map<String, String> labels = new LinkedHashMap<>();
    vectors.forEach(
        vector -> labels.put(vector.name().replaceFirst("(?s):.*", ""), vector.unit().label()));
    return labels;
  }

  /**
   * Writes the values from {@code row[offset]} on.
   *
   * @param inPlace by phase, in m3 at reference conditions
   * @param bhps by role of a well, as is {@code open}
   */
  void write(
      double[] inPlace,
      double meanPressure,
      double[] bhps,
      double[] open,
      double[] row,
      int offset) {
    this.inPlace = inPlace;
    this.meanPressure = meanPressure;
    this.bhps = bhps;
    this.open = open;
    for (int k = 0; k < vectors.size(); k++) {
      Vector vector = vectors.get(k);
      row[offset + k] = vector.source().of(vector.well()) / vector.unit().size();
    }
  }
}
