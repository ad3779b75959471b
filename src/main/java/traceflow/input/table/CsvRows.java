package traceflow.input.table;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.input.table.CsvFile.Row;
import traceflow.input.text.Notation;
import traceflow.input.text.TextFile;

/**
 * Splits a CSV file into rows and cells. Every rank reads the leading rows, which show the
 * delimiter and the titles, and then its own part of the lines.
 */
final class CsvRows {
  /** The delimiters in the order tried. The comma comes late because it may be a decimal mark. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

  /** The number of leading rows that are searched for the titles and the delimiter. */
  static final int HEAD = 40;

  /** A spreadsheet error such as #DIV/0! at the start of a line, which is not a comment. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("^#(?=[A-Z/0]{3,9}[!?]|N/[AV]\\b|NV\\b)");

  /**
   * Matches two numbers in one cell, separated by a space. That happens when a space-delimited row
   * is wrongly split at its decimal commas.
   */
  private static final Pattern TWO_NUMBERS =
      Pattern.compile("[-+.\\deEdD]*\\d +[-+.]*\\d[-+.\\deEdD ]*");

  private final Communicator comm;
  private final TextFile file;
  private final char delimiter;
  private final List<Row> head;
  private final int firstOfData;
  private final TextFile.Part own;

  /** Whether a quoted cell has a line end, so that a line need not be the start of a row. */
  private final boolean hasLongRows;

  /** Collective. */
  CsvRows(Communicator comm, TextFile file, Optional<Notation> stated, boolean isList) {
    this.comm = comm;
    this.file = file;
    char found = collectively(comm, file, () -> delimiter(file, stated, isList));
    delimiter = found;
    head = collectively(comm, file, () -> rows(file, found).limit(2L * HEAD).toList());
    firstOfData = firstOfData(head);
    own = file.part(comm, 0, file.size(), 1);
    hasLongRows = comm.size() > 1 && comm.any(comm.computeCollectively(this::findsLongRow));
  }

  private static <T> T collectively(Communicator comm, TextFile file, Supplier<T> reading) {
    return comm.computeCollectively(
        () -> {
          try (file) {
            return reading.get();
          } catch (CsvParseException e) {
            throw e.getCause() instanceof BadInputException cause
                ? cause
                : new BadInputException(file.name() + " is not CSV: " + e.getMessage(), e);
          }
        });
  }

  /** The first such row is always found, because all lines before it do start rows. */
  private boolean findsLongRow() {
    try {
      return file.lines(own).stream().anyMatch(line -> line.indexOf('"') >= 0)
          && parse(file.lines(own), delimiter)
              .anyMatch(
                  record -> record.getFields().stream().anyMatch(cell -> cell.contains("\n")));
    } catch (CsvParseException e) {
      return true;
    }
  }

  /** The leading rows, of titles and of data. */
  List<Row> head() {
    return head;
  }

  List<Row> above() {
    return head.subList(0, firstOfData);
  }

  /** Visits the rows of data that start in this rank's lines. Collective. */
  void forEach(Consumer<Row> visitor) {
    long first = firstOfData < head.size() ? head.get(firstOfData).line() : Long.MAX_VALUE;
    collectively(
        comm,
        file,
        () -> {
          trimmed(records(hasLongRows ? file.lines() : file.lines(own), delimiter))
              .takeWhile(row -> row.line() < own.lines().end())
              .filter(row -> row.line() >= Math.max(first, own.lines().first()))
              .forEach(visitor);
          return true;
        });
  }

  /**
   * Returns the first delimiter that splits the last numeric row among the leading rows into
   * several cells. A comma is rejected if it is the decimal mark.
   */
  private static char delimiter(TextFile file, Optional<Notation> stated, boolean isList) {
    for (char delimiter : DELIMITERS) {
      List<Row> head = records(file.lines(), delimiter).limit(HEAD).toList();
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

  /**
   * Splits the leading comment lines into cells. The space before a bracket is removed, so that
   * "time (h)" stays one cell in a space-delimited file.
   */
  List<Row> comments() {
    String text =
        file.lines().stream()
            .limit(HEAD)
            .takeWhile(line -> line.isBlank() || line.startsWith("#"))
            .map(line -> line.replaceAll("[#\"]| (?=[(\\[])", ""))
            .collect(Collectors.joining("\n"));
    return rows(new TextFile(file.name(), text), delimiter).toList();
  }

  private static Stream<Row> rows(TextFile file, char delimiter) {
    return trimmed(records(file.lines(), delimiter));
  }

  /** Returns the rows that are not blank, without their empty trailing cells. */
  private static Stream<Row> trimmed(Stream<Row> records) {
    return records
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

  private static Stream<Row> records(TextFile.Lines lines, char delimiter) {
    long linesBefore = lines.number();
    return parse(lines, delimiter)
        .map(
            record -> {
              List<String> cells = new ArrayList<>(record.getFields());
              cells.replaceAll(String::strip);
              cells.removeIf(cell -> delimiter == ' ' && cell.isEmpty());
              return new Row(
                  linesBefore + record.getStartingLineNumber(),
                  cells,
                  delimiter == ' ' ? -1 : record.getFieldCount());
            });
  }

  private static Stream<CsvRecord> parse(TextFile.Lines lines, char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .commentStrategy(CommentStrategy.SKIP)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .allowExtraCharsAfterClosingQuote(true)
        .ofCsvRecord(
            lines.reader(
                line ->
                    line.startsWith("#") ? SPREADSHEET_ERROR.matcher(line).replaceAll(" #") : line))
        .stream();
  }
}
