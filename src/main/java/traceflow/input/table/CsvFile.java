package traceflow.input.table;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;
import traceflow.input.text.Notation;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;
import traceflow.input.text.Unit;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;

/**
 * A CSV file as spreadsheets save it, with the delimiter and the decimal mark detected.
 *
 * @param comments the comment lines at the top of the file, where some programs put the titles
 * @param above the rows above the data, which hold the titles
 * @param rows the rows of data
 * @param width the number of columns
 */
public record CsvFile(
    String name,
    List<Row> comments,
    List<Row> above,
    List<Row> rows,
    int width,
    Notation notation) {
  /** The delimiters in the order tried. The comma comes late because it may be a decimal mark. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

  /** The number of leading rows that are searched for the titles and the delimiter. */
  private static final int HEAD = 40;

  /** A spreadsheet error such as #DIV/0! at the start of a line, which is not a comment. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("(?m)^#(?=[A-Z/0]{3,9}[!?]|N/[AV]\\b|NV\\b)");

  private static final String PERCENT =
      "format percentages as plain numbers, and give % as their unit";

  /**
   * Matches two numbers in one cell, separated by a space. That happens when a space-delimited row
   * is wrongly split at its decimal commas.
   */
  private static final Pattern TWO_NUMBERS =
      Pattern.compile("[-+.\\deEdD]*\\d +[-+.]*\\d[-+.\\deEdD ]*");

  private static final Pattern UNIT_IN_TITLE = Pattern.compile(".*[(\\[]([^()\\[\\]]+)[)\\]]");

  /** A title that may end in a unit without brackets, as time_h and "t in days" do. */
  private static final Pattern UNIT_AFTER_TITLE = Pattern.compile("[^_ /]+(?: in |[_ /]+)(.+)");

  /** Matches the start of a row of data, even if the rest of the row is invalid. */
  private static final Pattern DATA = Pattern.compile("(?m)^ *[-+]?[.,]?\\d");

  /**
   * One row of the file.
   *
   * @param fields the number of cells including empty trailing ones, or -1 if spaces delimit them
   */
  public record Row(long line, List<String> cells, int fields) {
    private BitSet numbers() {
      BitSet numbers = new BitSet();
      IntStream.range(0, cells.size())
          .filter(k -> Notation.isNumber(cells.get(k)))
          .forEach(numbers::set);
      return numbers;
    }
  }

  /**
   * Reads the file that a table of the case refers to.
   *
   * @param isList whether a file with one title is taken to have one column, so that its commas are
   *     decimal marks
   */
  public static CsvFile namedIn(Section table, boolean isList) {
    TextFile file = TextFile.read(table.path("file"), table.originOf("file"));
    try {
      CsvFile csv = of(file, table.statedNotation(), isList);
      csv.skippedRowWarnings().forEach(table::warn);
      return csv;
    } catch (CsvParseException e) {
      throw new BadInputException(file.name() + " is not CSV: " + e.getMessage(), e);
    }
  }

  static CsvFile of(TextFile file, Optional<Notation> stated, boolean isList) {
    char delimiter = delimiter(file, stated, isList);
    List<Row> all = rows(file, delimiter).toList();
    int first = firstOfData(all);
    List<Row> rows = all.subList(first, all.size());
    if (rows.stream().flatMap(row -> row.cells().stream()).noneMatch(Notation::isNumber)) {
      throw new BadInputException(
          file.name()
              + " has no row of numbers; "
              + (file.text().contains("%") ? PERCENT : "save it as CSV"));
    }
    return new CsvFile(
        file.name(),
        comments(file, delimiter),
        all.subList(0, first),
        rows,
        rows.stream().limit(HEAD).mapToInt(row -> row.cells().size()).max().orElseThrow(),
        Notation.of(stated, file.name(), () -> rows.stream().flatMap(row -> row.cells().stream())));
  }

  /**
   * Splits the leading comment lines into cells. The space before a bracket is removed, so that
   * "time (h)" stays one cell in a space-delimited file.
   */
  private static List<Row> comments(TextFile file, char delimiter) {
    String text =
        file.text()
            .lines()
            .limit(HEAD)
            .takeWhile(line -> line.isBlank() || line.startsWith("#"))
            .map(line -> line.replaceAll("[#\"]| (?=[(\\[])", ""))
            .collect(Collectors.joining("\n"));
    return rows(new TextFile(file.name(), text), delimiter).toList();
  }

  /** Warns of data rows that were taken for titles, or that lie inside an unclosed quote. */
  private Stream<String> skippedRowWarnings() {
    return Stream.concat(
        above.stream()
            .filter(row -> DATA.matcher(row.cells().get(0)).lookingAt())
            .limit(1)
            .map(
                row ->
                    "%s: this row starts with a number, but is skipped with the titles; the rows are read from line %d on"
                        .formatted(place(row), rows.get(0).line())),
        Stream.concat(above.stream(), rows.stream())
            .filter(row -> row.cells().stream().anyMatch(CsvFile::holdsRows))
            .limit(1)
            .map(
                row ->
                    place(row)
                        + ": a quote in this row runs on over lines that start with numbers, which are skipped; close it"));
  }

  private static boolean holdsRows(String cell) {
    int end = cell.indexOf('\n');
    return end >= 0 && DATA.matcher(cell).find(end);
  }

  /** Returns a warning if a later column has the same title as this one. */
  public Optional<String> duplicateTitleWarning(int column) {
    return titleRows()
        .limit(1)
        .filter(cells -> column < cells.size() && !cells.get(column).isEmpty())
        .filter(cells -> cells.lastIndexOf(cells.get(column)) > column)
        .map(
            cells ->
                "%s has several columns titled '%s', of which column %d is read"
                    .formatted(name, TextFile.excerpt(cells.get(column)), column + 1))
        .findFirst();
  }

  /** Returns the titles in all rows above the data that are at least as wide as the data. */
  List<String> titles() {
    return titleRows().flatMap(List::stream).filter(title -> !title.isEmpty()).toList();
  }

  /** Returns the known unit that a column's titles give in brackets, or "". */
  public String unit(int column) {
    return units(titleRows(), column, UNIT_IN_TITLE)
        .filter(unit -> Unit.parse(unit).isPresent())
        .findFirst()
        .orElse("");
  }

  /**
   * Returns the text that appears to be a column's unit, or "". That is any bracketed text in its
   * title, or else a unit of the quantity in a row of its own, at the end of a title, or in a
   * comment.
   */
  public String writtenUnit(int column, Quantity quantity) {
    List<List<String>> commented =
        comments.stream().map(Row::cells).filter(cells -> cells.size() == width).toList();
    Stream<String> guesses =
        Stream.of(
                titleRows().skip(1).map(cells -> cells.get(column)),
                units(commented.stream(), column, UNIT_IN_TITLE),
                units(Stream.concat(titleRows(), commented.stream()), column, UNIT_AFTER_TITLE))
            .flatMap(units -> units)
            .filter(quantity::isMeasuredIn);
    return Stream.of(Stream.of(unit(column)), units(titleRows(), column, UNIT_IN_TITLE), guesses)
        .flatMap(units -> units)
        .filter(unit -> !unit.isEmpty())
        .findFirst()
        .orElse("");
  }

  private static Stream<String> units(Stream<List<String>> titles, int column, Pattern form) {
    return titles
        .filter(cells -> column < cells.size())
        .map(cells -> form.matcher(cells.get(column)))
        .filter(Matcher::matches)
        .map(title -> title.group(1).strip());
  }

  private Stream<List<String>> titleRows() {
    return above.stream().map(Row::cells).filter(cells -> cells.size() >= width);
  }

  /**
   * Returns the first delimiter that splits the last numeric row among the leading rows into
   * several cells. A comma is rejected if it is the decimal mark.
   */
  private static char delimiter(TextFile file, Optional<Notation> stated, boolean isList) {
    for (char delimiter : DELIMITERS) {
      List<Row> head = records(file, delimiter).limit(HEAD).toList();
      List<String> last =
          head.stream()
              .map(Row::cells)
              .filter(cells -> cells.stream().anyMatch(Notation::isNumber))
              .reduce((earlier, later) -> later)
              .orElse(List.of());
      boolean isMark =
          delimiter == ','
              && (last.stream().anyMatch(TWO_NUMBERS.asMatchPredicate())
                  || hasDecimalCommas(file, stated, isList));
      if (last.size() > 1 && !isMark) {
        return delimiter;
      }
    }
    return DELIMITERS.get(0);
  }

  /** Whether the file is a single column with decimal commas, rather than two columns. */
  private static boolean hasDecimalCommas(
      TextFile file, Optional<Notation> stated, boolean isList) {
    List<Row> head = rows(file, DELIMITERS.get(0)).limit(HEAD).toList();
    int first = firstOfData(head);
    boolean hasOneTitle = first > 0 && !head.get(first - 1).cells().get(0).contains(",");
    return stated.map(Notation.COMMA::equals).orElse(isList && hasOneTitle)
        && head.stream().skip(first).allMatch(row -> Notation.COMMA.reads(row.cells().get(0)));
  }

  /**
   * Returns the index of the first data row, which follows the last row without any number. The
   * search ends at the first row that has a number in every numeric column, so a preamble may
   * contain some numbers, such as a date.
   */
  private static int firstOfData(List<Row> rows) {
    List<BitSet> head = rows.stream().limit(HEAD).map(Row::numbers).toList();
    BitSet data =
        head.stream()
            .filter(numbers -> !numbers.isEmpty())
            .reduce((earlier, later) -> later)
            .orElseGet(BitSet::new);
    int first = 0;
    for (int k = 0; k < head.size() && !data.stream().allMatch(head.get(k)::get); k++) {
      first = head.get(k).isEmpty() ? k + 1 : first;
    }
    return first;
  }

  /** Returns the rows that are not blank, without their empty trailing cells. */
  private static Stream<Row> rows(TextFile file, char delimiter) {
    return records(file, delimiter)
        .map(
            row -> {
              int end = row.cells().size();
              while (end > 0 && row.cells().get(end - 1).isEmpty()) {
                end--;
              }
              return new Row(row.line(), row.cells().subList(0, end), row.fields());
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
        .ofCsvRecord(SPREADSHEET_ERROR.matcher(file.text()).replaceAll(" #"))
        .stream()
        .map(
            record ->
                new Row(
                    record.getStartingLineNumber(),
                    record.getFields().stream()
                        .map(String::strip)
                        .filter(cell -> delimiter != ' ' || !cell.isEmpty())
                        .toList(),
                    delimiter == ' ' ? -1 : record.getFieldCount()));
  }

  /** Returns the column with this title, preferring an exact match to one ignoring case, or -1. */
  int column(String title) {
    int exact = column(title::equals);
    return exact >= 0 ? exact : column(title::equalsIgnoreCase);
  }

  int column(Predicate<String> test) {
    return titleRows()
        .flatMapToInt(
            cells -> IntStream.range(0, cells.size()).filter(k -> test.test(cells.get(k))))
        .findFirst()
        .orElse(-1);
  }

  /** Returns the zero-based index of a column that a case gives by title or one-based number. */
  public int column(Value name) {
    int index = name.content() instanceof String title ? column(title) : name.integer(1, width) - 1;
    if (index < 0) {
      throw name.error(
          "is not a title in "
              + this.name
              + "; "
              + (titles().isEmpty()
                  ? "it has none, so give the column's number"
                  : Spelling.suggest(name.text(), titles())));
    }
    return index;
  }

  String place(Row row) {
    return name + ":" + row.line();
  }

  public double number(Row row, int column) {
    if (column >= width) {
      throw new BadInputException(
          "%s: column %d has a title, but no values; fill it in".formatted(place(row), column + 1));
    }
    // A row with empty trailing cells is accepted if its delimiters show that no cell has shifted.
    if (row.cells().size() != width && (row.fields() < 0 || row.fields() != rows.get(0).fields())) {
      throw new BadInputException(
          "%s: the row has %d values, but others have %d; leave no cell empty, and separate them with semicolons if they have decimal commas"
              .formatted(place(row), row.cells().size(), width()));
    }
    String cell = column < row.cells().size() ? row.cells().get(column) : "";
    double number = notation.number(cell);
    if (Double.isNaN(number)) {
      throw new BadInputException(
          "%s: column %d is '%s'; it must be a number%s"
              .formatted(
                  place(row),
                  column + 1,
                  TextFile.excerpt(cell),
                  Notation.isNumber(cell)
                      ? ", with the decimal mark that the others have"
                      : cell.endsWith("%") ? ", so " + PERCENT : ""));
    }
    return number;
  }
}
