package traceflow;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Cases and measures that several tests share. */
public final class Cases {
  public static final Path MCWHORTER = Path.of("examples/mcwhorter.toml");

  private Cases() {}

  /** The example with overrides of the form KEY=VALUE. */
  public static Simulation mcWhorter(String... overrides) {
    return with(Simulation.load(MCWHORTER), overrides);
  }

  public static Simulation with(Simulation simulation, String... overrides) {
    Simulation changed = simulation;
    for (String override : overrides) {
      String[] parts = override.split("=", 2);
      changed = changed.set(parts[0], parts[1]);
    }
    return changed;
  }

  /** Runs in a new folder inside the given one. */
  public static Result run(Simulation simulation, Path parent) {
    try {
      return simulation.run(Files.createTempDirectory(parent, "run"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A column of the history. */
  public static double[] history(Result result, String column) {
    try {
      List<String[]> rows =
          Files.readAllLines(result.folder().resolve("history.csv")).stream()
              .map(line -> line.split(","))
              .toList();
      int index = List.of(rows.get(0)).indexOf(column);
      return rows.stream().skip(1).mapToDouble(row -> Double.parseDouble(row[index])).toArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static double last(double[] values) {
    return values[values.length - 1];
  }

  /** The integral over the mesh of a function of the cell's number. */
  public static double integral(Result result, IntToDoubleFunction value) {
    double[] volumes = result.cellVolumes();
    return IntStream.range(0, volumes.length)
        .mapToDouble(cell -> volumes[cell] * value.applyAsDouble(cell))
        .sum();
  }
}
