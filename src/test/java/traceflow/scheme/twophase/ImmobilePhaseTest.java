package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Tests states in which a phase is below its residual saturation. */
class ImmobilePhaseTest {
  private static final Path FAULTS = Path.of("src/test/resources/traceflow/faults");

  private static final String COLUMN =
      """
      mesh.box = { size = [1], cells = [20] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 1e-3 }
      time.end = 1000
      [materials.sand]
      porosity = 0.25
      permeability = 1e-11
      residual_wetting = 0.2
      residual_nonwetting = 0.2
      van_genuchten = { alpha = 1e-3, n = 4 }
      """;

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return Cases.checked(Cases.with(Simulation.parse(COLUMN), overrides), folder);
  }

  /** The oil that enters would fill 0.6 of the first cell's residual volume. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void anEnteringPhaseFirstFillsACellToItsResidualSaturation(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "initial={ saturation = 1, wetting_pressure = 1e5 }",
            "boundaries.xmin.nonwetting_inflow=1.5e-6",
            "boundaries.xmax={ saturation = 1, wetting_pressure = 1e5 }");
    double[] saturation = result.field("saturation");
    assertThat(saturation[0]).isCloseTo(0.88, within(1e-12));
    assertThat(Arrays.copyOfRange(saturation, 1, 20)).containsOnly(1);
    assertThat(result.field("capillary_pressure")).containsOnly(new double[] {0}, within(1e-9));
  }

  /**
   * With linear curves and equal viscosities the front is a step, which moves at u / (porosity (0.8
   * - 0.05)).
   */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void aFrontIntoDrierRockThanResidualIsSlowedByTheDeficit(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "mesh.box.cells=[50]",
            "materials.sand.van_genuchten=",
            "materials.sand.corey={ wetting = 1, nonwetting = 1 }",
            "initial={ saturation = 0.05, nonwetting_pressure = 1e5 }",
            "boundaries.xmin.wetting_inflow=9.375e-5",
            "boundaries.xmax={ saturation = 0, nonwetting_pressure = 1e5 }");
    double[] saturation = result.field("saturation");
    assertThat(Arrays.stream(saturation).filter(s -> s > 0.425).count()).isBetween(24L, 26L);
    assertThat(saturation[49]).isCloseTo(0.05, within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void anAquiferWithoutGasStaysAtRest(String scheme) {
    String water = "wetting_pressure = { hydrostatic = 1e5, at = [0, 1] }";
    Result result =
        run(
            "scheme.name=" + scheme,
            "gravity=[0, -10]",
            "mesh.box={ size = [3, 1], cells = [3, 4] }",
            "initial={ saturation = 1, " + water + " }",
            "boundaries.xmin={ " + water + " }",
            "boundaries.xmax={ saturation = 1, " + water + " }",
            "boundaries.ymax={ wetting_pressure = 1e5, nonwetting_pressure = 1e5 }");
    assertThat(result.field("saturation")).containsOnly(new double[] {1}, within(1e-12));
    assertThat(result.field("wetting_pressure"))
        .containsExactly(result.field("wetting_pressure", 0), within(1e-4));
  }

  @Test
  void gasIsInjectedIntoAnAquiferThatHasNone() {
    Result result =
        Cases.checked(
            Simulation.load(FAULTS.resolve("saturated-start-with-residual-gas/case.toml"))
                .set("mesh.box.cells", "[25, 5]"),
            folder);
    assertThat(result.field("saturation", 0)).containsOnly(new double[] {1}, within(1e-14));
    assertThat(Cases.last(Cases.history(result, "nonwetting_mass")))
        .isCloseTo(200 * 35, withinPercentage(1e-7));
  }

  @Test
  void anInitialSuctionBeyondTheLawGetsAWarning() {
    Simulation sand =
        Simulation.load(FAULTS.resolve("dry-sand-head-clipped/case.toml")).set("time.end", 1);
    assertThat(Cases.checked(sand, folder).summary().get("input_notes"))
        .asString()
        .contains("initial.wetting_pressure gives a capillary pressure of 98100 Pa", "65900 Pa");
    Result moister = Cases.checked(sand.set("initial.wetting_pressure", 4e4), folder);
    assertThat(moister.summary()).doesNotContainKey("input_notes");
    assertThat(moister.field("wetting_pressure", 0)).containsOnly(new double[] {4e4}, within(1e-6));
  }

  /**
   * Both suctions are beyond the law's greatest, which is 13,300 Pa. The water barely moves in 1e-6
   * s.
   */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void aBoundaryKeepsASuctionBeyondTheLaw(String scheme) {
    double[] drawn = new double[2];
    for (int k = 0; k < 2; k++) {
      Result result =
          run(
              "scheme.name=" + scheme,
              "fluids.nonwetting.viscosity=1e-9",
              "time={ end = 1e-6, step = 1e-6 }",
              "initial={ saturation = 0.5, nonwetting_pressure = 1e5 }",
              "boundaries.xmax={ wetting_pressure = %s, nonwetting_pressure = 1e5 }"
                  .formatted(1e5 - (k + 1) * 1e6));
      drawn[k] = Cases.last(Cases.history(result, "wetting_inflow:xmax"));
    }
    assertThat(drawn[1] / drawn[0]).isCloseTo(2, withinPercentage(1));
  }
}
