package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;

/** What a run stores when it stops or fails between two snapshots. */
class EarlyEndTest {
  /** With densities of 1, masses are volumes. */
  private static final String FLOOD =
      """
      mesh.box = { size = [10, 10], cells = [8, 8] }
      fluids.wetting = { density = 1, viscosity = 1e-3 }
      fluids.nonwetting = { density = 1, viscosity = 5e-3 }
      initial = { saturation = 0.2, nonwetting_pressure = 1e6 }
      boundaries.xmin.wetting_inflow = 1e-6
      boundaries.xmax = { saturation = 0.2, nonwetting_pressure = 1e6 }
      time.end = 1e6
      output.every = 1e6
      solver.preconditioner = "ilu0"

      [materials.rock]
      porosity = 0.25
      permeability = "1e-12 * exp(noise(x / 2, y / 2, 0, 1))"
      brooks_corey = { entry_pressure = 1e3, lambda = 2 }
      """;

  private static final String WELL = "wells.P={ from = [6, 3], radius = 0.1, pressure = 0.99e6 }";

  @TempDir private Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Result advance(long lastStep, String... overrides) {
    CaseFile file = CaseFile.parse(FLOOD, "case", Path.of("")).withOverrides(List.of(overrides));
    return StoppedRuns.resume(Case.of(file), folder, 2, lastStep, warnings::add);
  }

  /** The last snapshot holds the initial mass plus the cumulative inflow of the history. */
  private static void assertConserved(Result result, String... inlets) {
    assertThat(Cases.last(result.times())).isEqualTo(Cases.last(Cases.history(result, "time")));
    double[] saturation = result.field("saturation");
    double wetting = Cases.integral(result, cell -> 0.25 * saturation[cell]);
    for (String phase : List.of("wetting", "nonwetting")) {
      double inflow =
          Arrays.stream(inlets)
              .mapToDouble(inlet -> Cases.last(Cases.history(result, phase + inlet)))
              .sum();
      double gain = phase.equals("wetting") ? wetting - 5 : 5 - wetting;
      assertThat(Math.abs(gain - inflow) / Cases.history(result, phase + "_mass")[0])
          .isLessThan(1e-10);
      assertThat(Cases.last(Cases.history(result, phase + "_mass")))
          .isCloseTo(Cases.history(result, phase + "_mass")[0] + inflow, withinPercentage(1e-8));
    }
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  @ParameterizedTest
  @CsvSource({
    "coupled, false",
    "coupled, true",
    "sequential, false",
    "sequential, true",
    "implicit, true",
    "dg, false"
  })
  void aStoppedRunConservesBothPhases(String scheme, boolean hasWell) {
    for (int step : new int[] {2, 12, 13}) {
      Result result = advance(step, "scheme.name=" + scheme, hasWell ? WELL : "wells=");
      assertThat(result.summary()).containsEntry("status", "stopped");
      assertThat(result.figure("mass_error")).isLessThan(1e-10);
      assertThat(result.times()).hasSize(2);
      assertConserved(result, "_inflow:xmin", "_inflow:xmax", hasWell ? "_from_wells" : "_source");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void aFailedRunConservesBothPhases(String scheme) {
    String undefined = "boundaries.xmax.nonwetting_pressure=1e6 + sqrt(1e5 - t)";
    assertThatThrownBy(() -> advance(-1, "scheme.name=" + scheme, undefined))
        .isInstanceOf(BadInputException.class);
    Result result = Result.open(folder);
    assertThat(Cases.last(result.times())).isBetween(5e4, 1e5).isEqualTo(result.figure("time"));
    assertConserved(result, "_inflow:xmin", "_inflow:xmax");
  }

  /** A change in the data just before the end leaves a very short last step. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void aSnapshotAfterAShortStepConservesBothPhases(String scheme) {
    Result result =
        advance(
            -1,
            "scheme.name=" + scheme,
            "time={ end = 1e5, max_step = 2e4 }",
            "boundaries.xmin.wetting_inflow={ times = [0, 99900], values = [1e-6, 2e-6] }");
    assertConserved(result, "_inflow:xmin", "_inflow:xmax");
  }

  @Test
  void aStateThatNoStepCanFollowIsLeftOutWithAWarning() {
    advance(12);
    assertThatThrownBy(() -> advance(-1, "solver.max_iterations=1", "solver.tolerance=1e-12"))
        .hasMessageContaining("the step collapsed");
    Result result = Result.open(folder);
    assertThat(warnings).singleElement().asString().contains("has no snapshot", "a mass error of");
    assertThat(result.times()).containsExactly(0);
    assertThat(result.summary()).containsEntry("status", "failed").doesNotContainKey("mass_error");
  }
}
