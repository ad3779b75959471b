package traceflow.input.deck;

import static traceflow.input.deck.CaseText.number;
import static traceflow.input.deck.CaseText.quantity;

import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.stream.Stream;
import traceflow.failure.EnumNames;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.eclipse.NumberTable;
import traceflow.model.Range;
import traceflow.model.SummarySettings.Phase;
import traceflow.model.TwoPhaseModel;

/** Writes a deck's PVT data as a case's [fluids]. */
final class FluidTranslation {
  /** In kg/m3 at standard conditions, to which GRAVITY refers. */
  private static final double WATER_DENSITY = 1000;

  private static final double AIR_DENSITY = 1.22;

  private final Deck deck;
  private final CaseText text;
  private final DeckUnits units;
  private final SortedSet<Integer> regions;

  /** {@code regions} are the values of PVTNUM. */
  FluidTranslation(Deck deck, CaseText text, SortedSet<Integer> regions) {
    this.deck = deck;
    this.text = text;
    this.regions = regions;
    units = deck.units;
  }

  /** A keyword's data, which must be the same in all regions. */
  Optional<DeckRecord> table(String keyword) {
    return deck.file
        .find(keyword)
        .map(
            statement -> {
              List<DeckRecord> tables = statement.tables();
              int first = regions.isEmpty() ? 1 : regions.first();
              for (int region : regions) {
                if (region > tables.size()) {
                  throw statement.error(
                      "has %d tables, but PVTNUM asks for number %d"
                          .formatted(tables.size(), region));
                }
                if (!tables.get(region - 1).items().equals(tables.get(first - 1).items())) {
                  throw statement.error(
                      "differs between the regions of PVTNUM, which Traceflow does not support");
                }
              }
              return tables.get(first - 1);
            });
  }

  void write() {
    for (int index = 0; index < 2; index++) {
      Phase phase = deck.phases.get(index);
      text.table("fluids", TwoPhaseModel.PHASES.get(index)).comment(EnumNames.of(phase));
      writeDensity(phase);
      switch (phase) {
        case WATER -> writeConstant(table("PVTW").orElseThrow(() -> deck.lacks("PVTW")), 0.5);
        case GAS -> writeTable(table("PVDG").orElseThrow(() -> deck.lacks("PVDG")), phase);
        case OIL ->
            table("PVDO")
                .ifPresentOrElse(
                    record -> writeTable(record, phase),
                    () ->
                        writeConstant(
                            table("PVCDO").orElseThrow(() -> deck.lacks("PVDO or PVCDO")),
                            Double.NaN));
      }
    }
  }

  private void writeDensity(Phase phase) {
    int item = phase == Phase.OIL ? 1 : phase == Phase.WATER ? 2 : 3;
    Optional<DeckRecord> density = table("DENSITY");
    DeckRecord record =
        density.or(() -> table("GRAVITY")).orElseThrow(() -> deck.lacks("DENSITY")).atMost(3);
    text.at(record.place());
    if (density.isPresent() && record.has(item)) {
      text.put("density", quantity(record.number(item), units.density()));
    } else {
      double[] values =
          density.isPresent()
              ? new double[] {600, 999.014, 1}
              : new double[] {
                WATER_DENSITY * 141.5 / (131.5 + record.number(1, Range.POSITIVE, 45.5)),
                WATER_DENSITY * record.number(2, 1),
                AIR_DENSITY * record.number(3, 0.7773)
              };
      text.put("density", quantity(values[item - 1], "kg/m3"));
    }
  }

  /** PVTW or PVCDO. Only water has a default viscosity, in cP, and a default compressibility. */
  private void writeConstant(DeckRecord record, double viscosity) {
    boolean hasDefaults = !Double.isNaN(viscosity);
    text.at(record.atMost(5).place())
        .put("reference_pressure", quantity(record.number(1), units.pressure()))
        .put("formation_volume_factor", number(record.number(2, 1)))
        .put(
            "compressibility",
            hasDefaults && !record.has(3)
                ? quantity(4e-5, "1/bar")
                : quantity(record.number(3), units.compressibility()))
        .put(
            "viscosity",
            quantity(hasDefaults ? record.number(4, viscosity) : record.number(4), "cP"))
        .put("viscosibility", quantity(record.number(5, 0), units.compressibility()))
        .put("second_order", "true");
  }

  private void writeTable(DeckRecord record, Phase phase) {
    double[][] columns = NumberTable.of(record, 3).columns();
    text.at(record.place())
        .put(
            "table.units",
            CaseText.list(
                Stream.of(units.pressure(), units.fvf(phase), "cP").map(CaseText::quoted)))
        .put("table.pressure", CaseText.numbers(columns[0]))
        .put("table.formation_volume_factor", CaseText.numbers(columns[1]))
        .put("table.viscosity", CaseText.numbers(columns[2]));
  }
}
