package traceflow.simulation;

import io.jhdf.HdfFile;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Spelling;
import traceflow.output.folder.ResultFolder;
import traceflow.output.series.StoredDataset;
import traceflow.output.text.Json;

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
    return new Result(folder, Json.read(folder.resolve(ResultFolder.SUMMARY)));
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
        "the summary has no number '"
            + key
            + "'; "
            + Spelling.suggest(
                key,
                summary.keySet().stream()
                    .filter(name -> summary.get(name) instanceof Number)
                    .toList()));
  }

  /** The time of each snapshot, in s. */
  public double[] times() {
    return snapshots().stream()
        .mapToDouble(
            name -> {
              try (HdfFile file = new HdfFile(folder.resolve(name))) {
                return (Double) file.getAttribute("time").getData();
              }
            })
        .toArray();
  }

  /** A field of the last snapshot. */
  public double[] field(String name) {
    return field(name, snapshots().size() - 1);
  }

  /** A field of a snapshot; number 0 is the initial state. */
  public double[] field(String name, int snapshot) {
    List<String> snapshots = snapshots();
    if (snapshot < 0 || snapshot >= snapshots.size()) {
      throw new BadInputException(
          "%s has %d snapshots, from number 0 on, and no number %d"
              .formatted(folder, snapshots.size(), snapshot));
    }
    return read(snapshots.get(snapshot), name);
  }

  public double[] cellCenters() {
    return read(ResultFolder.MESH, "cell_centers");
  }

  public double[] cellVolumes() {
    return read(ResultFolder.MESH, "cell_volumes");
  }

  private List<String> snapshots() {
    return new ResultFolder(folder).snapshots();
  }

  private double[] read(String fileName, String name) {
    try (HdfFile file = new HdfFile(folder.resolve(fileName))) {
      if (file.getChildren().get(name) instanceof ContiguousDataset dataset) {
        return new StoredDataset(dataset).toArray();
      }
      throw new BadInputException(
          fileName
              + " has no field '"
              + name
              + "'; "
              + Spelling.suggest(name, file.getChildren().keySet()));
    } catch (IOException e) {
      throw new BadInputException(
          "cannot read " + folder.resolve(fileName) + ": " + Failure.reason(e), e);
    }
  }
}
