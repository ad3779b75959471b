package traceflow.well;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static traceflow.well.WellCases.PRODUCTIVITY;
import static traceflow.well.WellCases.fault;
import static traceflow.well.WellCases.last;
import static traceflow.well.WellCases.layers;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.well.WellCases.UnderEachScheme;

class CrossflowTest {
  /** The rate of 1 bar of drawdown, which is the difference between the layers. */
  private static final double UNIT = 1e5 * PRODUCTIVITY;

  @TempDir private Path folder;

  private Result run(String scheme, String... overrides) {
    return Cases.checked(layers(scheme, overrides).set("wells.W.crossflow", true), folder);
  }

  /** The water that the upper layer has gained, in m3. */
  private static double waterInOilLayer(Result result) {
    int top = result.cellCenters()[2] > 5 ? 0 : 1;
    double pores = 1e4 * (1 + 1e-7 * (result.field("nonwetting_pressure")[top] - 1e7));
    return pores * result.field("saturation")[top];
  }

  /**
   * Two layers that each store C per Pa level out as exp(-t J / C). The run is resumed halfway, on
   * other ranks.
   */
  @Slow
  @UnderEachScheme
  void twoLayersLevelOutThroughAStoppedWell(String scheme) {
    double storage = 1e4 * 1e-7;
    double time = storage / PRODUCTIVITY;
    Simulation stopped =
        layers(scheme, "wells.W.rate=0", "wells.W.crossflow=true").set("time.step", time / 200);
    Path results = Cases.run(stopped.set("time.end", time / 2), folder).folder();
    Result result = stopped.set("time.end", time).ranks(2).resume(results);
    assertThat(waterInOilLayer(result))
        .isCloseTo(storage * 1e5 / 2 * (1 - Math.exp(-1)), withinPercentage(0.3));
    assertThat(last(result, "well_pressure:W")).isCloseTo(100.5e5, within(1.0));
    assertThat(Cases.history(result, "wetting_produced:W"))
        .containsOnly(new double[] {0}, within(1e-12));
    assertThat(Cases.history(result, "nonwetting_produced:W"))
        .containsOnly(new double[] {0}, within(1e-12));
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  /** The water layer gives 0.7 units. The surface takes 0.4, and the oil layer the rest. */
  @ParameterizedTest
  @CsvSource({
    "coupled, wetting_rate",
    "sequential, rate",
    "sequential, wetting_rate",
    "implicit, wetting_rate"
  })
  void aProducerLosesWhatItsRateLeaves(String scheme, String key) {
    Result result = run(scheme, "wells.W." + key + "=" + 0.4 * UNIT);
    assertThat(last(result, "well_pressure:W")).isCloseTo(100.3e5, within(50.0));
    assertThat(last(result, "wetting_produced:W")).isCloseTo(40 * UNIT, withinPercentage(1e-8));
    assertThat(last(result, "nonwetting_produced:W")).isZero();
    assertThat(waterInOilLayer(result)).isCloseTo(30 * UNIT, withinPercentage(0.1));
  }

  /** The oil layer takes the 0.4 units of oil from the surface, and 0.3 of water from below. */
  @UnderEachScheme
  void anInjectorMixesItsFluidWithCrossflow(String scheme) {
    Result result = run(scheme, "wells.W.inject=nonwetting", "wells.W.rate=" + 0.4 * UNIT);
    assertThat(last(result, "well_pressure:W")).isCloseTo(100.7e5, within(50.0));
    assertThat(last(result, "nonwetting_injected:W")).isCloseTo(40 * UNIT, withinPercentage(1e-8));
    assertThat(last(result, "wetting_injected:W")).isLessThan(1e-15);
    assertThat(waterInOilLayer(result)).isCloseTo(30 * UNIT, withinPercentage(0.1));
  }

  @UnderEachScheme
  void aProducerAtTooHighAPressureOnlyPassesCrossflowUntilThatFalls(String scheme) {
    Result result =
        run(
            scheme,
            "wells.W.pressure={ times = [0, 50], values = [102e5, 100e5] }",
            "time.step=50");
    assertThat(Cases.history(result, "well_pressure:W")[1]).isCloseTo(100.5e5, within(1.0));
    assertThat(Cases.history(result, "wetting_produced:W")[1]).isLessThan(1e-15);
    assertThat(last(result, "wetting_rate:W")).isCloseTo(UNIT, withinPercentage(0.1));
    assertThat(waterInOilLayer(result)).isCloseTo(25 * UNIT, withinPercentage(0.1));
  }

  @Test
  void aShutWellPassesNothing() {
    assertThat(waterInOilLayer(run("implicit", "wells.W.rate=0", "wells.W.open=0")))
        .isLessThan(1e-9);
  }

  @Slow
  @UnderEachScheme
  void aStoppedWellLeavesAContactAtRest(String scheme) {
    Result result =
        Cases.checked(
            fault(
                "well-datum-oil-water",
                scheme,
                "wells.W.crossflow=true",
                "wells.W.rate=0",
                "time.end=1000 day"),
            folder);
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-9));
    assertThat(last(result, "well_pressure:W")).isCloseTo(10171675, within(1.0));
  }
}
