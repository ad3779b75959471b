package traceflow.simulation;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import com.google.gson.reflect.TypeToken;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Spelling;
import traceflow.output.ResultFolder;

/**
 * A result folder, read back. Arrays have a value for each cell, or three in a row for a vector.
 */
public final class Result {
  private final Path folder;
  private final Map<String, Object> summary;

  private Result(Path folder, Map<String, Object> summary) {
    this.folder = folder;
    this.summary = summary;
  }

  /** Opens the results of a run: finished, failed or still going. */
  public static Result open(Path folder) {
    Path file = folder.resolve(ResultFolder.SUMMARY);
    try {
      Result result =
          new Result(
              folder,
              new Gson().fromJson(Files.readString(file), new TypeToken<Map<String, Object>>() {}));
      if (result.summary == null) {
        throw new BadInputException(file + " is empty");
      }
      if (result.figure("format_version") > ResultFolder.FORMAT_VERSION) {
        throw new BadInputException(
            folder + " was written by a newer Traceflow; upgrade to read it");
      }
      return result;
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    } catch (JsonParseException e) {
      throw new BadInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  public Path folder() {
    return folder;
  }

  /** All of summary.json; its numbers are doubles. */
  public Map<String, Object> summary() {
    return Collections.unmodifiableMap(summary);
  }

  /** A number from the summary, such as "steps" or "mass_error". */
  public double figure(String key) {
    if (summary.get(key) instanceof Number number) {
      return number.doubleValue();
    }
    throw new BadInputException(
        "the summary has no number '" + key + "'; " + Spelling.suggest(key, summary.keySet()));
  }

  /** The time of each snapshot, in s. */
  public double[] times() {
    return IntStream.range(0, snapshotCount())
        .mapToDouble(
            index -> {
              try (HdfFile file = new HdfFile(folder.resolve(ResultFolder.snapshot(index)))) {
                return (Double) file.getAttribute("time").getData();
              }
            })
        .toArray();
  }

  /** A field of the last snapshot. */
  public double[] field(String name) {
    return field(name, snapshotCount() - 1);
  }

  /** A field of a snapshot; number 0 is the initial state. */
  public double[] field(String name, int snapshot) {
    return read(ResultFolder.snapshot(Objects.checkIndex(snapshot, snapshotCount())), name);
  }

  public double[] cellCenters() {
    return read(ResultFolder.MESH, "cell_centers");
  }

  public double[] cellVolumes() {
    return read(ResultFolder.MESH, "cell_volumes");
  }

  private int snapshotCount() {
    int count = 0;
    while (Files.exists(folder.resolve(ResultFolder.snapshot(count)))) {
      count++;
    }
    return count;
  }

  private double[] read(String fileName, String name) {
    try (HdfFile file = new HdfFile(folder.resolve(fileName))) {
      if (file.getChildren().get(name) instanceof Dataset dataset) {
        return (double[]) dataset.getDataFlat();
      }
      throw new BadInputException(
          fileName
              + " has no field '"
              + name
              + "'; "
              + Spelling.suggest(name, file.getChildren().keySet()));
    }
  }
}
