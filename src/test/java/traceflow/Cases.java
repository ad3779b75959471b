package traceflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.analysis.interpolation.LinearInterpolator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.simulation.TimeStepController;

/** Cases and measures that several tests share. */
public final class Cases {
  public static final Path MCWHORTER = Path.of("examples/mcwhorter.toml");

  public static final Path FAULTS = Path.of("src/test/resources/traceflow/faults");

  public static final String LAUNCHER = Path.of("scripts/traceflow").toAbsolutePath().toString();

  private Cases() {}

  /** The packaged program's command line for the example. */
  public static List<String> commandLine(String command, List<String> overrides, String... more) {
    List<String> words =
        new ArrayList<>(List.of(LAUNCHER, command, MCWHORTER.toAbsolutePath().toString()));
    overrides.forEach(override -> words.add("--set=" + override));
    words.addAll(List.of(more));
    return words;
  }

  /** The two runs have the same steps and snapshots, none missing or doubled, and agree to 1e-8. */
  public static void assertSameRun(Result actual, Result expected) {
    assertThat(actual.summary()).containsEntry("status", "finished");
    assertThat(actual.figure("mass_error")).isLessThan(1e-10);
    assertThat(actual.times()).containsExactly(expected.times());
    for (int k = 0; k < expected.times().length; k++) {
      assertThat(actual.field("saturation", k))
          .containsExactly(expected.field("saturation", k), within(1e-8));
    }
    for (String column : List.of("step", "time", "wetting_mass", "wetting_inflow:inlet")) {
      assertThat(history(actual, column)).containsExactly(history(expected, column), within(1e-8));
    }
    assertThat(actual.folder().resolve("results.xdmf"))
        .hasSameTextualContentAs(expected.folder().resolve("results.xdmf"));
  }

  /** Resumes a stopped run for ten more of its fixed steps, and compares with an unbroken one. */
  public static void assertResumesAlike(Simulation simulation, Path folder, double step) {
    Simulation longer = simulation.set("time.end", Result.open(folder).figure("time") + 10 * step);
    Result resumed = longer.resume(folder);
    assertThat(resumed.figure("first_step")).isPositive();
    assertSameRun(resumed, run(longer, folder.getParent()));
  }

  /** The names in a folder, sorted; none if it does not exist. */
  public static List<String> names(Path folder) {
    return Stream.ofNullable(folder.toFile().list()).flatMap(Stream::of).sorted().toList();
  }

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

  /** A column of the history as a function of time, with straight lines between the steps. */
  public static DoubleUnaryOperator curve(Result result, String column) {
    return new LinearInterpolator().interpolate(history(result, "time"), history(result, column))
        ::value;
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

  /** Runs on two ranks; mass must be conserved, and every snapshot within bounds. */
  public static Result checked(Simulation simulation, Path parent) {
    Result result = run(simulation.ranks(2), parent);
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
    for (int k = 0, count = result.times().length; k < count; k++) {
      assertThat(Arrays.stream(result.field("saturation", k)))
          .allMatch(s -> s >= -1e-14 && s <= 1 + 1e-14);
    }
    return result;
  }

  /** Each component is conserved, and never negative. */
  public static void assertComponentsKept(Result result, List<String> components) {
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
    for (int k = 0, count = result.times().length; k < count; k++) {
      for (String component : components) {
        assertThat(Arrays.stream(result.field("fraction_" + component, k)).min().orElseThrow())
            .isNotNegative();
      }
    }
  }

  /** No step allocates, but for the odd one in which the JVM compiles or links. */
  public static void assertStepsAllocateNothing(Case definition) {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    ThreadRanks.run(
        2,
        comm -> {
          long[] allocated = new long[10_000];
          new RankRun(comm, definition)
              .advance(
                  new Observer() {
                    @Override
                    public void stepped(TimeStepController stepControl, int iterations) {
                      allocated[(int) stepControl.steps()] =
                          threads.getCurrentThreadAllocatedBytes();
                    }
                  });
          assertThat(IntStream.range(10, 60).filter(step -> allocated[step + 1] != allocated[step]))
              .hasSizeLessThan(10);
          return assertThat(allocated[60]).isPositive();
        });
  }
}
