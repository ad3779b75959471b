package traceflow.input.eclipse;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;

/**
 * A region's saturation functions, from either of Eclipse's two families of keywords.
 *
 * @param columns the wetting saturation, the wetting and the non-wetting phase's relative
 *     permeability, and the capillary pressure in the file's unit
 * @param place the file and line
 */
public record SaturationTable(List<double[]> columns, String place) {
  /**
   * The columns of a keyword, each counted from 0; or 0 for one that it lacks.
   *
   * @param isReversed whether its saturation is the non-wetting phase's
   */
  private record Layout(
      int width, boolean isReversed, int wetting, int nonwetting, int capillary) {}

  private static final Layout WATER = new Layout(3, false, 1, 0, 2);
  private static final Layout GAS = new Layout(3, true, 0, 1, 2);

  /** The keywords that describe two phases together. */
  private static final Map<List<String>, List<Layout>> FAMILIES =
      Map.of(
          List.of("SWOF"), List.of(new Layout(4, false, 1, 2, 3)),
          List.of("SGOF"), List.of(new Layout(4, true, 2, 1, 3)),
          List.of("SLGOF"), List.of(new Layout(4, false, 2, 1, 3)),
          List.of("SGWFN"), List.of(new Layout(4, true, 2, 1, 3)),
          List.of("SWFN", "SOF2"), List.of(WATER, new Layout(2, true, 0, 1, 0)),
          List.of("SWFN", "SOF3"), List.of(WATER, new Layout(3, true, 0, 1, 0)),
          List.of("SWFN", "SGFN"), List.of(WATER, GAS),
          List.of("SGFN", "SOF2"), List.of(GAS, new Layout(2, false, 1, 0, 0)),
          List.of("SGFN", "SOF3"), List.of(GAS, new Layout(3, false, 2, 0, 0)));

  /** One keyword's table, by rising wetting saturation. */
  private record Curves(Layout layout, double[][] columns) {
    static Curves of(DeckRecord record, Layout layout) {
      double[][] columns = NumberTable.of(record, layout.width()).columns();
      if (layout.isReversed()) {
        int last = columns[0].length - 1;
        Arrays.setAll(
            columns,
            k ->
                IntStream.rangeClosed(0, last)
                    .mapToDouble(row -> columns[k][last - row])
                    .toArray());
        // In binary, 1 - 0.7 is not the 0.3 that another table has.
        Arrays.setAll(
            columns[0],
            row -> BigDecimal.ONE.subtract(BigDecimal.valueOf(columns[0][row])).doubleValue());
      }
      return new Curves(layout, columns);
    }

    double at(int column, double saturation) {
      return column == 0 ? 0 : NumberTable.interpolate(columns[0], columns[column], saturation);
    }
  }

  /** Reads a region's table, counted from 1, from one keyword or a pair. */
  public static SaturationTable of(
      KeywordFile file, List<String> keywords, int region, String origin) {
    List<Layout> layouts = FAMILIES.get(keywords);
    if (layouts == null) {
      throw new BadInputException(
          origin
              + " must be one of "
              + FAMILIES.keySet().stream()
                  .map(List::toString)
                  .sorted()
                  .collect(Collectors.joining(", ")));
    }
    List<DeckRecord> records =
        keywords.stream().map(keyword -> record(file, keyword, region, origin)).toList();
    List<Curves> tables =
        IntStream.range(0, records.size())
            .mapToObj(k -> Curves.of(records.get(k), layouts.get(k)))
            .toList();
    Curves first = tables.get(0);
    Curves second = tables.get(tables.size() - 1);
    if (tables.size() > 1
        && Arrays.stream(second.columns()[0])
            .anyMatch(s -> second.at(second.layout().capillary(), s) != 0)) {
      throw records
          .get(1)
          .error("has a capillary pressure, but that between gas and water belongs in SWFN");
    }
    Curves wetting = first.layout().wetting() > 0 ? first : second;
    Curves nonwetting = first.layout().nonwetting() > 0 ? first : second;
    double[] saturations = saturations(tables, wetting, nonwetting);
    return new SaturationTable(
        List.of(
            saturations,
            sample(wetting, wetting.layout().wetting(), saturations),
            sample(nonwetting, nonwetting.layout().nonwetting(), saturations),
            sample(first, first.layout().capillary(), saturations)),
        records.get(0).place());
  }

  private static DeckRecord record(KeywordFile file, String keyword, int region, String origin) {
    Statement statement =
        file.find(keyword)
            .orElseThrow(
                () ->
                    new BadInputException(
                        origin + ": " + file.name() + " has no keyword " + keyword));
    List<DeckRecord> tables = statement.tables();
    if (region > tables.size()) {
      throw statement.error(
          "has %d tables, but %s asks for number %d".formatted(tables.size(), origin, region));
    }
    return tables.get(region - 1);
  }

  /**
   * The rows of all tables within the range of the first, whose ends are the initial saturations of
   * an equilibrium. That range is widened to where each phase is immobile.
   */
  private static double[] saturations(List<Curves> tables, Curves wetting, Curves nonwetting) {
    double[] all =
        tables.stream()
            .flatMapToDouble(table -> Arrays.stream(table.columns()[0]))
            .sorted()
            .distinct()
            .toArray();
    double[] own = tables.get(0).columns()[0];
    int first = Arrays.binarySearch(all, own[0]);
    int last = Arrays.binarySearch(all, own[own.length - 1]);
    while (first > 0 && wetting.at(wetting.layout().wetting(), all[first]) > 0) {
      first--;
    }
    while (last < all.length - 1
        && nonwetting.at(nonwetting.layout().nonwetting(), all[last]) > 0) {
      last++;
    }
    return Arrays.copyOfRange(all, first, last + 1);
  }

  private static double[] sample(Curves table, int column, double[] saturations) {
    return Arrays.stream(saturations).map(saturation -> table.at(column, saturation)).toArray();
  }
}
