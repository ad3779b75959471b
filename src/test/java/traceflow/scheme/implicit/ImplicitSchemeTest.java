package traceflow.scheme.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** What only the implicit scheme does. It also runs the tests that all schemes share. */
class ImplicitSchemeTest {
  private static final Path LIQUID_ON_GAS = Cases.FAULTS.resolve("liquid-on-gas/case.toml");

  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"hexahedron", "tetrahedron"})
  void theResultIsTheSameOnAnyNumberOfRanks(String shape) {
    Simulation flood =
        Cases.with(
            Simulation.load(Path.of("src/test/resources/released/sequential.toml")),
            "scheme.name=implicit",
            "mesh.box.shape=" + shape,
            "mesh.box.size=[60, 60, 20]",
            "time.step=8 day",
            "materials.rock.corey=",
            "materials.rock.brooks_corey={ entry_pressure = 2e4, lambda = 2 }",
            "boundaries.xmax={ saturation = 0.5, nonwetting_pressure = 200e5 }",
            "boundaries.ymax.wetting_inflow=1e-8");
    Result one = Cases.run(flood, folder);
    Result five = Cases.run(flood.ranks(5), folder);
    assertThat(one.figure("rejected_steps")).isZero();
    assertThat(five.field("saturation")).containsExactly(one.field("saturation"), within(1e-8));
    assertThat(five.figure("mass_error")).isLessThan(1e-10);
  }

  /** The mean height of the decane's moles, in m. It starts at 7.5. */
  private static double decaneHeight(Result result) {
    double[] centers = result.cellCenters();
    double[] fraction = result.field("fraction_decane");
    double[] density = result.field("molar_density");
    return Cases.integral(result, cell -> fraction[cell] * density[cell] * centers[3 * cell + 1])
        / Cases.integral(result, cell -> fraction[cell] * density[cell]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"quadrilateral", "triangle"})
  void aLiquidSinksThroughAGasAsUnderImpec(String shape) {
    Simulation column =
        Simulation.load(LIQUID_ON_GAS).set("mesh.box.shape", shape).set("time.end", "20 day");
    Result implicit = Cases.run(column.ranks(2), folder);
    Cases.assertComponentsKept(implicit, List.of("C1", "decane"));
    double explicit =
        decaneHeight(
            Cases.run(
                Cases.with(column, "scheme={ name = 'impec', transport = 'upwind' }"), folder));
    assertThat(decaneHeight(implicit)).isLessThan(4).isCloseTo(explicit, within(0.1));
  }

  /**
   * The injector's cell dries out, and its supercritical fluid then turns from a liquid into a gas
   * by its label alone.
   */
  @Test
  void aSinglePhaseChangesItsLabelWithoutFailedSteps() {
    Simulation flood =
        Simulation.load(Path.of("examples/compositional/2014-2.toml"))
            .set("mesh.box.cells", List.of(8, 8));
    Result result = Cases.run(flood.set("scheme.upwinding", "face"), folder);
    assertThat(result.figure("rejected_steps")).isLessThan(3);
    double[] labelFree = Cases.run(flood, folder).field("fraction_C1");
    double[] fraction = result.field("fraction_C1");
    assertThat(
            Cases.integral(result, cell -> Math.abs(fraction[cell] - labelFree[cell]))
                / Cases.integral(result, cell -> 1))
        .isLessThan(0.03);
  }

  @Test
  void theLabelFreeFluxHasNoFlowBetweenSinglePhases() {
    assertThat(
            decaneHeight(
                Cases.run(
                    Simulation.load(LIQUID_ON_GAS).set("scheme.upwinding", "label_free"), folder)))
        .isGreaterThan(7);
  }

  /** The air's pressure would need twenty digits to show the flux that a step moves. */
  @Test
  void roundingOfThePressureLeavesNoMassError() {
    Result result =
        Cases.checked(
            Cases.with(
                Simulation.load(Cases.FAULTS.resolve("ponded-air-viscosity/case.toml")),
                "scheme.name=implicit",
                "fluids.nonwetting.viscosity=1e-10",
                "mesh.box.cells=[30]"),
            folder);
    assertThat(result.figure("steps")).isLessThan(300);
  }

  @Test
  void aStepAllocatesNothing() {
    Cases.assertStepsAllocateNothing(
        new CaseReference(
                Cases.MCWHORTER,
                List.of("scheme.name=implicit", "solver.preconditioner=ilu0", "time.max_step=200"))
            .read());
  }
}
