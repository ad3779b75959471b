package traceflow.simulation;

import io.jhdf.HdfFile;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Spelling;
import traceflow.output.folder.ResultFolder;
import traceflow.output.series.StoredDataset;
import traceflow.output.text.Json;

/**
 * The results in a result folder. Arrays are in global cell order and in SI units, with one value
 * for each cell, or three consecutive values for a vector.
 */
@PublicApi
public final class Result {
  private final Path folder;
  private final Map<String, Object> summary;

  private Result(Path folder, Map<String, Object> summary) {
    this.folder = folder;
    this.summary = summary;
  }

  /**
   * Opens the results of a run that has finished, stopped or failed, or is still running.
   *
   * @param folder the result folder
   * @return the results, with the summary as it is now
   */
  public static Result open(Path folder) {
    return new Result(folder, Json.read(folder.resolve(ResultFolder.SUMMARY)));
  }

  /**
   * Returns the result folder.
   *
   * @return the path with which it was opened
   */
  public Path folder() {
    return folder;
  }

  /**
   * Returns the entries of summary.json.
   *
   * @return an unmodifiable map, in which all numbers are doubles
   */
  public Map<String, Object> summary() {
    return Collections.unmodifiableMap(summary);
  }

  /**
   * Returns a number from the summary.
   *
   * @param key its name, such as "steps" or "mass_error"
   * @return its value
   */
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

  /**
   * Returns the time of each snapshot.
   *
   * @return the times in s, in increasing order
   */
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

  /**
   * Returns a field of the last snapshot.
   *
   * @param name the field's name, such as "saturation"
   * @return its values in all cells
   */
  public double[] field(String name) {
    return field(name, snapshots().size() - 1);
  }

  /**
   * Returns a field of one snapshot.
   *
   * @param name the field's name, such as "saturation"
   * @param snapshot an index into {@link #times}; 0 is the initial state
   * @return its values in all cells
   */
  public double[] field(String name, int snapshot) {
    List<String> snapshots = snapshots();
    if (snapshot < 0 || snapshot >= snapshots.size()) {
      throw new BadInputException(
          "%s has %d snapshots, from number 0 on, and no number %d"
              .formatted(folder, snapshots.size(), snapshot));
    }
    return read(snapshots.get(snapshot), name);
  }

  /**
   * Returns the centre of each cell.
   *
   * @return x, y and z for each cell in turn, in m
   */
  public double[] cellCenters() {
    return read(ResultFolder.MESH, "cell_centers");
  }

  /**
   * Returns the volume of each cell.
   *
   * @return the volumes in m3
   */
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
