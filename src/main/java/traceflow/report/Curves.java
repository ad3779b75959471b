package traceflow.report;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.output.folder.ResultFolder;

/** Reads the columns of the history for the report, subsampled to a bounded number of values. */
final class Curves {
  private static final int MAX_VALUES = 40_000;
  private static final int MIN_ROWS = 40;
  private static final int MAX_ROWS = 2000;

  private final List<String> names = new ArrayList<>();
  private List<List<String>> rows = new ArrayList<>();
  private List<String> last = List.of();
  private long count;

  /** Every stride-th row is kept. The stride doubles whenever too many rows have been kept. */
  private long stride = 1;

  private Curves() {}

  static Map<String, Object> of(ResultFolder folder) {
    Path file = folder.path().resolve(ResultFolder.HISTORY);
    Curves curves = new Curves();
    try (CsvReader<CsvRecord> records =
        CsvReader.builder().allowMissingFields(true).ofCsvRecord(file)) {
      records.forEach(record -> curves.add(record.getFields()));
      return curves.describe();
    } catch (NoSuchFileException notYet) {
      return curves.describe();
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    } catch (CsvParseException | NumberFormatException e) {
      throw new BadInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  /** Adds a row. An incomplete row, which a running job may be writing, is ignored. */
  private void add(List<String> row) {
    if (names.isEmpty()) {
      names.addAll(row);
    } else if (row.size() == names.size()) {
      last = row;
      if (count++ % stride == 0) {
        rows.add(row);
      }
      if (rows.size() > Math.max(MIN_ROWS, Math.min(MAX_ROWS, MAX_VALUES / names.size()))) {
        rows =
            IntStream.range(0, (rows.size() + 1) / 2)
                .mapToObj(k -> rows.get(2 * k))
                .collect(Collectors.toCollection(ArrayList::new));
        stride *= 2;
      }
    }
  }

  private Map<String, Object> describe() {
    if (count > 0 && (count - 1) % stride != 0) {
      rows.add(last);
    }
    List<List<Double>> columns =
        IntStream.range(0, names.size())
            .mapToObj(k -> rows.stream().map(row -> Double.valueOf(row.get(k))).toList())
            .toList();
    return new TreeMap<>(Map.of("names", names, "columns", columns, "stride", stride));
  }
}
