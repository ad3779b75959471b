package traceflow.input.table;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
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
 * @param first the first row of data
 * @param text the source of the rows of data
 * @param width the number of columns
 */
public record CsvFile(
    String name,
    List<Row> comments,
    List<Row> above,
    Row first,
    CsvRows text,
    int width,
    Notation notation) {
  private static final String PERCENT =
      "format percentages as plain numbers, and give % as their unit";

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
    BitSet numbers() {
      BitSet numbers = new BitSet();
      IntStream.range(0, cells.size())
          .filter(k -> Notation.isNumber(cells.get(k)))
          .forEach(numbers::set);
      return numbers;
    }
  }

  /**
   * Opens the file that a table of the case refers to. Collective.
   *
   * @param isList whether a file with one title is taken to have one column, so that its commas are
   *     decimal marks
   */
  public static CsvFile namedIn(Communicator comm, Section table, boolean isList) {
    Path path = table.path("file");
    Optional<Notation> stated = table.statedNotation();
    try (TextFile file =
        comm.computeCollectively(() -> TextFile.at(path, table.originOf("file")))) {
      CsvRows text = new CsvRows(comm, file, stated, isList);
      Survey survey = new Survey();
      text.forEach(survey::see);
      if (!comm.any(survey.hasNumber)) {
        boolean hasPercent =
            text.head().stream().anyMatch(row -> row.cells().toString().contains("%"));
        throw new BadInputException(
            file.name() + " has no row of numbers; " + (hasPercent ? PERCENT : "save it as CSV"));
      }
      CsvFile csv =
          new CsvFile(
              file.name(),
              text.comments(),
              text.above(),
              text.head().get(text.above().size()),
              text,
              text.head().stream()
                  .skip(text.above().size())
                  .limit(CsvRows.HEAD)
                  .mapToInt(row -> row.cells().size())
                  .max()
                  .orElseThrow(),
              stated.orElseGet(() -> survey.notation.result(comm, file.name())));
      csv.skippedRowWarnings((long) comm.min((double) survey.lineOfOpenQuote)).forEach(table::warn);
      return csv;
    }
  }

  /** What must be known of all rows of data before their numbers can be read. */
  private static final class Survey {
    private final Notation.Inference notation = new Notation.Inference();
    private boolean hasNumber;
    private long lineOfOpenQuote = Long.MAX_VALUE;

    void see(Row row) {
      for (String cell : row.cells()) {
        notation.see(cell);
        hasNumber = hasNumber || Notation.isNumber(cell);
        lineOfOpenQuote = holdsRows(cell) ? Math.min(lineOfOpenQuote, row.line()) : lineOfOpenQuote;
      }
    }
  }

  /** Visits this rank's consecutive part of the rows of data. Collective. */
  public void forEachRow(Consumer<Row> visitor) {
    text.forEach(visitor);
  }

  /** Warns of data rows that were taken for titles, or that lie inside an unclosed quote. */
  private Stream<String> skippedRowWarnings(long lineOfOpenQuote) {
    return Stream.concat(
        above.stream()
            .filter(row -> DATA.matcher(row.cells().get(0)).lookingAt())
            .limit(1)
            .map(
                row ->
                    "%s: this row starts with a number, but is skipped with the titles; the rows are read from line %d on"
                        .formatted(place(row), first.line())),
        Stream.concat(
                above.stream()
                    .filter(row -> row.cells().stream().anyMatch(CsvFile::holdsRows))
                    .map(Row::line),
                Stream.of(lineOfOpenQuote).filter(line -> line < Long.MAX_VALUE))
            .limit(1)
            .map(
                line ->
                    name
                        + ":"
                        + line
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

  /** Returns the column with this title, preferring an exact match to one ignoring case, or -1. */
  int column(String title) {
    int exact = column(title::equals);
    return exact >= 0 ? exact : column(title::equalsIgnoreCase);
  }

  /** A column's title, or "" if it has none. */
  public String title(int column) {
    return titleRows()
        .findFirst()
        .filter(cells -> column < cells.size())
        .map(cells -> cells.get(column))
        .orElse("");
  }

  /** The first column whose title passes a test, or -1. */
  public int column(Predicate<String> test) {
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
    if (row.cells().size() != width && (row.fields() < 0 || row.fields() != first.fields())) {
      throw new BadInputException(
          "%s: the row has %d values, but others have %d; leave no cell empty, and separate them with semicolons if they have decimal commas"
              .formatted(place(row), row.cells().size(), width()));
    }
    return cell(row, column);
  }

  /** The same in a file whose rows may differ in length. */
  public double cell(Row row, int column) {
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
