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
 * The rows of numbers in a CSV file, as any spreadsheet saves it, and the titles above them.
 *
 * @param comments those that open the file, where some programs put the titles
 */
public record CsvFile(
    String name,
    List<Row> comments,
    List<Row> above,
    List<Row> rows,
    int width,
    Notation notation) {
  /** In the order in which they are tried. A comma comes late, since it may be a decimal mark. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

  /** The rows among which the titles and the delimiter are looked for. */
  private static final int HEAD = 40;

  /** At the start of a line it would pass for a comment. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("(?m)^#(?=[A-Z/0]{3,9}[!?]|N/[AV]\\b|NV\\b)");

  private static final String PERCENT =
      "format percentages as plain numbers, and give % as their unit";

  /** Two numbers that a blank parts, in a row that was cut at its decimal commas. */
  private static final Pattern TWO_NUMBERS =
      Pattern.compile("[-+.\\deEdD]*\\d +[-+.]*\\d[-+.\\deEdD ]*");

  private static final Pattern UNIT_IN_TITLE = Pattern.compile(".*[(\\[]([^()\\[\\]]+)[)\\]]");

  /** A title that may end in a unit without brackets, as time_h and "t in days" do. */
  private static final Pattern UNIT_AFTER_TITLE = Pattern.compile("[^_ /]+(?: in |[_ /]+)(.+)");

  /** How a row of data starts, even a damaged one. */
  private static final Pattern DATA = Pattern.compile("(?m)^ *[-+]?[.,]?\\d");

  /** A row, its line in the file, and the count of its cells with the empty ones at its end. */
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
   * The file that a table of the case names.
   *
   * @param isList a file with a single title has a single column, whatever commas it holds
   */
  public static CsvFile namedIn(Section table, boolean isList) {
    TextFile file = TextFile.read(table.path("file"), table.originOf("file"));
    try {
      CsvFile csv = of(file, Notation.statedIn(table), isList);
      csv.doubtsAboutRows().forEach(table::warn);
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

  /** A unit in brackets stays with its title where blanks part the cells. */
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

  /** Rows of data may be lost among the titles, or to a quote that is not closed in time. */
  private Stream<String> doubtsAboutRows() {
    return Stream.concat(
        above.stream()
            .filter(row -> DATA.matcher(row.cells().get(0)).lookingAt())
            .limit(1)
            .map(
                row ->
                    "%s: this row starts with a number, but is passed over with the titles; the rows are read from line %d on"
                        .formatted(place(row), rows.get(0).line())),
        Stream.concat(above.stream(), rows.stream())
            .filter(row -> row.cells().stream().anyMatch(CsvFile::holdsRows))
            .limit(1)
            .map(
                row ->
                    place(row)
                        + ": a quote in this row runs on over lines that start with numbers, which are passed over; close it"));
  }

  private static boolean holdsRows(String cell) {
    int end = cell.indexOf('\n');
    return end >= 0 && DATA.matcher(cell).find(end);
  }

  /** Says if a later column has the same title as this one. */
  public Optional<String> doubtAbout(int column) {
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

  /** Those of all rows above the numbers that span them. */
  List<String> titles() {
    return titleRows().flatMap(List::stream).filter(title -> !title.isEmpty()).toList();
  }

  /** The known unit that a column's titles give in brackets, or nothing. */
  public String unit(int column) {
    return units(titleRows(), column, UNIT_IN_TITLE)
        .filter(unit -> Unit.parse(unit).isPresent())
        .findFirst()
        .orElse("");
  }

  /**
   * What may be meant as a column's unit, or nothing: any text in brackets, or else a unit of the
   * quantity in a row of its own, at the end of a title, or in a comment.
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
   * one wherever the data do.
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

  /** Without blank rows, and the empty cells at a row's end. */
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

  /** The column of a title, in another case if need be; or -1. */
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

  /** The column that a case names, by its title or its number. */
  public int column(Value name) {
    int index = name.content() instanceof String title ? column(title) : name.integer(1, width) - 1;
    if (index < 0) {
      throw name.mistake(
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
    // Empty cells keep their places, unless blanks part them.
    if (row.cells().size() != width && (row.fields() < 0 || row.fields() != rows.get(0).fields())) {
      throw new BadInputException(
          "%s: the row has %d values, but others have %d; leave no cell empty, and part them by semicolons if they have decimal commas"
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
