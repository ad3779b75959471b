package traceflow.input.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Range;

/** A table of numbers, given in the case as one array for each column, or as a CSV file. */
public final class Columns {
  private static final int MAX_ROWS = 1_000_000;

  private final List<List<Value>> columns;

  private final Section table;

  /**
   * Each column's position in its file and the unit it is read in. Empty for arrays in the case.
   */
  private final List<Source> sources;

  private record Source(CsvFile file, int place, String unit) {}

  private Columns(Section table, List<List<Value>> columns, List<Source> sources) {
    this.table = table;
    this.sources = sources;
    this.columns = columns;
  }

  /**
   * Reads the named columns. A file without matching titles must have them in this order.
   *
   * @param required how many of the leading columns are mandatory
   * @param otherKeys the other keys that the section may have
   */
  public static Columns read(Section table, List<String> names, int required, String... otherKeys) {
    List<String> own =
        table.has("file")
            ? List.of("file", "columns", "units", "decimal")
            : Stream.concat(names.stream(), Stream.of("units")).toList();
    table.allow(Stream.concat(own.stream(), Stream.of(otherKeys)).toArray(String[]::new));
    if (table.has("file")) {
      return inFile(table, names, required);
    }
    int rows = table.required(names.get(0)).items(1, MAX_ROWS).size();
    List<String> given =
        IntStream.range(0, names.size())
            .filter(k -> k < required || table.has(names.get(k)))
            .mapToObj(names::get)
            .toList();
    Optional<List<Value>> units =
        table.optional("units").map(list -> list.items(given.size(), given.size()));
    return of(
        table,
        IntStream.range(0, given.size())
            .mapToObj(
                k ->
                    table.required(given.get(k)).items(rows, rows).stream()
                        .map(value -> value.in(units.map(list -> list.get(k).text()).orElse("")))
                        .toList())
            .toList());
  }

  /** A table of these columns, which have the same length. */
  public static Columns of(Section table, List<List<Value>> columns) {
    return new Columns(table, columns, List.of());
  }

  private static Columns inFile(Section table, List<String> names, int required) {
    CsvFile file = CsvFile.namedIn(ThreadRanks.alone(), table, false);
    int[] places =
        table
            .optional("columns")
            .map(
                list ->
                    list.items(required, names.size()).stream().mapToInt(file::column).toArray())
            .orElseGet(() -> places(file, names, required));
    int count = places.length;
    if (count < required || count > names.size()) {
      throw new BadInputException(
          "%s: the row has %d values; it needs these columns: %s. Select them with columns = [...], and separate values with semicolons if they have decimal commas"
              .formatted(file.place(file.first()), count, String.join(", ", names)));
    }
    List<CsvFile.Row> rows = new ArrayList<>();
    file.forEachRow(
        row -> {
          if (rows.size() == MAX_ROWS) {
            throw new BadInputException(file.name() + " has over " + MAX_ROWS + " rows; use fewer");
          }
          rows.add(row);
        });
    List<String> units =
        table
            .optional("units")
            .map(list -> list.items(count, count).stream().map(Value::text).toList())
            .orElseGet(() -> Arrays.stream(places).mapToObj(file::unit).toList());
    List<List<Value>> columns = Stream.<List<Value>>generate(ArrayList::new).limit(count).toList();
    for (CsvFile.Row row : rows) {
      for (int k = 0; k < count; k++) {
        columns
            .get(k)
            .add(
                new Value(
                    (file.number(row, places[k]) + " " + units.get(k)).strip(),
                    file.place(row) + ": " + names.get(k)));
      }
    }
    table.setFingerprint(
        "file",
        columns.stream()
            .flatMap(List::stream)
            .map(
                value -> Value.inSi(value.content()).orElseGet(() -> TextFile.number(value.text())))
            .toList()
            .hashCode());
    for (int k = 0; k < count; k++) {
      file.duplicateTitleWarning(places[k]).ifPresent(table::warn);
      int titled = file.column(names.get(k));
      if (titled >= 0 && titled != places[k] && !table.has("columns")) {
        table.warn(
            "%s: column %d is titled %s, but column %d is read as that; say which to read with columns = [...]"
                .formatted(file.name(), titled + 1, names.get(k), places[k] + 1));
      }
    }
    return new Columns(
        table,
        columns,
        IntStream.range(0, count)
            .mapToObj(k -> new Source(file, places[k], units.get(k)))
            .toList());
  }

  /**
   * Finds the position of each named column. Columns whose titles match the names may be in any
   * order and among other columns. Otherwise the file's order is used, except that a two-column
   * file whose second title is "t" or "time" is read with that column first.
   */
  private static int[] places(CsvFile file, List<String> names, int required) {
    int[] named = names.stream().mapToInt(file::column).takeWhile(column -> column >= 0).toArray();
    if (named.length >= required
        && (named.length == names.size() || named.length == file.width())) {
      return named;
    }
    if (named.length >= required) {
      throw new BadInputException(
          "%s has no column titled %s, but has others; say which to read with columns = [...]"
              .formatted(file.name(), names.get(named.length)));
    }
    boolean timeIsLast =
        file.width() == 2 && file.column(title -> title.matches("(?i)(t|times?)([\\W_].*)?")) == 1;
    return timeIsLast ? new int[] {1, 0} : IntStream.range(0, file.width()).toArray();
  }

  public int count() {
    return columns.size();
  }

  public int rows() {
    return columns.get(0).size();
  }

  public List<Value> values(int column) {
    return columns.get(column);
  }

  public Value value(int column, int row) {
    return columns.get(column).get(row);
  }

  public double[] numbers(int column, Quantity quantity, Range range) {
    double[] numbers =
        columns.get(column).stream().mapToDouble(v -> v.number(quantity, range)).toArray();
    if (!sources.isEmpty()) {
      warnOfUnit(column, quantity, Arrays.stream(numbers).map(Math::abs).max().orElse(0));
    }
    return numbers;
  }

  private void warnOfUnit(int column, Quantity quantity, double largest) {
    Source source = sources.get(column);
    String written = source.file().writtenUnit(source.place(), quantity);
    String origin = value(column, 0).origin();
    if (quantity.contradicts(written, source.unit())) {
      table.warn(
          "%s is taken in %s, but the file gives its unit as '%s'; if that is right, say so in units = [...]"
              .formatted(
                  origin,
                  source.unit().isEmpty() ? "SI" : source.unit(),
                  TextFile.excerpt(written)));
    } else if (source.unit().isBlank()) {
      quantity
          .likelyUnit(largest)
          .ifPresent(
              unit ->
                  table.warn(
                      "%s has no unit, and so is in SI; if it is in %s, say so in units = [...]"
                          .formatted(origin, unit)));
    }
  }

  /** The monotonicity that a column must have. */
  public enum Trend {
    RISING("above"),
    NEVER_FALLING("at least"),
    NEVER_RISING("at most");

    private final String description;

    Trend(String description) {
      this.description = description;
    }

    private boolean allows(double before, double value) {
      return this == RISING
          ? value > before
          : this == NEVER_RISING ? value <= before : value >= before;
    }
  }

  public double[] numbers(int column, Quantity quantity, Range range, Trend trend) {
    double[] numbers = numbers(column, quantity, range);
    for (int row = 1; row < numbers.length; row++) {
      if (!trend.allows(numbers[row - 1], numbers[row])) {
        throw value(column, row).mustBe(trend.description + " the value before it");
      }
    }
    return numbers;
  }
}
