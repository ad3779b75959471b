package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.physics.BrooksCorey;
import traceflow.physics.RockLaw;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Tests boundaries, sources, tables and compressibility against analytic results. */
class ConditionsTest {
  private static final String TANK =
      """
      mesh.box = { size = [1, 0.5], cells = [10, 4] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 2e-3 }
      materials.sand = { porosity = 0.25, permeability = 1e-11, brooks_corey = { entry_pressure = 1000, lambda = 2 } }
      initial = { saturation = 0.5, nonwetting_pressure = 1e5 }
      time.end = 1000
      """;

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return Cases.checked(Cases.with(Simulation.parse(TANK), overrides), folder);
  }

  private static double total(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }

  @ParameterizedTest
  @CsvSource({
    "cube-root, 0.04177429950251501",
    "constant, 0.6",
    "pulse, 0.06",
    "hyperbolic, 5.526264220185909e-4",
    "exponential, 6e-5"
  })
  void eachInflowLawDeliversItsIntegral(String law, double volume) {
    Result result =
        Cases.checked(Simulation.load(Path.of("examples/inflow-laws", law + ".toml")), folder);
    double[] saturation = result.field("saturation");
    assertThat(0.3 * Cases.integral(result, cell -> saturation[cell] - 0.01))
        .isCloseTo(volume, withinPercentage(1e-7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void stepsLandOnEachChangeAndDeliverItsVolume(String scheme) throws IOException {
    Path table = Files.writeString(folder.resolve("rain.csv"), "time,rate\n0,0\n2,1\n7,0\n");
    Result result =
        run(
            "scheme.name=" + scheme,
            "boundaries.xmax={ saturation = 0.5, nonwetting_pressure = 1e5 }",
            "boundaries.rain={ group = 'ymax', where = 'x < 0.3', wetting_inflow = { file = '%s', units = ['min', 'mm/h'], interpolation = 'linear' } }"
                .formatted(table),
            "sources.spill={ at = [0.5, 0.25], nonwetting_rate = '2e-6 * (333 < t < 334)' }",
            "sources.drain={ where = 'x < 0.2', wetting_rate = { times = [0, 555], values = [-1e-7, 0] } }");
    assertThat(Cases.history(result, "time"))
        .contains(new double[] {120, 333, 334, 420, 555}, within(1e-8));
    assertThat(total(result, "wetting_inflow:rain"))
        .isCloseTo(0.3 * 210 / 3600, withinPercentage(1e-8));
    assertThat(total(result, "nonwetting_source")).isCloseTo(800 * 2e-6, withinPercentage(1e-8));
    assertThat(total(result, "wetting_source")).isCloseTo(-555e-4, withinPercentage(1e-8));
  }

  /** The inflow has the tank's own fractional flow, 0.4, so nothing may pile up at the outlet. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void aUniformStatePassesAFreeOutflowAndProbesSeeDarcysLaw(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "boundaries.xmin={ wetting_rate = 2e-6, nonwetting_inflow = 6e-6 }",
            "boundaries.xmax={ nonwetting_pressure = 1e5, free_outflow = true }",
            "probes.middle.at=[0.5, 0.25]");
    assertThat(result.field("saturation")).containsOnly(new double[] {0.5}, within(1e-6));
    assertThat(total(result, "saturation:middle")).isCloseTo(0.5, within(1e-6));
    assertThat(total(result, "nonwetting_pressure:middle") - 1e5)
        .isCloseTo(0.5 * 4e-6 / (62.5 * 1e-11), withinPercentage(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "implicit"})
  void steadyRainDrainsFreelyUnderItsOwnWeight(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "mesh.box={ size = [0.5], cells = [10] }",
            "gravity=[-10]",
            "fluids.nonwetting.density=1e-9",
            "boundaries.xmax={ wetting_inflow = '62.5 * 1e-11 * 1e4', nonwetting_pressure = 1e5 }",
            "boundaries.xmin.free_outflow=true");
    assertThat(result.field("saturation")).containsOnly(new double[] {0.5}, within(1e-6));
    assertThat(total(result, "wetting_inflow:xmin")).isCloseTo(-6.25, withinPercentage(1e-3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"'ideal_gas'; 2e5", "2e-5; 1.5e5"},
      quoteCharacter = '"')
  void waterPumpedIntoASealedTankHalvesTheGas(String compressibility, double pressure) {
    Result result =
        run(
            "fluids.nonwetting={ density = 1.2, viscosity = 2e-5, reference_pressure = 1e5, compressibility = "
                + compressibility
                + " }",
            "boundaries.xmin.wetting_rate={ times = [0, 1000], values = [3.125e-5, 0] }",
            "time.end=10 day");
    assertThat(result.field("saturation")).containsOnly(new double[] {0.75}, within(1e-5));
    assertThat(result.field("nonwetting_pressure"))
        .containsOnly(new double[] {pressure}, within(1e-2));
  }

  /** The squared pressure of an ideal gas is linear in steady flow. */
  @Test
  void steadyGasFlowFollowsTheSquareLaw() {
    Result result =
        run(
            "mesh.box={ size = [1], cells = [200] }",
            "fluids.nonwetting={ density = 1.2, viscosity = 2e-5, reference_pressure = 1e5, compressibility = 'ideal_gas' }",
            "initial.saturation=0",
            "boundaries={ xmin = { nonwetting_pressure = 3e5 }, xmax = { nonwetting_pressure = 1e5 } }");
    double[] expected =
        IntStream.range(0, 200)
            .mapToDouble(cell -> 1e5 * Math.sqrt(9 - 8 * (cell + 0.5) / 200))
            .toArray();
    assertThat(result.field("nonwetting_pressure")).containsExactly(expected, within(600.0));
  }

  @Test
  void aFineTableMatchesItsAnalyticCurves() throws IOException {
    StringBuilder text = new StringBuilder("S, krw, krn, pc\n");
    for (int k = 0; k <= 400; k++) {
      RockLaw.Values values = new BrooksCorey(4605.8, 2.857).at(k / 400.0);
      text.append(
          "%s,%s,%s,%s%n"
              .formatted(
                  0.04 + 0.96 * k / 400,
                  values.wettingPermeability,
                  values.nonwettingPermeability,
                  values.capillaryPressure / 1000));
    }
    Path table = Files.writeString(folder.resolve("law.csv"), text);
    Simulation tabulated =
        Cases.mcWhorter(
            "materials.sand={ porosity = 0.343, permeability = 5.168e-12, table = { file = '%s', units = ['', '', '', 'kPa'] } }"
                .formatted(table));
    assertThat(Cases.checked(tabulated, folder).field("saturation"))
        .containsExactly(Cases.run(Cases.mcWhorter(), folder).field("saturation"), within(1e-3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      probes.p.at=[2, 0]                                                    | probes.p.at is (2, 0, 0), which is outside the mesh
      sources.s={ at = [0.5, 0.2], wetting = 1 }                            | a point has none
      sources.s={ where = 'x > 5', wetting_rate = 1 }                       | holds at the centre of no active cell
      boundaries.b={ where = 'x > 5', wetting_pressure = 1 }                | covers no face
      boundaries.xmin.free_outflow=true                                     | needs a pressure beside it
      boundaries.xmin.wetting_inflow={ times = [1, 1], values = [0, 0] }    | times[2] is 1; it must be above the value before it
      boundaries.xmin.wetting_inflow=1e-6                                   | no boundary has a pressure
      boundaries.xmin.wetting_pressure={ hydrostatic = 1e5, at = [0, 0] }   | the case has no gravity
      solver.method=cg                                                      | is not symmetric
      """)
  void invalidInputIsReported(String override, String message) {
    assertThatThrownBy(() -> run(override))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
