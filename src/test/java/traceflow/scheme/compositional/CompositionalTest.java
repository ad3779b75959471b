package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.fluid.Component;
import traceflow.fluid.Flash;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.input.toml.CaseFile;
import traceflow.model.CompositionalModel;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class CompositionalTest {
  private static final List<String> BINARY = List.of("C1", "C3");

  @TempDir private Path folder;

  private static Path file(String example) {
    return Path.of("examples/compositional", example + ".toml");
  }

  /** Methane into liquid propane, on 8 x 8 squares. */
  private static Simulation flood(String scheme, String... overrides) {
    return Cases.with(
        Simulation.load(file("2010-3"))
            .set("mesh.box.cells", "[8, 8]")
            .set("scheme", "{ " + scheme + " }"),
        overrides);
  }

  static List<String> schemes() {
    return List.of(
        "name = 'implicit'", "transport = 'dg'", "transport = 'muscl'", "transport = 'upwind'");
  }

  private Result checked(Simulation simulation) {
    Result result = Cases.run(simulation, folder);
    Cases.assertComponentsKept(result, BINARY);
    return result;
  }

  private static Flash flashOf(Path file) {
    return ((CompositionalModel) Case.of(CaseFile.read(file)).model()).fluid().newFlash();
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void aHorizontalSquareIsSymmetric(String scheme) {
    Result result = checked(flood(scheme, "solver.tolerance=1e-10").ranks(3));
    double[] methane = result.field("fraction_C1");
    assertThat(result.field("phases")).contains(1, 2);
    assertThat(
            IntStream.range(0, 64).mapToDouble(cell -> methane[cell % 8 * 8 + cell / 8]).toArray())
        .containsExactly(methane, within(1e-7));
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void ranksTheComponentsOrderAndARestartChangeNothing(String scheme) throws IOException {
    Simulation upright =
        flood(
            scheme,
            "gravity=[0, -9.81]",
            "components=['C1', 'C3']",
            // When another rank flashes a cell, it must use that cell's material.
            "materials.silt={ where = 'x < 20', porosity = 0.2, permeability = '10 mD', corey = { wetting = 2, nonwetting = 3 } }",
            "solver.tolerance=1e-11",
            "time={ end = 8e6, step = 4e4 }",
            "output.every=4e6");
    Result one = checked(upright);
    Path parts = Files.createTempDirectory(folder, "parts");
    upright.set("time.end", 4e6).ranks(2).run(parts);
    for (Result other :
        List.of(
            checked(upright.ranks(7)),
            checked(upright.set("components", "['C3', 'C1']")),
            upright.ranks(3).resume(parts))) {
      assertThat(other.field("fraction_C1"))
          .containsExactly(one.field("fraction_C1"), within(1e-8));
      assertThat(other.field("pressure")).containsExactly(one.field("pressure"), within(0.1));
      assertThat(Cases.history(other, "inflow:C3:PROD"))
          .containsExactly(Cases.history(one, "inflow:C3:PROD"), within(0.01));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"impec", "implicit"})
  void aStepAllocatesNothing(String scheme) {
    Cases.assertStepsAllocateNothing(
        new CaseReference(
                file("2010-4"),
                List.of(
                    "mesh.box.cells=[8, 8]",
                    "scheme.name=" + scheme,
                    "solver.preconditioner=ilu0",
                    "time={ end = 4e6, step = 5e4 }"))
            .read());
  }

  /** Without overlap in the pressure smoother, the iteration count increases by a third. */
  @Test
  void eightRanksNeedFewMoreIterationsThanOne() {
    Simulation flood =
        flood("name = 'implicit'", "mesh.box.cells=[16, 16]", "solver.preconditioner=multigrid");
    double alone = checked(flood).figure("linear_iterations");
    assertThat(checked(flood.ranks(8)).figure("linear_iterations")).isLessThan(1.2 * alone);
  }

  @Test
  void aLooseToleranceStillDeliversAWellsRate() {
    double[] rates =
        Cases.history(checked(flood("name = 'impec'", "solver.tolerance=0.01")), "rate:INJ");
    assertThat(Arrays.stream(rates).skip(1)).allMatch(rate -> Math.abs(rate * 86400 - 42.5) < 1e-9);
  }

  /** The phases segregate, and end in the state that a flash of the whole column gives. */
  @ParameterizedTest
  @MethodSource("schemes")
  void aClosedColumnSegregatesWithItsLiquidBelow(String scheme) {
    Result result =
        checked(
            flood(
                    scheme,
                    "mesh.box={ size = [1], cells = [20] }",
                    "gravity=[-9.81]",
                    "wells=",
                    "materials.rock.permeability=1 D",
                    "initial.fractions=[0.5, 0.5]",
                    "time.end=3e5")
                .ranks(2));
    Flash flash = flashOf(file("2010-3"));
    assertThat(flash.atPressure(69e5, new double[] {1, 1}, new double[flash.warmStartLength()], 0))
        .isTrue();
    double[] liquid = result.field("saturation");
    assertThat(liquid[0]).isGreaterThan(0.99);
    assertThat(liquid[19]).isLessThan(0.01);
    assertThat(Arrays.stream(liquid).average().orElseThrow())
        .isCloseTo(flash.saturation(0), within(2e-3));
    assertThat(result.field("pressure")[10]).isCloseTo(69e5, within(3e3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"name = 'implicit'", "name = 'impec'"})
  void aFluidAtRestStaysSo(String scheme) {
    Result result =
        checked(
            flood(
                scheme,
                "gravity=[0, -9.81]",
                "wells=",
                "initial.pressure={ hydrostatic = 69e5, at = [0, 0] }",
                "boundaries.xmax.pressure={ hydrostatic = 69e5, at = [0, 0] }",
                "initial.fractions=[0.1, 0.9]"));
    assertThat(result.field("pressure")).containsExactly(result.field("pressure", 0), within(1.0));
  }

  /** At low pressure a gas is ideal, so the square of its pressure falls linearly. */
  @ParameterizedTest
  @ValueSource(strings = {"name = 'implicit'", "name = 'impec'"})
  void aSteadyGasFollowsDarcysLaw(String scheme) {
    Result result =
        checked(
            flood(
                scheme,
                "mesh.box={ size = [1], cells = [40] }",
                "wells=",
                "initial={ pressure = 1e4, fractions = [1, 0] }",
                "boundaries={ xmin.pressure = 2e4, xmax.pressure = 1e4 }",
                "time.end=2e5"));
    assertThat(result.field("pressure"))
        .containsExactly(
            IntStream.range(0, 40)
                .mapToDouble(cell -> 1e4 * Math.sqrt(4 - 3 * (cell + 0.5) / 40))
                .toArray(),
            within(10.0));
    Flash flash = flashOf(file("2010-3"));
    assertThat(flash.atPressure(1.5e4, new double[] {1, 0}, new double[flash.warmStartLength()], 0))
        .isTrue();
    double[] inflow = Cases.history(result, "inflow:C1:xmin");
    assertThat(
            (Cases.last(inflow) - inflow[inflow.length - 2])
                / Cases.last(Cases.history(result, "step_size")))
        .isCloseTo(
            9.869233e-15 * 3e8 / (2 * Component.R * 311 * flash.viscosity(0)),
            withinPercentage(0.2));
  }

  /** A producer at a fixed rate depletes a tank below its bubble point, down to its BHP limit. */
  @ParameterizedTest
  @ValueSource(strings = {"name = 'implicit'", "name = 'impec'"})
  void aTankThatIsDrawnDownBoils(String scheme) {
    Result result =
        checked(
            flood(
                    scheme,
                    "initial.fractions=[0.2, 0.8]",
                    "materials.rock.compressibility=1e-9",
                    "materials.rock.reference_pressure=69e5",
                    "wells={ PROD = { from = [20, 20], radius = 0.1, rate = '200 m3/day', pressure = 30e5 } }",
                    "time.end=2 year")
                .ranks(2));
    assertThat(Cases.history(result, "rate:PROD")[3])
        .isCloseTo(200 / 86400.0, withinPercentage(0.1));
    assertThat(result.field("phases")).containsOnly(2);
    assertThat(Cases.last(Cases.history(result, "well_pressure:PROD"))).isEqualTo(30e5);
    assertThat(Arrays.stream(result.field("pressure")).max().orElseThrow()).isLessThan(30.5e5);
  }

  /** The well's cell is flushed pure, and then crosses the saturation line. */
  @ParameterizedTest
  @ValueSource(strings = {"name = 'implicit'", "name = 'impec'"})
  void carbonDioxideCondensesInADepletedGasField(String scheme) {
    Result result =
        Cases.run(
            flood(
                scheme,
                "temperature=290",
                "components=['CO2', 'C1']",
                "initial={ pressure = 40e5, fractions = [0, 1] }",
                "wells={ INJ = { from = [0, 0], radius = 0.1, inject.CO2 = 1, rate = '2000 m3/day' } }",
                "time.end=20 day"),
            folder);
    Cases.assertComponentsKept(result, List.of("CO2", "C1"));
    assertThat(result.field("density")[0]).isGreaterThan(700);
    assertThat(result.figure("rejected_steps")).isLessThan(0.2 * result.figure("steps"));
  }

  /** Wells through all layers of a rough field, on every shape. */
  @ParameterizedTest
  @CsvSource({"tetrahedron, impec", "prism, impec", "pyramid, implicit", "hexahedron, implicit"})
  void aFieldInThreeDimensionsKeepsItsComponents(String shape, String scheme) {
    Result result =
        checked(
            flood(
                    "name = '" + scheme + "'",
                    "mesh.box={ size = [50, 50, 9], cells = [4, 4, 3], shape = '" + shape + "' }",
                    "gravity=[0, 0, -9.81]",
                    "materials.rock.permeability=1e-14 * exp(noise(x / 10, y / 10, z / 3, 1))",
                    "initial.pressure={ hydrostatic = 69e5, at = [0, 0, 9] }",
                    "wells.INJ={ from = [5, 7, 0], to = [5, 7, 9], radius = 0.1, inject.C1 = 1, rate = '400 m3/day' }",
                    "wells.PROD={ from = [45, 43, 0], to = [45, 43, 9], radius = 0.1, pressure = 69e5 }",
                    "time.end=0.5 year")
                .ranks(3));
    assertThat(Cases.last(Cases.history(result, "inflow:C1:INJ")))
        .isCloseTo(400 * 365.25 / 2 * 101325 / (Component.R * 293), withinPercentage(1e-3));
    assertThat(result.field("phases")).contains(1, 2);
  }

  /**
   * The rock is so permeable that the pressure is uniform, as the exact solution assumes. The error
   * is the L1 error of the propane, as a fraction of the displaced amount.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          name = 'implicit'    | 0.088
          transport = 'upwind' | 0.071
          transport = 'muscl'  | 0.045
          transport = 'dg'     | 0.042
          """)
  void methaneDisplacesPropaneAsTheExactSolutionSays(String scheme, double allowed) {
    Result result =
        checked(
            flood(
                scheme,
                "mesh.box={ size = [50], cells = [100] }",
                "materials.rock.permeability=100 D",
                "wells={ INJ = { from = [0], radius = 1e-3, inject.C1 = 1, rate = '2 m3/day' } }",
                "boundaries.xmax.pressure=69e5",
                "time={ end = '200 day', max_step = '0.5 day' }"));
    double injected = 2 * 200 * 101325 / (Component.R * 293);
    BinaryDisplacement exact = new BinaryDisplacement(flashOf(file("2010-3")), 69e5);
    double[] fractions = result.field("fraction_C3");
    double[] densities = result.field("molar_density");
    double[] centers = result.cellCenters();
    double misplaced =
        Cases.integral(
            result,
            cell ->
                0.2
                    * Math.abs(
                        fractions[cell] * densities[cell]
                            - exact.concentration(0.2 * centers[3 * cell] / injected)));
    double displaced = -Cases.last(Cases.history(result, "inflow:C3:xmax"));
    assertThat(misplaced / displaced).isLessThan(allowed);
  }

  /**
   * This checks the wells' rates and the gas's density, but not the transport. The paper's figure
   * for the oil case matches CO2 without its volume shift.
   */
  @ParameterizedTest
  @CsvSource({
    "2010-1, C1, 0.58, 0.69, fluids/methane-propane.toml",
    "2010-2, C1, 0.2, 0.24, fluids/methane-propane.toml",
    "2010-3, C1, 0.5, 1.15, fluids/methane-propane.toml",
    "2010-5, CO2, 0.5, 1.37, fluids/unshifted-oil.toml"
  })
  void poreVolumesTakeThePapersTimes(
      String example, String gas, double volumes, double years, String fluid) {
    List<String> overrides = List.of("mesh.box.cells=[4, 4]", "components=" + fluid);
    CompositionalModel model =
        (CompositionalModel) new CaseReference(file(example), overrides).read().model();
    Flash flash = model.fluid().newFlash();
    assertThat(
            flash.atPressure(
                model.initial().pressure().at(new double[3], 0),
                model.wells().get(0).injected(),
                new double[flash.warmStartLength()],
                0))
        .isTrue();
    Result result =
        Cases.run(
            Cases.with(Simulation.load(file(example)), overrides.toArray(String[]::new)), folder);
    double injected =
        Cases.last(Cases.history(result, "inflow:" + gas + ":INJ"))
            / Arrays.stream(flash.overall()).sum()
            / (0.2 * 50 * 50);
    assertThat(result.figure("time") / (365.25 * 86400) * volumes / injected)
        .isCloseTo(years, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "implicit | ['CO2']",
        "impec | ['CO2']",
        "implicit | ['N2', 'CO2']",
        "impec | ['N2', 'CO2']"
      })
  void carbonDioxideThatIsPressedIntoItsVapourTurnsLiquid(String scheme, String components) {
    Result result =
        Cases.run(
            Cases.with(
                Simulation.load(file("2014-8")),
                "mesh.box.cells=[8, 8]",
                "boundaries.outlet.where=x + y > 95",
                "time.end=6 year",
                "scheme.name=" + scheme,
                "components=" + components,
                "initial.fractions={ CO2 = 1 }"),
            folder);
    double[] densities = result.field("density");
    assertThat(densities[0]).isBetween(853.8, 900.0);
    assertThat(Cases.last(densities)).isBetween(110.0, 121.4);
    double[] phases = result.field("phases");
    double[] pressures = result.field("pressure");
    assertThat(
            IntStream.range(0, phases.length)
                .filter(cell -> phases[cell] == 2)
                .mapToDouble(cell -> pressures[cell]))
        .isNotEmpty()
        .allMatch(pressure -> Math.abs(pressure - 4.1318e6) < 50);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
initial.fractions=[0.5, 0.6] | the fractions add up to 1.1; they must sum to 1
initial.fractions={ C1 = 'x / 50', C3 = 0.5 } | they must sum to 1
wells.INJ.inject={ C2 = 1 } | unknown key wells.INJ.inject.C2
components=['C1', 'propan'] | did you mean 'propane'?
temperature=20 | C1
initial.pressure=1e12 | within the equation of state's range
scheme.name=coupled | use impec or implicit
diffusion={ aqueous = 1e-9 } | diffusion.aqueous
""")
  void inputErrorsNameTheirCause(String override, String message) {
    assertThatThrownBy(() -> Cases.run(flood("name = 'impec'", override).ranks(2), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
