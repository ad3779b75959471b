package traceflow.scheme.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class SequentialSchemeTest {
  private static final String COLUMN =
      """
      mesh.box = { size = [1], cells = [50] }
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 500, viscosity = 4e-3 } }
      materials.rock = { porosity = 0.2, permeability = 1e-11, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 0, wetting_pressure = 1e5 }
      """;

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return Cases.checked(Cases.with(Simulation.parse(COLUMN), overrides), folder);
  }

  /** One step at a Courant number of 25, against the plain recursion of implicit upwinding. */
  @Test
  void aLongStepSolvesTheImplicitUpwindEquations() {
    Result result =
        run(
            "boundaries={ xmin.wetting_inflow = 1e-4, xmax = { saturation = 0, wetting_pressure = 1e5 } }",
            "time={ end = 1000, step = 1000 }",
            "solver.tolerance=1e-12");
    DoubleUnaryOperator fraction = s -> s * s / (s * s + (1 - s) * (1 - s) / 4);
    double[] expected = new double[50];
    for (int cell = 0; cell < 50; cell++) {
      double inflow = cell == 0 ? 1 : fraction.applyAsDouble(expected[cell - 1]);
      for (double width = 0.5; width > 1e-15; width /= 2) {
        double trial = expected[cell] + width;
        expected[cell] += trial < 25 * (inflow - fraction.applyAsDouble(trial)) ? width : 0;
      }
    }
    assertThat(result.summary()).containsEntry("scheme", "sequential").containsEntry("steps", 1.0);
    assertThat(result.field("saturation")).containsExactly(expected, within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1], cells = [50]",
        "[1, 0.2], cells = [20, 4], shape = 'quadrilateral'",
        "[1, 0.2], cells = [20, 4]"
      })
  void waterAboveOilSinksThroughItInFewSteps(String box) {
    Result result =
        run(
            "mesh.box={ size = " + box + " }",
            "gravity=[-10]",
            "initial.saturation=x > 0.5",
            "time.end=10 year");
    double[] saturation = result.field("saturation");
    double[] centers = result.cellCenters();
    assertThat(
            Cases.integral(
                result, cell -> Math.abs(saturation[cell] - (centers[3 * cell] < 0.5 ? 1 : 0))))
        .isLessThan(0.01 * Cases.integral(result, cell -> 1));
    assertThat(result.figure("steps")).isLessThan(200);
  }

  /** The reference is plain explicit upwinding, with very short steps. */
  @Test
  void counterCurrentFlowMatchesAnExplicitScheme() {
    double[] s = IntStream.range(0, 50).mapToDouble(cell -> cell < 25 ? 0 : 1).toArray();
    for (int step = 0; step < 5000; step++) {
      double[] old = s.clone();
      for (int cell = 0; cell < 49; cell++) {
        double water = old[cell + 1] * old[cell + 1] / 1e-3;
        double oil = (1 - old[cell]) * (1 - old[cell]) / 4e-3;
        double sinking =
            water + oil == 0 ? 0 : 1e-11 * 5000 * water * oil / (water + oil) / (0.2 * 0.02);
        s[cell] += sinking;
        s[cell + 1] -= sinking;
      }
    }
    assertThat(
            run("gravity=[-10]", "initial.saturation=x > 0.5", "time={ end = 5000, step = 5 }")
                .field("saturation"))
        .containsExactly(s, within(5e-3));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theTimeErrorHasTheOrderThatIsAskedFor(int order) {
    IntFunction<double[]> saturations =
        steps ->
            run(
                    "initial.saturation=0.5 + 0.2 * cos(pi * x)",
                    "boundaries.xmin={ saturation = 0.7, wetting_pressure = 1.05e5 }",
                    "boundaries.xmax={ saturation = 0.3, wetting_pressure = 1e5 }",
                    "fluids.nonwetting.compressibility=1e-8",
                    "fluids.nonwetting.reference_pressure=1e5",
                    "time={ end = 1600, step = %s, order = %d }".formatted(1600.0 / steps, order),
                    "output.every=1600",
                    "solver.tolerance=1e-10")
                .field("saturation");
    double[] coarse = saturations.apply(16);
    double[] medium = saturations.apply(32);
    double[] fine = saturations.apply(64);
    double ratio =
        IntStream.range(0, 50).mapToDouble(k -> Math.abs(coarse[k] - medium[k])).sum()
            / IntStream.range(0, 50).mapToDouble(k -> Math.abs(medium[k] - fine[k])).sum();
    assertThat(Math.log(ratio) / Math.log(2)).isCloseTo(order, within(0.2));
  }

  @Test
  void bdf2KeepsAFrontWithinItsBounds() {
    Result result =
        run(
            "boundaries={ xmin.wetting_inflow = 1e-4, xmax = { saturation = 0, wetting_pressure = 1e5 } }",
            "time={ end = 1000, step = 100, order = 2 }");
    assertThat(Arrays.stream(result.field("saturation")))
        .allSatisfy(s -> assertThat(s).isBetween(-1e-14, 1.0));
  }

  @Test
  void ranksDoNotChangeTheResult() {
    Simulation layers =
        Cases.with(
            Simulation.parse(COLUMN),
            "mesh.box={ size = [1, 1], cells = [8, 8], shape = 'quadrilateral' }",
            "gravity=[0, -10]",
            "materials.rock.permeability=1e-11 * exp(noise(4 * x, 4 * y, 0, 3))",
            "initial.saturation=x < 0.5",
            "time={ end = 10000, step = 1000 }",
            "solver.tolerance=1e-12");
    double[] one = Cases.run(layers, folder).field("saturation");
    assertThat(Cases.run(layers.ranks(5), folder).field("saturation"))
        .containsExactly(one, within(1e-8));
    assertThat(one[7]).isGreaterThan(0.1);
  }

  @Test
  void aStepAllocatesNothing() {
    Cases.assertStepsAllocateNothing(
        new CaseReference(
                Path.of("examples/five-spot.toml"),
                List.of("mesh.box.cells=[7, 7, 3]", "time.max_step=15 day"))
            .read());
  }
}
