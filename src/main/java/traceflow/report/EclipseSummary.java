package traceflow.report;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Json;

/** Writes a run's history as Eclipse's unified summary files, NAME.SMSPEC and NAME.UNSMRY. */
public final class EclipseSummary {
  /** What stands for the well of a vector that has none. */
  private static final String NO_WELL = ":+:+:+:+";

  private static final Map<String, String> TIME_UNITS =
      Map.of("TIME", "DAYS", "DAY", "", "MONTH", "", "YEAR", "");

  private final ResultFolder folder;
  private final Map<?, ?> settings;
  private final Map<String, String> units = new HashMap<>(TIME_UNITS);

  private EclipseSummary(ResultFolder folder, Map<?, ?> settings) {
    this.folder = folder;
    this.settings = settings;
    ((Map<?, ?>) Objects.requireNonNull(settings.get("vectors")))
        .forEach((name, unit) -> units.put(name.toString(), unit.toString()));
  }

  /** Writes the files into the result folder, if its case asks for them. */
  public static void write(ResultFolder folder) {
    Path history = folder.path().resolve(ResultFolder.HISTORY);
    if (Json.read(folder.path().resolve(ResultFolder.SUMMARY)).get("eclipse")
            instanceof Map<?, ?> settings
        && Files.exists(history)) {
      EclipseSummary summary = new EclipseSummary(folder, settings);
      folder.attempt(summary.fileName("UNSMRY"), () -> summary.convert(history));
    }
  }

  private String fileName(String extension) {
    return Path.of(settings.get("name") + "." + extension).getFileName().toString();
  }

  private void convert(Path history) throws IOException {
    try (CsvReader<CsvRecord> reader =
        CsvReader.builder().allowMissingFields(true).ofCsvRecord(history)) {
      Iterator<CsvRecord> rows = reader.iterator();
      List<String> titles = rows.hasNext() ? rows.next().getFields() : List.of();
      int[] columns =
          IntStream.range(0, titles.size())
              .filter(k -> units.containsKey(keyword(titles.get(k))))
              .toArray();
      try (EclipseArrays file = new EclipseArrays(folder.temporaryPath(fileName("UNSMRY")))) {
        writeSteps(file, rows, titles, columns);
      }
      try (EclipseArrays file = new EclipseArrays(folder.temporaryPath(fileName("SMSPEC")))) {
        writeSpecification(file, Arrays.stream(columns).mapToObj(titles::get).toList());
      }
    } catch (CsvParseException | NumberFormatException e) {
      throw new BadInputException(history + " is damaged: " + e.getMessage(), e);
    }
    folder.publish(fileName("SMSPEC"));
    folder.publish(fileName("UNSMRY"));
  }

  private static String keyword(String title) {
    return title.contains(":") ? title.substring(0, title.indexOf(':')) : title;
  }

  /** As in Eclipse, the initial state has no row. */
  private static void writeSteps(
      EclipseArrays file, Iterator<CsvRecord> rows, List<String> titles, int[] columns)
      throws IOException {
    int reportColumn = titles.indexOf("report_step");
    int lastReport = 0;
    int step = 0;
    while (rows.hasNext()) {
      List<String> row = rows.next().getFields();
      int report =
          row.size() == titles.size() && reportColumn >= 0
              ? Integer.parseInt(row.get(reportColumn))
              : 0;
      if (report > lastReport) {
        file.integers("SEQHDR", report);
        lastReport = report;
      }
      if (report > 0) {
        file.integers("MINISTEP", step++);
        file.reals(
            "PARAMS",
            Arrays.stream(columns).mapToDouble(k -> Double.parseDouble(row.get(k))).toArray());
      }
    }
  }

  private void writeSpecification(EclipseArrays file, List<String> titles) throws IOException {
    List<String> wells =
        titles.stream()
            .map(title -> title.contains(":") ? title.substring(title.indexOf(':') + 1) : NO_WELL)
            .toList();
    LocalDateTime start = LocalDateTime.parse(String.valueOf(settings.get("start")));
    // The second entry names the format of Eclipse 100.
    file.integers("INTEHEAD", "field".equals(settings.get("units")) ? 2 : 1, 100);
    file.texts("RESTART", Collections.nCopies(9, ""));
    file.integers("DIMENS", titles.size(), 1, 1, 1, 0, -1);
    file.texts("KEYWORDS", titles.stream().map(EclipseSummary::keyword).toList());
    file.texts(EclipseArrays.width(wells) > EclipseArrays.WORD ? "NAMES" : "WGNAMES", wells);
    file.integers("NUMS", new int[titles.size()]);
    file.texts(
        "UNITS",
        titles.stream().map(title -> Objects.requireNonNull(units.get(keyword(title)))).toList());
    file.integers(
        "STARTDAT",
        start.getDayOfMonth(),
        start.getMonthValue(),
        start.getYear(),
        start.getHour(),
        start.getMinute(),
        1_000_000 * start.getSecond());
    file.integers(ResultFolder.ECLIPSE_VERSION, ResultFolder.FORMAT_VERSION);
  }
}
