package traceflow.report;

import com.carrotsearch.hppc.LongArrayList;
import io.jhdf.HdfFile;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.output.folder.ResultFolder;
import traceflow.output.series.SegmentMesh;
import traceflow.output.series.StoredDataset;
import traceflow.output.text.Json;

/**
 * Samples the scalar fields of evenly spaced snapshots at the cells that the report's views show.
 * Each value is quantised to one byte, between the sampled minimum and maximum.
 */
final class Pictures {
  private static final int MAX_VALUES = 2_500_000;
  private static final int MAX_FRAMES = 51;
  private static final int MAX_FIELDS = 6;

  private Pictures() {}

  static Map<String, Object> of(ResultFolder folder) {
    Path file = folder.path().resolve(ResultFolder.VIEWS);
    List<String> snapshots = folder.snapshots();
    if (snapshots.isEmpty() || !Files.exists(file)) {
      return Map.of("frames", List.of());
    }
    Path reading = file;
    try {
      List<Map<String, Object>> views = new ArrayList<>();
      LongArrayList cells = new LongArrayList();
      for (Object stored : (List<?>) Objects.requireNonNull(Json.read(file).get("views"))) {
        Map<String, Object> view = new TreeMap<>();
        ((Map<?, ?>) stored).forEach((key, value) -> view.put(key.toString(), value));
        view.put("first", cells.size());
        cells.add(wholeNumbers(view.remove("cells")));
        Stream.of("runs", "ranks").forEach(key -> view.put(key, wholeNumbers(view.get(key))));
        views.add(view);
      }
      List<Map<String, Object>> frames = new ArrayList<>();
      for (int k = 0, count = snapshots.size(); k < count; k++) {
        reading =
            folder
                .path()
                .resolve(
                    snapshots.get(
                        k == 0 ? 0 : (int) ((long) k * (snapshots.size() - 1) / (count - 1))));
        try (HdfFile snapshot = new HdfFile(reading)) {
          List<Map<String, Object>> fields = new ArrayList<>();
          for (ContiguousDataset dataset : scalarFields(snapshot)) {
            fields.add(sample(snapshot, dataset, cells.toArray()));
          }
          frames.add(
              new TreeMap<>(
                  Map.of("time", snapshot.getAttribute("time").getData(), "fields", fields)));
          count =
              Math.min(
                  count,
                  Math.max(
                      2,
                      Math.min(
                          MAX_FRAMES, MAX_VALUES / Math.max(1, fields.size() * cells.size()))));
        }
      }
      return new TreeMap<>(Map.of("views", views, "frames", frames, "snapshots", snapshots.size()));
    } catch (HdfException | ClassCastException | IndexOutOfBoundsException e) {
      throw new BadInputException(
          reading + " is damaged, or from another run; remove it, and the report goes without it",
          e);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + reading + ": " + Failure.reason(e), e);
    }
  }

  private static long[] wholeNumbers(@Nullable Object list) {
    return ((List<?>) Objects.requireNonNullElse(list, List.of()))
        .stream().mapToLong(number -> ((Number) number).longValue()).toArray();
  }

  private static List<ContiguousDataset> scalarFields(HdfFile snapshot) {
    return snapshot.getChildren().values().stream()
        .flatMap(
            node ->
                node instanceof ContiguousDataset dataset
                        && dataset.getDimensions().length == 1
                        && !isOfSegments(snapshot, dataset.getName())
                    ? Stream.of(dataset)
                    : Stream.empty())
        .sorted(
            Comparator.comparing(
                    (ContiguousDataset dataset) -> !dataset.getName().equals("saturation"))
                .thenComparing(dataset -> !dataset.getName().equals("pressure"))
                .thenComparing(ContiguousDataset::getName))
        .limit(MAX_FIELDS)
        .toList();
  }

  private static boolean isOfSegments(HdfFile snapshot, String name) {
    return name.startsWith(SegmentMesh.PREFIX)
        && snapshot.getChildren().containsKey(name.substring(SegmentMesh.PREFIX.length()));
  }

  /** The ids of any fracture segments follow those of the cells. */
  private static Map<String, Object> sample(
      HdfFile snapshot, ContiguousDataset dataset, long[] cells) throws IOException {
    StoredDataset own = new StoredDataset(dataset);
    StoredDataset segments =
        snapshot.getChildren().get(SegmentMesh.PREFIX + dataset.getName())
                instanceof ContiguousDataset stored
            ? new StoredDataset(stored)
            : own;
    long count = segments.equals(own) ? Long.MAX_VALUE : dataset.getSize();
    double[] values =
        Arrays.stream(cells)
            .mapToDouble(cell -> cell < count ? own.get(cell) : segments.get(cell - count))
            .toArray();
    double least = Arrays.stream(values).min().orElse(0);
    double most = Arrays.stream(values).max().orElse(0);
    byte[] levels = new byte[values.length];
    for (int k = 0; k < levels.length; k++) {
      levels[k] = (byte) Math.round(255 * (values[k] - least) / (most - least));
    }
    return new TreeMap<>(
        Map.of(
            "name",
            dataset.getName(),
            "unit",
            dataset.getAttribute("unit").getData(),
            "least",
            least,
            "most",
            most,
            "levels",
            Base64.getEncoder().encodeToString(levels)));
  }
}
