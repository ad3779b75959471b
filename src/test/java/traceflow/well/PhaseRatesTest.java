package traceflow.well;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static traceflow.well.WellCases.PRODUCTIVITY;
import static traceflow.well.WellCases.fault;
import static traceflow.well.WellCases.last;
import static traceflow.well.WellCases.layers;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.failure.BadInputException;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.simulation.StoppedRuns;
import traceflow.well.WellCases.UnderEachScheme;

class PhaseRatesTest {
  @TempDir private Path folder;

  @UnderEachScheme
  void aPumpDeliversItsWater(String scheme) {
    Simulation pump =
        fault("well-rate-is-air", scheme, "wells.W.rate=", "wells.W.wetting_rate=10 m3/day");
    Result result = Cases.checked(pump, folder);
    assertThat(last(result, "wetting_produced:W")).isCloseTo(100, withinPercentage(1e-7));
    assertThat(result.figure("steps")).isLessThan(100);
    Result submerged = Cases.run(pump.set("wells.W.datum", "[15, 15, 1]"), folder);
    assertThat(last(submerged, "wetting_produced:W")).isCloseTo(100, withinPercentage(1e-7));
    assertThat(last(submerged, "nonwetting_produced:W")).isLessThan(0.01);
  }

  @Test
  void aTotalRateThatIsAirGetsAWarning() {
    List<String> warnings = new ArrayList<>();
    Path file = Cases.FAULTS.resolve("well-rate-is-air/case.toml");
    StoppedRuns.resume(
        new CaseReference(file, List.of("time.end=1000")).read(), folder, 2, -1, warnings::add);
    assertThat(warnings).singleElement().asString().contains("wells.W", "100% gas", "wetting_rate");
  }

  /**
   * In units of J times 1 bar, a drawdown d of the oil layer gives d of oil and d + 1 of water. The
   * arguments are the total, water and oil rates, and the limit of d.
   */
  @ParameterizedTest
  @CsvSource({
    "coupled, 3, 9, 9, 9, rate, 1",
    "sequential, 9, 3, 9, 9, wetting_rate, 2",
    "implicit, 9, 9, 3, 9, nonwetting_rate, 3",
    "sequential, 9, 9, 9, 2, pressure, 2",
    "implicit, 9, 0.5, 3, 9, wetting_rate, -0.5"
  })
  void theStrictestControlHolds(
      String scheme,
      double total,
      double water,
      double oil,
      double limit,
      String control,
      double d) {
    double unit = 1e5 * PRODUCTIVITY;
    Result result =
        Cases.checked(
            layers(scheme)
                .set("wells.W.rate", total * unit)
                .set("wells.W.wetting_rate", water * unit)
                .set("wells.W.nonwetting_rate", oil * unit)
                .set("wells.W.pressure", 1e7 - 1e5 * limit),
            folder);
    assertThat(last(result, "well_pressure:W")).isCloseTo(1e7 - 1e5 * d, within(200.0));
    assertThat(result.summary().get("wells")).asString().contains("control=" + control);
  }

  /** The injector then fixes the pressure, and the producer takes more and more water. */
  @Slow
  @UnderEachScheme
  void anOilRateHoldsInAClosedIncompressibleFloodUntilItsLimit(String scheme) {
    Result result =
        Cases.checked(
            layers(
                scheme,
                "mesh.box={ size = [100, 10, 10], cells = [10, 1, 1], shape = 'hexahedron' }",
                "materials.rock={ porosity = 0.2, permeability = 1e-13, corey = { wetting = 1, nonwetting = 1 } }",
                "initial={ saturation = 0, nonwetting_pressure = 1e7 }",
                "wells.I={ from = [5, 5, 10], to = [5, 5, 0], radius = 0.1, inject = 'wetting', wetting_rate = 2e-5, pressure = 2e7 }",
                "wells.W={ from = [95, 5, 10], to = [95, 5, 0], radius = 0.1, nonwetting_rate = 1e-5, pressure = 5e6 }",
                "time.end=3e8"),
            folder);
    assertThat(Cases.history(result, "nonwetting_rate:W")[10]).isCloseTo(1e-5, within(1e-14));
    assertThat(last(result, "well_pressure:W")).isEqualTo(5e6);
    assertThat(last(result, "wetting_rate:I")).isCloseTo(2e-5, withinPercentage(1e-3));
  }

  @UnderEachScheme
  void aPhaseThatCannotFlowLeavesTheWellToItsLimit(String scheme) {
    Simulation dry = layers(scheme, "initial.saturation=0", "wells.W.wetting_rate=1e-4");
    assertThat(last(Cases.checked(dry.set("wells.W.pressure", 99e5), folder), "nonwetting_rate:W"))
        .isCloseTo(3e5 * PRODUCTIVITY, withinPercentage(0.1));
    assertThatThrownBy(() -> Cases.run(dry.ranks(2), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("wells.W cannot deliver its wetting_rate at t = 0 s");
  }

  /** The cells hold 2,000 m3 of oil, and water replaces it from the side. */
  @Slow
  @UnderEachScheme
  void aPhaseThatRunsOutEndsTheRun(String scheme) {
    Simulation flood =
        layers(
            scheme,
            "materials.rock.compressibility=0",
            "initial.saturation=0.9",
            "boundaries.xmin={ saturation = 1, nonwetting_pressure = 1e7 }",
            "wells.W.nonwetting_rate=1e-4",
            "time.end=4e7");
    assertThatThrownBy(() -> Cases.run(flood, folder))
        .hasMessageFindingMatch("W,? (which )?cannot deliver its nonwetting_rate");
  }

  @Test
  void anInjectorHasNoRateForTheOtherPhase() {
    Simulation injector = layers("implicit", "wells.W.inject=wetting", "wells.W.nonwetting_rate=1");
    assertThatThrownBy(() -> Cases.run(injector, folder))
        .hasMessageContaining(
            "wells.W.nonwetting_rate is the rate of a phase that the well does not inject");
  }

  @ParameterizedTest
  @CsvSource({"wetting_rate, 1e-3", "crossflow, true"})
  void aMixtureRefusesTheKeysOfTwoPhaseWells(String key, String value) {
    Simulation mixture =
        Simulation.load(Path.of("examples/compositional/2010-1.toml"))
            .set("wells.PROD." + key, value);
    assertThatThrownBy(() -> Cases.run(mixture, folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("wells.PROD." + key + " is for two-phase flow");
  }
}
