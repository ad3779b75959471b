package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Boundaries with a prescribed rate, and sources, in compositional flow. */
class PrescribedInflowTest {
  private static final double GAS_CONSTANT = 8.314472;
  private static final double TEMPERATURE = 311;

  /** The moles in a cubic metre of ideal gas at 1 atm and 293 K. */
  private static final double STANDARD_MOLES = 101325 / (GAS_CONSTANT * 293);

  private static final List<String> COMPONENTS = List.of("C1", "C3");

  /** A closed square of liquid propane, in which methane is absent. */
  private static final String SQUARE =
      """
      temperature = 311
      components = ["C1", "C3"]
      mesh.box = { size = [50, 50], cells = [4, 4], shape = "quadrilateral" }
      materials.rock = { porosity = 0.2, permeability = "10 mD", corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = "69 bar", fractions = { C3 = 1 } }
      time.end = 4e6
      output.every = 2e6
      """;

  private static final String OUTLET = "boundaries.xmax.pressure=69 bar";
  private static final String METHANE = "fractions = { C1 = 1 } }";

  @TempDir private Path folder;

  static List<String> schemes() {
    return List.of(
        "name = 'implicit'", "transport = 'dg'", "transport = 'muscl'", "transport = 'upwind'");
  }

  static Stream<Arguments> schemesAndRanks() {
    return schemes().stream().flatMap(scheme -> Stream.of(1, 3).map(n -> Arguments.of(scheme, n)));
  }

  private static Simulation square(String scheme, String... overrides) {
    return Cases.with(Simulation.parse(SQUARE).set("scheme", "{ " + scheme + " }"), overrides);
  }

  private Result checked(Simulation simulation) {
    Result result = Cases.run(simulation, folder);
    Cases.assertComponentsKept(result, COMPONENTS);
    return result;
  }

  private static double last(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }

  /** Every form of a rate, under gravity, on triangles that are five times as long as high. */
  private static Simulation everyKindOfInflow(String scheme) {
    return square(
        scheme,
        "gravity=[0, -9.81]",
        "mesh.box={ size = [50, 10], cells = [4, 4] }",
        "initial.pressure={ hydrostatic = '69 bar', at = [0, 10] }",
        "boundaries.xmax.pressure={ hydrostatic = '69 bar', at = [0, 10] }",
        "boundaries.xmin={ rate = { times = [0, 7e5, 2.5e6], values = [1e-4, 0, 2e-4] }, "
            + METHANE,
        "boundaries.ymin={ where = 'x < 25', inflow = '1e-7 * x * t / 4e6', fractions = [0.25, 0.75] }",
        "sources.point={ at = [25, 5], rate = { times = [0, 4e6], values = [0, 1e-4], interpolation = 'linear' }, "
            + METHANE,
        "sources.region={ where = 'x > 25', inflow = 1e-7, fractions = [0.4, 0.6] }");
  }

  @ParameterizedTest
  @MethodSource("schemesAndRanks")
  void theMolesDeliveredAreTheIntegralOfTheRate(String scheme, int ranks) {
    Result result = checked(everyKindOfInflow(scheme).ranks(ranks));
    double side = STANDARD_MOLES * (1e-4 * 7e5 + 2e-4 * 1.5e6);
    double bottom = STANDARD_MOLES * 1e-7 * (25.0 * 25 / 2) * (4e6 / 2);
    double point = STANDARD_MOLES * 1e-4 * (4e6 / 2);
    double region = STANDARD_MOLES * 1e-7 * (25 * 10) * 4e6;
    double methane = side + 0.25 * bottom + point + 0.4 * region;

    assertThat(last(result, "inflow:C1:xmin")).isCloseTo(side, withinPercentage(1e-7));
    assertThat(Cases.history(result, "inflow:C3:xmin")).containsOnly(0);
    assertThat(last(result, "inflow:C1:ymin")).isCloseTo(0.25 * bottom, withinPercentage(1e-7));
    assertThat(last(result, "inflow:C3:ymin")).isCloseTo(0.75 * bottom, withinPercentage(1e-7));
    assertThat(last(result, "source:C1")).isCloseTo(point + 0.4 * region, withinPercentage(1e-7));
    assertThat(last(result, "source:C3")).isCloseTo(0.6 * region, withinPercentage(1e-7));
    double[] density = result.field("molar_density");
    double[] fraction = result.field("fraction_C1");
    assertThat(Cases.integral(result, cell -> 0.2 * density[cell] * fraction[cell]))
        .isCloseTo(methane + last(result, "inflow:C1:xmax"), withinPercentage(1e-7));
  }

  /** The Peng-Robinson pressure of methane in Pa, at a molar volume in m3/mol. */
  private static double methanePressure(double volume) {
    double criticalRt = GAS_CONSTANT * 190.56;
    double m = 0.37464 + 1.54226 * 0.011 - 0.26992 * 0.011 * 0.011;
    double alpha = Math.pow(1 + m * (1 - Math.sqrt(TEMPERATURE / 190.56)), 2);
    double a = 0.45724 * criticalRt * criticalRt / 4.599e6 * alpha;
    double b = 0.0778 * criticalRt / 4.599e6;
    return GAS_CONSTANT * TEMPERATURE / (volume - b)
        - a / (volume * volume + 2 * b * volume - b * b);
  }

  @ParameterizedTest
  @MethodSource("schemesAndRanks")
  void aClosedTankEndsAtThePressureOfTheEquationOfState(String scheme, int ranks) {
    double poreVolume = 0.2 * 50 * 50;
    double initialDensity = 2000;
    String pulse = "{ rate = { times = [0, 2e6], values = [3e-3, 0] }, " + METHANE;
    Result result =
        checked(
            square(scheme, "boundaries.xmin=" + pulse, "sources.everywhere=" + pulse)
                .set("initial.fractions", "{ C1 = 1 }")
                .set("initial.pressure", methanePressure(1 / initialDensity))
                .ranks(ranks));
    double moles = initialDensity * poreVolume + STANDARD_MOLES * 2 * 3e-3 * 2e6;
    double expected = methanePressure(poreVolume / moles);
    assertThat(Arrays.stream(result.field("pressure")))
        .allSatisfy(pressure -> assertThat(pressure).isCloseTo(expected, withinPercentage(1e-3)));
  }

  @ParameterizedTest
  @MethodSource("schemesAndRanks")
  void aSourceOrARateBoundaryActsLikeAnInjector(String scheme, int ranks) {
    Simulation row =
        square(scheme, OUTLET, "mesh.box.cells=[10, 1]", "time={ end = 1e7, step = 2e5 }")
            .ranks(ranks);
    Result well =
        checked(
            row.set(
                "wells.I", "{ from = [2.5, 25], radius = 0.1, rate = 1e-3, inject = { C1 = 1 } }"));
    assertThat(well.field("phases")).contains(1, 2);

    Result source = checked(row.set("sources.I", "{ at = [2.5, 25], rate = 1e-3, " + METHANE));
    assertThat(source.field("fraction_C1"))
        .containsExactly(well.field("fraction_C1"), within(1e-4));
    assertThat(source.field("pressure")).containsExactly(well.field("pressure"), within(10.0));

    // The boundary feeds the first cell through a face, and the well feeds it throughout.
    Result boundary = checked(row.set("boundaries.xmin", "{ rate = 1e-3, " + METHANE));
    assertThat(boundary.field("fraction_C1"))
        .containsExactly(well.field("fraction_C1"), within(1e-4));
    assertThat(last(boundary, "inflow:C3:xmax"))
        .isCloseTo(last(well, "inflow:C3:xmax"), withinPercentage(1));
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void aRestartOnOtherRanksChangesNothing(String scheme) {
    Simulation whole =
        Cases.with(everyKindOfInflow(scheme), "time.step=1e5", "solver.tolerance=1e-11");
    Result unbroken = checked(whole);
    Path parts = Cases.run(whole.set("time.end", 2e6), folder).folder();
    Simulation stored = Simulation.load(parts.resolve("case.toml")).set("time.end", 4e6);
    Result resumed = stored.ranks(3).resume(parts);
    assertThat(resumed.figure("first_step")).isPositive();
    assertThat(resumed.field("fraction_C1"))
        .containsExactly(unbroken.field("fraction_C1"), within(1e-8));
    for (String column : List.of("moles:C1", "source:C1", "inflow:C1:xmin", "inflow:C3:xmax")) {
      assertThat(Cases.history(resumed, column))
          .containsExactly(Cases.history(unbroken, column), within(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          boundaries.xmin | rate = -1, fractions = [1, 0] | 0 or more
          boundaries.xmin | inflow = '1e-9 * (1e5 - t)', fractions = [1, 0] | 0 or more
          boundaries.xmin | rate = 1e-4 | lacks fractions
          boundaries.xmin | fractions = [1, 0] | pressure or inflow or rate
          boundaries.xmin | rate = 1e-4, pressure = 7e6, fractions = [1, 0] | cannot be combined with pressure
          boundaries.xmin | rate = 1e-4, fractions = { C1 = 't / 4e6', C3 = '1 - t / 4e6' } | cannot vary in space or time
          boundaries.xmin | rate = 1e-4, fractions = { C1 = { times = [0, 1], values = [1, 1] } } | is a table
          boundaries.xmin | rate = 1e-4, fractions = [0.5, 0.1] | add up to 0.6
          boundaries.xmin | where = 'y > 99', rate = 1e-4, fractions = [1, 0] | covers no face
          sources.leak | rate = -1, fractions = [1, 0] | 0 or more
          sources.leak | rate = 1e-4 | lacks fractions
          sources.leak | fractions = [1, 0] | rate or inflow
          sources.leak | rate = 1e-4, inflow = 1e-9, fractions = [1, 0] | cannot be combined with inflow
          sources.leak | rate = 1e-4, fractions = { C1 = 't / 4e6', C3 = '1 - t / 4e6' } | cannot vary in space or time
          sources.leak | at = [1, 1], inflow = 1e-9, fractions = [1, 0] | per volume
          sources.leak | at = [99, 1], rate = 1e-4, fractions = [1, 0] | outside the mesh
          sources.leak | where = 'y > 99', rate = 1e-4, fractions = [1, 0] | no active cell
          """)
  void badInputIsExplained(String table, String keys, String message) {
    Simulation bad = square("name = 'impec'", OUTLET).set(table, "{ " + keys + " }").ranks(2);
    assertThatThrownBy(() -> Cases.run(bad, folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(table)
        .hasMessageContaining(message);
  }

  @Test
  void aPressureOrAnInflowOnNoFaceGetsAWarning() {
    for (String condition : List.of("pressure = 7e6", "inflow = 1e-6, fractions = [1, 0]")) {
      Result result =
          checked(
              square("name = 'impec'", "boundaries.far={ where = 'y > 99', " + condition + " }"));
      assertThat(String.valueOf(result.summary().get("input_notes")))
          .contains("boundaries.far covers no face");
    }
  }
}
