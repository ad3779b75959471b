package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class WellsTest {
  /** Oil in a layer 10 m thick, with a mobility of 1000 / (Pa s). */
  private static final String FIELD =
      """
      mesh.box = { size = [210, 210, 10], cells = [21, 21, 2], shape = "hexahedron" }
      fluids = { wetting = { density = 1000, viscosity = 5e-4 }, nonwetting = { density = 800, viscosity = 1e-3 } }
      materials.rock = { porosity = 0.2, permeability = 1e-13, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 0, nonwetting_pressure = 1e7 }
      wells.W = { from = [105, 105, 0], to = [105, 105, 10], radius = 0.1, rate = 1e-3 }
      time = { end = 1000, step = 1000 }
      """;

  private static final String OUTER_BOUNDARY =
      "boundaries.rim={ where = '0 < z < 10', nonwetting_pressure = '%s' }";

  /** The factor of ln r in the pressure of radial flow: |q| / (2 pi lambda k h), in Pa. */
  private static final double RADIAL_SCALE = 1e-3 / (2 * Math.PI * 1e3 * 1e-13 * 10);

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return Cases.checked(Cases.with(Simulation.parse(FIELD), overrides), folder);
  }

  private Result fiveSpot(int ranks) {
    return Cases.run(
        Simulation.load(Path.of("examples/five-spot.toml"))
            .set("mesh.box.cells", "[9, 9, 4]")
            .ranks(ranks),
        folder);
  }

  private static double last(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }

  /** The outer boundary has the pressure of steady radial flow, so the exact BHP is known. */
  @ParameterizedTest
  @CsvSource({
    "sequential, 1, 0",
    "coupled, 1, 0",
    "implicit, 1, 0",
    "sequential, 4, 0",
    "sequential, 1, 2"
  })
  void theBhpMatchesRadialFlow(String scheme, double ratio, double skin) {
    Result result =
        run(
            "scheme.name=" + scheme,
            "wells.W.skin=" + skin,
            "materials.rock.permeability=[%s, %s, 1e-14]".formatted(1e-13 * ratio, 1e-13 / ratio),
            OUTER_BOUNDARY.formatted(
                "1e7 + %s * log(sqrt((x - 105)^2 / %s + (y - 105)^2 * %s))"
                    .formatted(RADIAL_SCALE, ratio, ratio)));
    double radius = 0.1 * (Math.sqrt(ratio) + 1 / Math.sqrt(ratio)) / 2;
    assertThat(last(result, "well_pressure:W"))
        .isCloseTo(1e7 + RADIAL_SCALE * (Math.log(radius) - skin), within(0.04 * RADIAL_SCALE));
    assertThat(last(result, "nonwetting_produced:W")).isCloseTo(1, withinPercentage(1e-8));
  }

  /**
   * Peaceman's radius is derived for boxes. On other cells the drawdown, about 7 RADIAL_SCALE, has
   * a small error.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ size = [210, 210], cells = [21, 21], shape = 'quadrilateral' }",
        "{ size = [210, 210], cells = [20, 20] }"
      })
  void aPointWellPenetratesA2dMesh(String box) {
    Result result =
        run(
            "mesh.box=" + box,
            "wells.W={ from = [107, 102], radius = 0.1, rate = 1e-4 }",
            "boundaries.rim={ where = '1', nonwetting_pressure = '1e7 + %s * log(sqrt((x - 107)^2 + (y - 102)^2))' }"
                .formatted(RADIAL_SCALE));
    assertThat(last(result, "well_pressure:W"))
        .isCloseTo(1e7 + RADIAL_SCALE * Math.log(0.1), within(0.35 * RADIAL_SCALE));
  }

  /**
   * On a face, on an edge, and in the corner of a quarter model, which gives a quarter of the rate.
   */
  @ParameterizedTest
  @CsvSource({
    "quadrilateral, 100, 105, 1",
    "quadrilateral, 100, 100, 1",
    "triangle, 100, 100, 1",
    "quadrilateral, 0, 0, 0.25"
  })
  void aWellOnTheBorderOfCellsHasThePressureOfRadialFlow(
      String shape, double x, double y, double fraction) {
    Result result =
        run(
            "mesh.box={ size = [210, 210], cells = [21, 21], shape = '%s' }".formatted(shape),
            "wells.W={ from = [%s, %s], radius = 0.1, rate = %s }".formatted(x, y, 1e-4 * fraction),
            "boundaries.rim={ where = 'min(x, y) > 0 or %s == 1', nonwetting_pressure = '1e7 + %s * log(sqrt((x - %s)^2 + (y - %s)^2))' }"
                .formatted(fraction, RADIAL_SCALE, x, y));
    assertThat(last(result, "well_pressure:W"))
        .isCloseTo(1e7 + RADIAL_SCALE * Math.log(0.1), within(0.2 * RADIAL_SCALE));
  }

  private Result flood(String... overrides) {
    return Cases.checked(
        Cases.with(
            Cases.with(
                Simulation.load(Path.of("examples/five-spot.toml")),
                "mesh.box={ size = [200, 200, 20], cells = [10, 10, 4], shape = 'hexahedron' }",
                "wells={ I = { from = [10, 10, 20], to = [10, 10, 0], radius = 0.1, inject = 'wetting', rate = '90 m3/day', pressure = '400 bar' },"
                    + " P = { from = [190, 20, 18], to = [150, 190, 2], radius = 0.1, pressure = '190 bar' } }"),
            overrides),
        folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"I", "P", "I P"})
  void anIncompressibleFloodRestsWhileAWellIsShut(String shut) {
    Result result =
        flood(
            Stream.concat(
                    Stream.of(
                        "fluids.wetting.compressibility=0", "fluids.nonwetting.compressibility=0"),
                    Stream.of(shut.split(" "))
                        .map(well -> "wells." + well + ".open=not 310 < t / 86400 < 600"))
                .toArray(String[]::new));
    assertThat(last(result, "wetting_injected:I")).isCloseTo(90 * 710, withinPercentage(1e-3));
    assertThat(result.figure("rejected_steps")).isLessThan(10);
  }

  @Test
  void aFloodOfDrySkewedCellsDoesNotStall() {
    Result result =
        flood(
            "mesh.box.shape=prism",
            "fluids.wetting.density=1000",
            "fluids.nonwetting.density=800",
            "initial.nonwetting_pressure.at=[0, 0, 20]",
            "materials.rock.corey=",
            "materials.rock.brooks_corey={ entry_pressure = '0.2 bar', lambda = 2 }");
    assertThat(result.figure("steps")).isLessThan(200);
  }

  @Test
  void aProducerOfGasAndWaterKeepsItsRate() {
    Result result =
        flood(
            "fluids.nonwetting={ density = 1, viscosity = 2e-5, compressibility = 'ideal_gas', reference_pressure = 1e5 }",
            "initial.saturation=0.79",
            "wells.I=",
            "wells.P.pressure=",
            "wells.P.rate=100 m3/day");
    assertThat(last(result, "wetting_produced:P")).isGreaterThan(10);
    assertThat(last(result, "wetting_produced:P") + last(result, "nonwetting_produced:P"))
        .isCloseTo(1e5, withinPercentage(1e-8));
  }

  @Test
  void injectionIntoAPartThatIsCutOffIsRefused() {
    assertThatThrownBy(
            () ->
                flood(
                    "fluids.wetting.compressibility=0",
                    "fluids.nonwetting.compressibility=0",
                    "wells.I.pressure=",
                    "mesh.active=not 80 < x < 100"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is sealed");
  }

  @Test
  void aHorizontalWellMatchesARotatedVerticalWell() {
    String vertical = OUTER_BOUNDARY.formatted("1e7");
    Result level =
        run(
            "mesh.box={ size = [10, 210, 210], cells = [2, 21, 21], shape = 'hexahedron' }",
            "wells.W={ from = [-5, 105, 105], to = [99, 105, 105], radius = 0.1, rate = 1e-3 }",
            vertical.replace("z", "x"));
    assertThat(last(level, "well_pressure:W"))
        .isCloseTo(last(run(vertical), "well_pressure:W"), within(1.0));
  }

  /**
   * The oil has the same hydrostatic gradient in the wellbore and the rock, so gravity changes no
   * rate.
   */
  @ParameterizedTest
  @ValueSource(strings = {"sequential", "coupled", "implicit"})
  void theWellborePressureIsHydrostatic(String scheme) {
    String well =
        "wells.W={ from = [105, 105, 0], to = [125, 105, 10], radius = 0.1, pressure = 9.9e6, datum = [0, 0, 0] }";
    Result vertical =
        run(
            "scheme.name=" + scheme,
            well,
            "gravity=[0, 0, -10]",
            OUTER_BOUNDARY.formatted("1e7 - 8000 * z"));
    Result weightless = run("scheme.name=" + scheme, well, OUTER_BOUNDARY.formatted("1e7"));
    assertThat(last(vertical, "nonwetting_rate:W"))
        .isPositive()
        .isCloseTo(last(weightless, "nonwetting_rate:W"), withinPercentage(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sequential", "coupled", "implicit"})
  void aWellFollowsItsScheduleAndKeepsItsLimit(String scheme) {
    Result result =
        run(
            "scheme.name=" + scheme,
            OUTER_BOUNDARY.formatted("1e7"),
            "time={ end = 500, step = 100 }",
            "wells.W.pressure=8e6",
            "wells.W.rate={ times = [0, 100, 200, 300], values = [1e-3, 1e-2, 0, 5e-4] }",
            "wells.W.open=t < 400");
    double[] rates = Cases.history(result, "nonwetting_rate:W");
    double[] pressures = Cases.history(result, "well_pressure:W");
    double atLimit = 1e-3 * 2e6 / (1e7 - pressures[1]);
    assertThat(rates).containsExactly(new double[] {0, 1e-3, atLimit, 0, 5e-4, 0}, within(1e-9));
    assertThat(pressures)
        .containsExactly(
            new double[] {1e7, pressures[1], 8e6, 1e7, (1e7 + pressures[1]) / 2, 1e7}, within(1.0));
  }

  @Test
  void aProducerAboveReservoirPressureHasNoFlow() {
    Result result = run(OUTER_BOUNDARY.formatted("1e7"), "wells.W.rate=", "wells.W.pressure=2e7");
    assertThat(Cases.history(result, "nonwetting_produced:W")).containsOnly(0);
    assertThat(result.field("nonwetting_pressure")).containsOnly(new double[] {1e7}, within(0.1));
  }

  @Test
  void aClosedFieldIsDrawnDownByWhatItsCompressionYields() {
    Result result =
        run(
            "materials.rock.compressibility=1e-9",
            "materials.rock.reference_pressure=1e7",
            "time={ end = 1e6 }",
            "wells.W.rate=1e-3 * (t < 1e5)");
    assertThat(result.field("nonwetting_pressure"))
        .containsOnly(new double[] {1e7 - 100 / (88_200 * 1e-9)}, within(1.0));
  }

  @Test
  void totalsAgreeOnAnyRanks() {
    Result one = fiveSpot(1);
    List<Result> others = List.of(fiveSpot(2), fiveSpot(7));
    for (Result other : others) {
      assertThat(other.figure("mass_error")).isLessThan(1e-10);
      for (String column :
          List.of(
              "nonwetting_produced:P1",
              "nonwetting_produced:P2",
              "nonwetting_produced:P3",
              "nonwetting_produced:P4",
              "wetting_injected:INJ")) {
        assertThat(last(other, column))
            .as(column)
            .isCloseTo(last(one, column), withinPercentage(0.1));
      }
    }
    Map<?, ?> injector = (Map<?, ?>) ((Map<?, ?>) one.summary().get("wells")).get("INJ");
    assertThat((Double) injector.get("wetting_injected")).isCloseTo(1e5, withinPercentage(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      wells.W={ from = [300, 5, 0], to = [300, 5, 9], radius = 0.1, rate = 1 } | wells.W runs from (300, 5, 0) to (300, 5, 9), which is outside the mesh
      wells.W.inject=wetting | the inflows, sources and wells add up to 0.001 m3/s, but the domain is sealed
      wells.W.to=            | wells.W has no length
      wells.W.radius=3       | wells.W is too wide for the cell
      wells.W.rate=          | wells.W lacks rate or pressure
      wells.W.rate=-1        | it must be 0 or more
      scheme.name=dg         | with no wells
      """)
  void invalidInputIsReported(String override, String message) {
    assertThatThrownBy(() -> run(override))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  /** Welge's construction for M = 2: at the outlet S = 0.7, after 1 / f'(0.7) pore volumes. */
  @ParameterizedTest
  @ValueSource(strings = {"sequential", "coupled", "implicit"})
  void recoveryBetweenTwoWellsMatchesBuckleyLeverett(String scheme) {
    double poreVolumes = Math.pow(0.49 + 0.09 / 2, 2) / (0.7 * 0.3);
    double recovered = 0.7 + (1 - 0.49 / 0.535) * poreVolumes;
    Result result =
        run(
            "scheme.name=" + scheme,
            "mesh.box={ size = [1000, 5, 1], cells = [200, 1, 1], shape = 'hexahedron' }",
            "time={ end = %s }".formatted(1e7 * poreVolumes),
            "wells.W={ from = [1, 2, 0], to = [1, 2, 1], radius = 0.1, rate = 1e-4, inject = 'wetting' }",
            "wells.P={ from = [999, 2, 0], to = [999, 2, 1], radius = 0.1, pressure = 1e7 }");
    assertThat(last(result, "nonwetting_produced:P"))
        .isCloseTo(1000 * recovered, withinPercentage(1.5));
  }
}
