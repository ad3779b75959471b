package traceflow.input;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.List;
import traceflow.failure.BadInputException;

/** The rows of numbers in a CSV file, and the last row of titles above them. */
record CsvFile(String name, List<String> titles, List<Row> rows) {
  /** A row, and its line in the file. */
  record Row(long line, List<String> cells) {}

  static CsvFile of(TextFile file) {
    List<String> titles = List.of();
    List<Row> rows = new ArrayList<>();
    try {
      for (CsvRecord record :
          CsvReader.builder()
              .commentStrategy(CommentStrategy.SKIP)
              .allowExtraFields(true)
              .allowMissingFields(true)
              .ofCsvRecord(file.text())) {
        List<String> cells = record.getFields().stream().map(String::strip).toList();
        if (cells.stream().allMatch(String::isEmpty)) {
          continue;
        }
        if (rows.isEmpty()
            && cells.stream().allMatch(cell -> Double.isNaN(TextFile.number(cell)))) {
          titles = cells;
        } else {
          rows.add(new Row(record.getStartingLineNumber(), cells));
        }
      }
    } catch (CsvParseException e) {
      throw new BadInputException(file.name() + " is not CSV: " + e.getMessage(), e);
    }
    if (rows.isEmpty()) {
      throw new BadInputException(file.name() + " has no row of numbers; save it as CSV");
    }
    return new CsvFile(file.name(), titles, rows);
  }

  int width() {
    return rows.get(0).cells().size();
  }

  String place(Row row) {
    return name + ":" + row.line();
  }

  double number(Row row, int column) {
    if (row.cells().size() != width()) {
      throw new BadInputException(
          "%s: the row has %d values, but the first has %d; give each row as many"
              .formatted(place(row), row.cells().size(), width()));
    }
    double number = TextFile.number(row.cells().get(column));
    if (Double.isNaN(number)) {
      throw new BadInputException(
          "%s: column %d is '%s'; it must be a number"
              .formatted(place(row), column + 1, TextFile.excerpt(row.cells().get(column))));
    }
    return number;
  }
}
