package traceflow.input;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;

/** The rows of numbers in a CSV file, as any spreadsheet saves it, and the titles above them. */
record CsvFile(String name, List<String> titles, List<Row> rows, Notation notation) {
  /** In the order in which they are tried. A comma comes late, since it may be a decimal mark. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

  /** The rows among which the titles and the delimiter are looked for. */
  private static final int HEAD = 40;

  /** A row, and its line in the file. */
  record Row(long line, List<String> cells) {}

  /**
   * The file that a table of the case names.
   *
   * @param isList a file with a single title has a single column, whatever commas it holds
   */
  static CsvFile namedIn(Section table, boolean isList) {
    TextFile file = TextFile.read(table.path("file"), table.originOf("file"));
    try {
      return of(file, Notation.statedIn(table), isList);
    } catch (CsvParseException e) {
      throw new BadInputException(file.name() + " is not CSV: " + e.getMessage(), e);
    }
  }

  static CsvFile of(TextFile file, Optional<Notation> stated, boolean isList) {
    List<Row> all = rows(file, delimiter(file, stated, isList)).toList();
    int first = firstOfData(all);
    List<Row> rows = all.subList(first, all.size());
    if (rows.stream().flatMap(row -> row.cells().stream()).noneMatch(Notation::isNumber)) {
      throw new BadInputException(file.name() + " has no row of numbers; save it as CSV");
    }
    return new CsvFile(
        file.name(),
        titles(all.subList(0, first), rows.get(0).cells().size()),
        rows,
        Notation.of(stated, file.name(), () -> rows.stream().flatMap(row -> row.cells().stream())));
  }

  /** The last row that is wide enough, but for one of units in brackets. */
  private static List<String> titles(List<Row> above, int width) {
    return above.stream()
        .map(Row::cells)
        .filter(cells -> cells.size() >= width && !cells.get(cells.size() - 1).matches("[\\[(].*"))
        .reduce((earlier, later) -> later)
        .orElse(List.of());
  }

  /** The first that parts the last row of the head into cells, of which one is a number. */
  private static char delimiter(TextFile file, Optional<Notation> stated, boolean isList) {
    for (char delimiter : DELIMITERS) {
      List<Row> head = records(file, delimiter).limit(HEAD).toList();
      List<String> last =
          head.stream()
              .map(Row::cells)
              .filter(cells -> cells.stream().anyMatch(Notation::isNumber))
              .reduce((earlier, later) -> later)
              .orElse(List.of());
      if (last.size() > 1 && (delimiter != ',' || !hasDecimalCommas(file, stated, isList))) {
        return delimiter;
      }
    }
    return DELIMITERS.get(0);
  }

  /** Whether each line is a single number, where a comma could part two as well. */
  private static boolean hasDecimalCommas(
      TextFile file, Optional<Notation> stated, boolean isList) {
    List<Row> head = rows(file, DELIMITERS.get(0)).limit(HEAD).toList();
    int first = firstOfData(head);
    boolean hasOneTitle = first > 0 && !head.get(first - 1).cells().get(0).contains(",");
    return stated.map(Notation.COMMA::equals).orElse(isList && hasOneTitle)
        && head.stream().skip(first).allMatch(row -> Notation.COMMA.reads(row.cells().get(0)));
  }

  /**
   * Titles are rows without a number. What stands above them may hold one, such as a date, but not
   * only numbers.
   */
  private static int firstOfData(List<Row> rows) {
    int first = 0;
    for (int k = 0; k < Math.min(HEAD, rows.size()); k++) {
      List<String> cells = rows.get(k).cells();
      if (cells.stream().allMatch(Notation::isNumber)) {
        break;
      }
      first = cells.stream().noneMatch(Notation::isNumber) ? k + 1 : first;
    }
    return first;
  }

  /** Without blank rows, and the empty cells at a row's end. */
  private static Stream<Row> rows(TextFile file, char delimiter) {
    return records(file, delimiter)
        .map(
            row -> {
              int end = row.cells().size();
              while (end > 0 && row.cells().get(end - 1).isEmpty()) {
                end--;
              }
              return new Row(row.line(), row.cells().subList(0, end));
            })
        .filter(row -> !row.cells().isEmpty());
  }

  private static Stream<Row> records(TextFile file, char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .commentStrategy(CommentStrategy.SKIP)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .allowExtraCharsAfterClosingQuote(true)
        .ofCsvRecord(file.text())
        .stream()
        .map(
            record ->
                new Row(
                    record.getStartingLineNumber(),
                    record.getFields().stream()
                        .map(String::strip)
                        .filter(cell -> delimiter != ' ' || !cell.isEmpty())
                        .toList()));
  }

  int width() {
    return rows.get(0).cells().size();
  }

  /** The column of a title, whatever its case; or -1. */
  int column(String title) {
    return titles.contains(title)
        ? titles.indexOf(title)
        : IntStream.range(0, titles.size())
            .filter(k -> titles.get(k).equalsIgnoreCase(title))
            .findFirst()
            .orElse(-1);
  }

  String place(Row row) {
    return name + ":" + row.line();
  }

  double number(Row row, int column) {
    if (row.cells().size() != width()) {
      throw new BadInputException(
          "%s: the row has %d values, but the first has %d; give each row as many, and part them by semicolons if they have decimal commas"
              .formatted(place(row), row.cells().size(), width()));
    }
    String cell = row.cells().get(column);
    double number = notation.number(cell);
    if (Double.isNaN(number)) {
      throw new BadInputException(
          "%s: column %d is '%s'; it must be a number%s"
              .formatted(
                  place(row),
                  column + 1,
                  TextFile.excerpt(cell),
                  Notation.isNumber(cell) ? ", with the decimal mark that the others have" : ""));
    }
    return number;
  }
}
