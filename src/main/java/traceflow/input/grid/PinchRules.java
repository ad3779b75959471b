package traceflow.input.grid;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.eclipse.KeywordFile;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;
import traceflow.model.Range;

/**
 * Which cells are too small to keep, and which are joined across the ones left out; as PINCH and
 * MINPV give it. Lengths are in m.
 *
 * @param joins whether any are joined so
 * @param thickness the greatest distance at which they are
 * @param gap the same across cells that lack pore volume
 * @param poreFractions the arrays whose product, times a cell's volume, is its pore volume; none if
 *     no rule needs it
 */
record PinchRules(
    boolean joins,
    double thickness,
    double gap,
    double minPoreVolume,
    List<CellValues> poreFractions) {
  /** Collective. */
  static PinchRules of(KeywordFile file, LogicalGrid grid, boolean joins) {
    boolean isField = file.unitSystem().orElse("").equals("FIELD");
    double length = isField ? 0.3048 : 1;
    Optional<DeckRecord> pinch = file.find("PINCH").map(statement -> statement.record().atMost(5));
    Optional<DeckRecord> minimum =
        file.find("MINPV")
            .or(() -> file.find("MINPORV"))
            .map(statement -> statement.record().atMost(1));
    pinch.ifPresent(record -> record.choice(4, "TOPBOT"));
    pinch.filter(record -> file.has("MULTZ")).ifPresent(record -> record.choice(5, "TOP"));
    if (minimum.isPresent() && !file.has("PORO")) {
      throw minimum.get().error("needs PORO in the same file");
    }
    Stream<String> arrays =
        (pinch.isPresent() || minimum.isPresent()) && file.has("PORO")
            ? Stream.of("PORO", "NTG", "MULTPV")
            : Stream.empty();
    return new PinchRules(
        joins,
        length * pinch.map(record -> record.number(1, Range.NON_NEGATIVE, 0.001)).orElse(0.0),
        length
            * pinch
                .filter(record -> record.choice(2, "GAP", "NOGAP").equals("GAP"))
                .map(record -> record.number(3, Range.NON_NEGATIVE, 1e20))
                .orElse(0.0),
        (isField ? 0.158987294928 : 1)
            * minimum.map(record -> record.number(1, Range.NON_NEGATIVE, 1e-6)).orElse(0.0),
        arrays.filter(file::has).map(keyword -> file.values(keyword, grid.cellCount())).toList());
  }

  /** In m3; infinite if no rule needs it. */
  double poreVolume(long cell, double volume) {
    return poreFractions.isEmpty()
        ? Double.POSITIVE_INFINITY
        : poreFractions.stream()
            .mapToDouble(array -> array.of(cell))
            .reduce(volume, (a, b) -> a * b);
  }
}
