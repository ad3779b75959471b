package traceflow.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Each part of the mesh that is cut off has its own pressure level and its own balance. */
class CompartmentsTest {
  /** Two walls, one inactive and one impermeable, part three compartments of 4 x 4 cells. */
  private static final String CASE =
      """
      gravity = [0, -9.81]
      [mesh]
      box = { size = [14, 4], cells = [14, 4], shape = "quadrilateral" }
      [fluids]
      wetting = { density = 1000, viscosity = 1e-3 }
      nonwetting = { density = 800, viscosity = 2e-3 }
      [materials.rock]
      porosity = "if(4 < x < 5, 0, 0.2)"
      permeability = "if(9 < x < 10, 0, 1e-12)"
      corey = { wetting = 2, nonwetting = 2 }
      [initial]
      saturation = 0.5
      wetting_pressure = "1e6 * (1 + (x > 4) + (x > 9))"
      [time]
      end = 1e6
      """;

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return Cases.checked(Cases.with(Simulation.parse(CASE), overrides), folder);
  }

  private static double total(Result result, String well, String direction) {
    return Cases.last(Cases.history(result, "wetting_" + direction + ":" + well))
        + Cases.last(Cases.history(result, "nonwetting_" + direction + ":" + well));
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void theFluidsSegregateAlikeInEachAtItsOwnPressure(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "boundaries.ymax={ where = 'x < 4', nonwetting_pressure = 1e6 }");
    double[] saturation = result.field("saturation");
    double[] pressure = result.field("wetting_pressure");
    assertThat(saturation[0]).isGreaterThan(0.6);
    // The bottom row has four cells of each of the first two compartments, the wall, and the third.
    assertThat(new double[] {saturation[4], saturation[9]})
        .containsOnly(new double[] {saturation[0]}, within(0.01));
    assertThat(saturation[8]).isCloseTo(0.5, within(1e-12));
    assertThat(new double[] {pressure[4], pressure[8], pressure[9]})
        .containsExactly(new double[] {2e6, 3e6, 3e6}, within(1e3));
  }

  /** The first is flooded, the second has only a producer, and the third only an injector. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "implicit"})
  void wellsFlowOnlyWhereTheirCompartmentLetsThem(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "wells.I={ from = [0.5, 0.5], radius = 0.01, inject = 'wetting', rate = 1e-6 }",
            "wells.P={ from = [3.5, 3.5], radius = 0.01, pressure = 9e5 }",
            "wells.Q={ from = [6.5, 2.5], radius = 0.01, pressure = 9e5 }",
            "wells.J={ from = [12.5, 2.5], radius = 0.01, inject = 'wetting', rate = 1e-6, pressure = 4e6 }");
    assertThat(total(result, "P", "produced")).isCloseTo(1, within(1e-8));
    // A lone well only passes the solver's volume error back and forth.
    assertThat(total(result, "Q", "produced")).isLessThan(1e-3);
    assertThat(total(result, "J", "injected")).isLessThan(1e-3);
    assertThat(Arrays.stream(result.field("wetting_pressure"))).allMatch(p -> p > 8e5 && p < 4.1e6);
  }

  /** Only the wells join the layers, the top one has no injector, and both shut halfway. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "implicit"})
  void layersThatOnlyWellsJoinAreFloodedAndShutIn(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "gravity=[0, 0, -9.81]",
            "mesh.box={ size = [4, 1, 3], cells = [4, 1, 3], shape = 'hexahedron' }",
            "materials.rock.permeability=[1e-12, 1e-12, 0]",
            "wells.I={ from = [0.5, 0.5, 2], to = [0.5, 0.5, 0], radius = 0.01, inject = 'wetting', rate = 1e-6, open = 't < 5e5' }",
            "wells.P={ from = [3.5, 0.5, 3], to = [3.5, 0.5, 0], radius = 0.01, pressure = 9e5, open = 't < 5e5' }");
    assertThat(total(result, "P", "produced")).isCloseTo(0.5, within(1e-8));
    assertThat(Arrays.copyOfRange(result.field("saturation"), 8, 12))
        .containsOnly(new double[] {0.5}, within(1e-8));
    double[] pressure = result.field("wetting_pressure");
    assertThat(Arrays.stream(pressure)).allMatch(p -> p > 8e5 && p < 1.1e6);
    // The shut wells leave three compartments, whose levels must not drift.
    assertThat(pressure).containsExactly(result.field("wetting_pressure", 6), within(1.0));
  }

  @Test
  void ratesThatCancelOnlyAcrossAWallAreRefused() {
    assertThatThrownBy(
            () ->
                run(
                    "sources.in={ at = [6.5, 0.5], wetting_rate = 1e-6 }",
                    "sources.out={ at = [12.5, 0.5], wetting_rate = -1e-6 }"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(
            "add up to 1e-6 m3/s, but the compartment with the cell at (5.5, 0.5, 0) is sealed");
  }
}
