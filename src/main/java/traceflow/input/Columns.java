package traceflow.input;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.model.Range;

/** A table of numbers: an array for each column in the case, or the columns of a CSV file. */
final class Columns {
  private static final int MAX_ROWS = 1_000_000;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  private final List<List<Value>> columns;

  private Columns(List<List<Value>> columns) {
    this.columns = columns;
  }

  /**
   * Reads the columns of these names, in whose order a file has them.
   *
   * @param required how many of the first columns must be there
   * @param otherKeys what else the section may hold
   */
  static Columns read(Section table, List<String> names, int required, String... otherKeys) {
    List<String> own = table.has("file") ? List.of("file", "units") : names;
    table.allow(Stream.concat(own.stream(), Stream.of(otherKeys)).toArray(String[]::new));
    if (table.has("file")) {
      return new Columns(inFile(table, names, required));
    }
    int rows = table.required(names.get(0)).items(1, MAX_ROWS).size();
    return new Columns(
        IntStream.range(0, names.size())
            .filter(k -> k < required || table.has(names.get(k)))
            .mapToObj(k -> table.required(names.get(k)).items(rows, rows))
            .toList());
  }

  private static List<List<Value>> inFile(Section table, List<String> names, int required) {
    TextFile file = TextFile.read(table.path("file"), table.originOf("file"));
    List<CsvRecord> rows = rowsOfNumbers(file);
    int count = rows.get(0).getFieldCount();
    List<String> units =
        table
            .optional("units")
            .map(list -> list.items(count, count).stream().map(Value::text).toList())
            .orElse(Collections.nCopies(count, ""));
    List<List<Value>> columns = Stream.<List<Value>>generate(ArrayList::new).limit(count).toList();
    for (CsvRecord row : rows) {
      String place = file.name() + ":" + row.getStartingLineNumber();
      if (row.getFieldCount() != count || count < required || count > names.size()) {
        throw new BadInputException(
            "%s: the row has %d values; give every row these, with commas between: %s"
                .formatted(place, row.getFieldCount(), String.join(", ", names)));
      }
      for (int k = 0; k < count; k++) {
        String text = row.getField(k).strip();
        Value value = new Value((text + " " + units.get(k)).strip(), place + ": " + names.get(k));
        if (!NUMBER.matcher(text).matches()) {
          throw value.mistake("is '" + text + "'; it must be a number");
        }
        columns.get(k).add(value);
      }
    }
    table.identify(
        "file", columns.stream().flatMap(List::stream).map(Value::content).toList().hashCode());
    return columns;
  }

  /** Rows of titles may come first. */
  private static List<CsvRecord> rowsOfNumbers(TextFile file) {
    List<CsvRecord> rows =
        CsvReader.builder()
            .commentStrategy(CommentStrategy.SKIP)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .ofCsvRecord(file.text())
            .stream()
            .filter(row -> !String.join("", row.getFields()).isBlank())
            .dropWhile(row -> !NUMBER.matcher(row.getField(0).strip()).lookingAt())
            .toList();
    if (rows.isEmpty()) {
      throw new BadInputException(file.name() + " has no row of numbers; save it as CSV");
    }
    return rows;
  }

  int count() {
    return columns.size();
  }

  int rows() {
    return columns.get(0).size();
  }

  Value value(int column, int row) {
    return columns.get(column).get(row);
  }

  double[] numbers(int column, Quantity quantity, Range range) {
    return columns.get(column).stream().mapToDouble(v -> v.number(quantity, range)).toArray();
  }

  /** The ways that a column may run. */
  enum Trend {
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

  double[] numbers(int column, Quantity quantity, Range range, Trend trend) {
    double[] numbers = numbers(column, quantity, range);
    for (int row = 1; row < numbers.length; row++) {
      if (!trend.allows(numbers[row - 1], numbers[row])) {
        throw value(column, row).mustBe(trend.description + " the value before it");
      }
    }
    return numbers;
  }
}
