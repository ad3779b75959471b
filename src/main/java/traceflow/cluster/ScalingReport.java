package traceflow.cluster;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Csv;
import traceflow.output.text.TextTable;
import traceflow.simulation.Result;

/** The finished runs of a study, as tables, CSV and a plot. */
public final class ScalingReport {
  private static final String CSV = "scaling.csv";
  private static final String PLOT = "scaling.svg";

  private final Path folder;
  private final boolean weak;

  /** The rows of each series, in increasing order of rank count. */
  private final Map<String, List<ScalingRow>> series = new LinkedHashMap<>();

  /** Reads the runs, and warns of each that cannot be used. */
  public ScalingReport(Path folder, Consumer<String> warnings) {
    this.folder = folder;
    ScalingStudy study = ScalingStudy.open(folder);
    weak = study.weak();
    Map<String, Map<Integer, List<Result>>> runs = new LinkedHashMap<>();
    for (ScalingStudy.Point point : study.points()) {
      Path path = point.folder(folder);
      Optional<Result> run =
          Optional.of(path)
              .filter(it -> Files.exists(it.resolve(ResultFolder.SUMMARY)))
              .map(Result::open);
      if (run.isPresent()
          && "finished".equals(run.get().summary().get("status"))
          && run.get().figure("first_step") == 0) {
        runs.computeIfAbsent(point.series(), name -> new TreeMap<>())
            .computeIfAbsent(point.ranks(), ranks -> new ArrayList<>())
            .add(run.get());
      } else {
        warnings.accept("leaving out " + path + ", which has not finished, or was resumed");
      }
    }
    if (runs.isEmpty()) {
      throw new RunFailedException("no run of " + folder + " has finished yet");
    }
    runs.forEach(
        (name, byRanks) ->
            series.put(
                name,
                byRanks.values().stream().map(repeats -> ScalingRow.of(name, repeats)).toList()));
  }

  private List<ScalingRow> rows() {
    return series.values().stream().flatMap(List::stream).toList();
  }

  /** The parallel efficiency, relative to the run of the same series with the fewest ranks. */
  private double efficiency(ScalingRow row) {
    return Objects.requireNonNull(series.get(row.series())).get(0).cost(weak) / row.cost(weak);
  }

  private double speedUp(ScalingRow row) {
    return row.ranks() * efficiency(row);
  }

  /** Writes the CSV file and the plot, and returns the tables. */
  public String write() {
    ResultFolder files = new ResultFolder(folder);
    files.write(ThreadRanks.alone(), CSV, this::csv);
    files.write(ThreadRanks.alone(), PLOT, () -> ScalingPlot.of(series, this::speedUp, weak));
    String note =
        rows().stream().anyMatch(ScalingRow::isOversubscribed)
            ? "\n* More ranks than cores: the counts are valid, but the times do not measure scaling.\n"
            : "";
    return "Wall time in s, the median of the repeats, by the number of ranks\n"
        + byRanks(row -> Numbers.rounded(row.seconds(), 3))
        + "\nSpeed-up and efficiency"
        + (weak ? " for each cell and step" : "")
        + ", taking the fewest ranks as 100%\n"
        + byRanks(
            row -> String.format(Locale.ROOT, "%.2f (%s)", speedUp(row), percent(efficiency(row))))
        + "\nFraction of the time in each stage, imbalance (maximum over mean), and halo traffic\n"
        + details()
        + exchanges()
        + note
        + "\nwrote "
        + folder.resolve(CSV)
        + " and "
        + folder.resolve(PLOT);
  }

  private TextTable byRanks(Function<ScalingRow, String> cell) {
    List<Integer> counts = rows().stream().map(ScalingRow::ranks).distinct().sorted().toList();
    TextTable table =
        new TextTable(
            Stream.concat(
                    Stream.of(weak ? "first cells" : "cells", "exchange"),
                    counts.stream().map(Object::toString))
                .toList());
    for (List<ScalingRow> rows : series.values()) {
      table.add(rows.get(0).count("cells"), rows.get(0).exchange());
      for (int ranks : counts) {
        table.extend(
            rows.stream()
                .filter(row -> row.ranks() == ranks)
                .map(row -> cell.apply(row) + mark(row))
                .findFirst()
                .orElse("-"));
      }
    }
    return table;
  }

  private TextTable details() {
    TextTable table =
        new TextTable(
            Stream.of(
                    List.of("cells", "exchange", "ranks"),
                    ScalingRow.STAGES,
                    List.of("faces", "time", "iterations", "messages", "bytes"))
                .flatMap(List::stream)
                .toList());
    for (ScalingRow row : rows()) {
      table.add(row.count("cells"), row.exchange(), row.ranks() + mark(row));
      ScalingRow.STAGES.forEach(stage -> table.extend(percent(row.timeFraction(stage))));
      table.extend(
          Numbers.rounded(row.faceImbalance(), 3),
          Numbers.rounded(row.timeImbalance(), 3),
          row.count("linear_iterations"),
          row.count("messages_sent"),
          row.count("bytes_sent"));
    }
    return table;
  }

  /**
   * Compares the two halo exchange modes as in Table 1 of Solovsky and Fucik (2017), if the study
   * ran both.
   */
  private String exchanges() {
    TextTable table = new TextTable(List.of("cells", "ranks", "messages", "bytes", "time"));
    boolean any = false;
    for (ScalingRow all : rows()) {
      for (ScalingRow nonzero :
          series.getOrDefault(all.series().replaceFirst("-all$", "-nonzero"), List.of())) {
        if (all.exchange().equals("all") && all.ranks() == nonzero.ranks() && all.ranks() > 1) {
          any = true;
          table.add(all.count("cells"), all.ranks() + mark(all));
          for (String key : List.of("messages_sent", "bytes_sent", "wall_seconds")) {
            table.extend(Numbers.rounded(all.run().figure(key) / nonzero.run().figure(key), 3));
          }
        }
      }
    }
    return any ? "\nThe plain circular shift over the shift to non-zero blocks\n" + table : "";
  }

  private String csv() {
    Map<String, ToDoubleFunction<ScalingRow>> columns = new LinkedHashMap<>();
    for (String key :
        List.of(
            "cells",
            "ranks",
            "cores",
            "steps",
            "linear_iterations",
            "wall_seconds",
            "messages_sent",
            "bytes_sent")) {
      columns.put(key, row -> row.run().figure(key));
    }
    columns.put("oversubscribed", row -> row.isOversubscribed() ? 1 : 0);
    columns.put("repeats", ScalingRow::repeats);
    columns.put("fastest_seconds", ScalingRow::fastest);
    columns.put("slowest_seconds", ScalingRow::slowest);
    columns.put("speedup", this::speedUp);
    columns.put("efficiency", this::efficiency);
    ScalingRow.STAGES.forEach(
        stage -> columns.put(stage + "_share", row -> row.timeFraction(stage)));
    columns.put("face_imbalance", ScalingRow::faceImbalance);
    columns.put("time_imbalance", ScalingRow::timeImbalance);
    columns.put("format_version", row -> ResultFolder.FORMAT_VERSION);
    List<List<String>> records = new ArrayList<>();
    records.add(Stream.concat(Stream.of("exchange"), columns.keySet().stream()).toList());
    for (ScalingRow row : rows()) {
      Stream<String> numbers =
          columns.values().stream().map(column -> Csv.number(column.applyAsDouble(row)));
      records.add(Stream.concat(Stream.of(row.exchange()), numbers).toList());
    }
    return Csv.of(records);
  }

  private static String mark(ScalingRow row) {
    return row.isOversubscribed() ? "*" : "";
  }

  private static String percent(double fraction) {
    return Math.round(100 * fraction) + "%";
  }
}
