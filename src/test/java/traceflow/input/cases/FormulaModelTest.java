package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class FormulaModelTest {
  /** A manufactured problem whose solution is u = 2 + x^2 + t and v = 1 + x + t. */
  private static final String PAIR =
      """
      mesh.box = { size = [1], cells = [10] }
      time.end = 1
      [unknowns.u]
      initial = "2 + x^2"
      diffusion = "v"
      source = "1 - 2 * x - 2 * v"
      [unknowns.v]
      initial = "1 + x"
      storage = { u = 1, v = 2 }
      diffusion = { u = 0.5, v = "u" }
      drift = ["x"]
      source = "3 - 2 * x"
      [boundaries.xmin]
      u.value = "2 + t"
      v.value = "1 + t"
      [boundaries.xmax]
      u.value = "3 + t"
      v.inflow = "3 + t"
      """;

  @TempDir private Path folder;

  private double error(int level) {
    Result result =
        Cases.run(
            Simulation.parse(PAIR)
                .set("mesh.refine", level)
                .set("time.step", 0.1 / (1 << level))
                .ranks(3),
            folder);
    double[] centers = result.cellCenters();
    double[] u = result.field("u");
    double[] v = result.field("v");
    return Cases.integral(
        result,
        cell ->
            Math.abs(u[cell] - 3 - Math.pow(centers[3 * cell], 2))
                + Math.abs(v[cell] - 2 - centers[3 * cell]));
  }

  @Test
  void aCoupledNonlinearPairConvergesAtSecondOrderInTheCenters() {
    double fine = error(2);
    assertThat(fine).isLessThan(1e-3).isLessThan(error(1) / 3);
  }

  @Test
  void darcysExampleHasTheFluxOfItsLayersInSeries() {
    Result result = Simulation.load(Path.of("examples/darcy.toml")).ranks(2).run(folder);
    double expected = 1e4 / 1e-3 / (8 / 1e-11 + 2 / 1e-13);
    double[] flux = result.field("pressure_flux");
    assertThat(
            IntStream.range(0, flux.length / 3)
                .mapToDouble(cell -> flux[3 * cell] / expected)
                .boxed())
        .allSatisfy(ratio -> assertThat(ratio).isCloseTo(1, within(1e-4)));
  }

  @Test
  void theDiffusionExampleConservesAndResumesFromItsOwnCase() {
    Simulation.load(Path.of("examples/cross-diffusion.toml"))
        .set("mesh.box.cells", List.of(12, 12))
        .set("time.end", 0.05)
        .run(folder);
    Result result =
        Simulation.load(folder.resolve("case.toml")).set("time.end", 0.1).ranks(2).resume(folder);
    assertThat(result.figure("first_step")).isPositive();
    double[] total = Cases.history(result, "integral:u");
    assertThat(Cases.last(total)).isCloseTo(total[0], withinPercentage(1e-5));
    assertThat(result.field("u")).isNotEqualTo(result.field("u", 0));
    assertThatThrownBy(
            () ->
                Simulation.load(folder.resolve("case.toml"))
                    .set("unknowns.u.source", "v")
                    .resume(folder))
        .hasMessageContaining("unknowns.u.source was at its default and is now v");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          unknowns.u.source=w                         | the formula has the unknown name 'w'
          unknowns.u.initial=v                        | the formula has the unknown name 'v'
          unknowns.u.source=log(v - 1.5)              | unknowns.u.source is NaN at
          unknowns.u.diffusion={w = 1}                | unknown key unknowns.u.diffusion.w
          unknowns.u.diffusion=[[1, 2], [3, 4]]       | equal to the entry across the diagonal
          unknowns.u.diffusion=-1                     | it must be above 0
          unknowns.t={initial = 0}                    | cannot name an unknown
          boundaries.left={u = {value = 1}}           | no group of boundary faces named 'left'
          boundaries.xmin.u={value = 1, inflow = 1}   | cannot be combined with value
          boundaries.xmin.u.value=1 / x               | is Infinity at
          """)
  void anInputErrorIsNamedBeforeAnyOutput(String change, String message) {
    assertThatThrownBy(() -> Cases.with(Simulation.parse(PAIR), change).ranks(2).run(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "storage = 0, diffusion = 1, source = '3 * (1 - u)'; 0; 0; 0.1926",
        "storage = 0, diffusion = '1 + 10 * u^2'; 0; 1; 0.6923",
        "diffusion = 1e-9, source = '1000 * (2 - u)'; 2; 2; 2"
      })
  void steadyAndStiffEquationsReachTheirExactIntegral(
      String equation, double left, double right, double integral) {
    Result result =
        Simulation.parse(
                """
    mesh.box = { size = [1], cells = [100] }
    unknowns.u = { initial = 0, %s }
    boundaries = { xmin.u.value = %s, xmax.u.value = %s }
    time = { end = 1, step = 0.1 }
    """
                    .formatted(equation, left, right))
            .run(folder);
    assertThat(Cases.last(Cases.history(result, "integral:u"))).isCloseTo(integral, within(1e-3));
  }
}
