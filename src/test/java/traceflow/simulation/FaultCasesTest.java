package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;

/** Cases that are apt to leak or stall give the right answer with default numerics. */
class FaultCasesTest {
  private static final int MOST_STEPS = 300;

  @TempDir private Path folder;

  private Result run(String name) {
    return run(name + "/case.toml", MOST_STEPS);
  }

  /** Runs on one rank, and fails if that takes more steps. */
  private Result run(String file, int mostSteps) {
    return StoppedRuns.finishWithin(
        Cases.FAULTS.resolve(file), folder.resolve("results"), 1, mostSteps);
  }

  private Result reference(String name, String override) {
    return Cases.run(
        Cases.with(Simulation.load(Cases.FAULTS.resolve(name + "/case.toml")), override), folder);
  }

  private static void assertNoGasAbove(double height, Result result) {
    double[] centers = result.cellCenters();
    double[] saturation = result.field("saturation");
    double above =
        Cases.integral(
            result, cell -> centers[3 * cell + 2] > height ? Math.abs(1 - saturation[cell]) : 0);
    assertThat(above / Cases.integral(result, cell -> 1 - saturation[cell])).isLessThan(1e-9);
  }

  private static void assertAtRest(Result result) {
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-7));
  }

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"case.toml", "gmsh.toml", "large.toml"})
  void noGasPassesASealOfFlatTetrahedra(String file) {
    assertNoGasAbove(5, run("tets-seal-leaks/" + file, 1000));
  }

  @Test
  void noInjectedGasEntersASeal() {
    assertNoGasAbove(15, run("seal-leaks-sequential"));
  }

  @Test
  void liquidSinksThroughGas() {
    double[] decane = run("liquid-on-gas").field("fraction_decane");
    assertThat(Arrays.stream(decane, 0, 9)).allMatch(fraction -> fraction > 0.8);
    assertThat(Arrays.stream(decane, 12, 20)).allMatch(fraction -> fraction < 0.05);
  }

  @Test
  void depletionIsWithinAThirdOfAPercentOfShortSteps() {
    Result result = run("depletion-steps");
    Result fine = reference("depletion-steps", "time.step=2 d");
    double[] times = Cases.history(result, "time");
    double[] oil = Cases.history(result, "nonwetting_produced:P");
    DoubleUnaryOperator expected = Cases.curve(fine, "nonwetting_produced:P");
    for (int step = 1; step < times.length; step++) {
      assertThat(oil[step]).isCloseTo(expected.applyAsDouble(times[step]), withinPercentage(0.3));
    }
  }

  @Test
  void cellsOfZeroPorosityAreInactive() {
    Result result = run("zero-porosity-cells");
    assertThat(result.summary().get("input_notes"))
        .isEqualTo(
            List.of(
                "the porosity is 0 in 2 of 100 cells, which are inactive and left out of the results"));
    double oil = Cases.history(result, "nonwetting_mass")[0];
    assertThat(oil).isCloseTo(98 * 100 * 0.2 * 1000, withinPercentage(1e-10));
  }

  /**
   * Quadrilaterals store 123.9 m3 on this grid, 120.1 on one twice as fine, and 119.3 on one four
   * times as fine.
   */
  @Slow
  @Test
  void aWaterTableRisesOnFlatTriangles() {
    double[] water = Cases.history(run("water-table-on-flat-triangles"), "wetting_mass");
    assertThat((Cases.last(water) - water[0]) / 1000).isBetween(119.0, 126.0);
  }

  @Test
  void aWaterTableRestsOnSlopingLayers() {
    assertAtRest(run("rest-on-sloping-layers/case.toml", 40));
  }

  @Slow
  @Test
  void soItDoesInThreeDimensions() {
    assertAtRest(run("rest-on-sloping-layers/layers-3d.toml", 40));
  }

  @Test
  void rainOnClayGivesTheSequentialSchemesProfile() {
    assertThat(run("clay-tiny-steps").field("saturation"))
        .containsExactly(
            reference("clay-tiny-steps", "scheme.name=sequential").field("saturation"),
            within(0.005));
  }

  /** Richards' equation lets 0.268 m in. */
  @Test
  void pondedWaterInfiltratesPastVeryMobileAir() {
    assertThat(Cases.last(Cases.history(run("ponded-air-viscosity"), "wetting_inflow:xmax")) / 1000)
        .isCloseTo(0.268, withinPercentage(2));
  }

  @Slow
  @Test
  void aWaterfloodOnTetrahedraStartsFromConnateWater() {
    assertThat(Cases.last(Cases.history(run("tets-connate-stall"), "nonwetting_produced:PROD")))
        .isCloseTo(60_000, withinPercentage(10));
  }
}
