package traceflow.well;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static traceflow.well.WellCases.DAY;
import static traceflow.well.WellCases.PRODUCTIVITY;
import static traceflow.well.WellCases.fault;
import static traceflow.well.WellCases.last;
import static traceflow.well.WellCases.layers;

import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.well.WellCases.UnderEachScheme;

class WellboresTest {
  @TempDir private Path folder;

  /**
   * The layers give the rates J (p - p_bore), and the wellbore holds water between them and the
   * mixture above. The datum lies below, between or above them.
   */
  @ParameterizedTest
  @CsvSource({"coupled, -20", "sequential, 4", "implicit, 2.5", "implicit, 60"})
  void thePressureHoldsAtTheDatum(String scheme, double z) {
    double top = 97e5;
    double water = 101e5 - top - 5e4;
    double oil = 100e5 - top;
    double mixture = (1000 * water + 600 * oil) / (water + oil);
    double bhp = top + 10 * (z < 7.5 ? 1000 : mixture) * (7.5 - z);
    Result result =
        Cases.checked(
            layers(scheme, "gravity=[0, 0, -10]", "wells.W.datum=[0, 0, " + z + "]")
                .set("wells.W.pressure", bhp),
            folder);
    assertThat(last(result, "wetting_rate:W"))
        .isCloseTo(PRODUCTIVITY * water, withinPercentage(0.1));
    assertThat(last(result, "nonwetting_rate:W"))
        .isCloseTo(PRODUCTIVITY * oil, withinPercentage(0.1));
  }

  /** At first the cells are at rest, and the four below the contact have the datum's drawdown. */
  @UnderEachScheme
  void aDatumInTheWaterGivesWater(String scheme) {
    Result result = Cases.checked(fault("well-datum-oil-water", scheme), folder);
    assertThat(DAY * last(result, "wetting_rate:W")).isBetween(2.7, 4 * 2.7);
    // The same well, stated at its top: water below z = 17.5 has no oil in it.
    Result atContact =
        Cases.run(
            fault(
                "well-datum-oil-water",
                scheme,
                "wells.W.datum=[15, 15, 17.5]",
                "wells.W.pressure=10141675 - 15 * 9810"),
            folder);
    assertThat(last(result, "wetting_produced:W"))
        .isCloseTo(last(atContact, "wetting_produced:W"), withinPercentage(1e-3));
  }

  /**
   * A screen that ends at the water level gives 20.7 m3/day. The seepage face above the level adds
   * at most the 3 / 8 that its drawdowns in an undisturbed aquifer would.
   */
  @UnderEachScheme
  void aScreenAcrossTheWaterTableHoldsAirAboveWater(String scheme) {
    Result result = Cases.checked(fault("well-datum-across-water-table", scheme), folder);
    double water = last(result, "wetting_rate:W");
    assertThat(DAY * water).isBetween(20.7, 20.7 * 11 / 8);
    assertThat(last(result, "nonwetting_rate:W")).isLessThan(0.1 * water);
    Result deeper =
        Cases.run(
            fault(
                "well-datum-across-water-table",
                scheme,
                "wells.W.datum=[15, 15, 0]",
                "wells.W.pressure=1e5 + 4 * 9810"),
            folder);
    assertThat(last(deeper, "wetting_rate:W")).isCloseTo(water, withinPercentage(1));
    assertThat(last(deeper, "nonwetting_rate:W")).isLessThan(1e-3 * water);
  }

  @Test
  void aShutWellShowsTheWaterLevel() {
    Result result =
        Cases.run(
            fault("well-datum-across-water-table", "implicit", "wells.W.open=0", "time.end=100"),
            folder);
    assertThat(last(result, "well_pressure:W")).isCloseTo(1e5 + 3 * 9810, within(10.0));
  }

  /** OPM Flow gives 0.4 m3, from a first step with a lighter column. */
  @UnderEachScheme
  void aLoadedWellDiesAndStaysDead(String scheme) {
    Result result = Cases.checked(fault("well-bore-flip-flop", scheme), folder);
    assertThat(last(result, "wetting_produced:P") + last(result, "nonwetting_produced:P"))
        .isLessThan(0.4);
  }

  /**
   * The oil could lift a column of oil from the start, but not the water that the well holds. A
   * restart before it can must remember that water.
   */
  @UnderEachScheme
  void aDeadWellRevivesWhenItCanLiftItsLoad(String scheme) {
    Simulation rising =
        fault(
            "well-bore-flip-flop",
            scheme,
            "sources.aquifer={ where = 'z > 5', nonwetting_rate = '10 m3/day' }",
            "probes.oil.at=[1500, 1500, 7.5]",
            "time={ end = '100 day', step = '10 day' }");
    Path results = Cases.run(rising, folder).folder();
    Result result = rising.set("time.end", "300 day").ranks(2).resume(results);
    double[] pressure = Cases.history(result, "nonwetting_pressure:oil");
    double[] produced = Cases.history(result, "nonwetting_produced:P");
    double load = 100e5 + 1001 * 9.80665 * 197.5;
    for (int step = 1; step < produced.length; step++) {
      assertThat(produced[step] > 0).as("step " + step).isEqualTo(pressure[step] > load);
    }
    assertThat(Cases.last(produced)).isGreaterThan(100);
  }

  /**
   * The oil has the higher pressure, so a heavier column lets less water in. Each lagged head would
   * overshoot the last several times over. With d = 100 bar - p_top, the water's share is (d - 1.5
   * bar) / (2 d - 1.5 bar), and d = 2 bar gives 0.2.
   */
  @ParameterizedTest
  @CsvSource({"coupled, 10", "sequential, 100", "implicit, 10", "implicit, 100"})
  void theHeadSettlesWhereWaterHoldsItselfBack(String scheme, double step) {
    Result result =
        Cases.checked(
            layers(
                scheme,
                "gravity=[0, 0, -10]",
                "initial.nonwetting_pressure=if(z < 5, 99e5, 100e5)",
                "wells.W.datum=[0, 0, 1007.5]",
                "wells.W.pressure=98e5 - 680 * 10 * 1000",
                "time.step=" + step),
            folder);
    double[] water = Cases.history(result, "wetting_rate:W");
    assertThat(Arrays.copyOfRange(water, 1, water.length))
        .containsOnly(new double[] {0.5e5 * PRODUCTIVITY}, within(0.015e5 * PRODUCTIVITY));
  }

  /** A column of ideal gas has p = p_0 exp(g h rho / p), here 1.22 p_0. */
  @Test
  void aGasInjectorHasTheWeightOfItsCompressedColumn() {
    Result result =
        Cases.checked(
            layers(
                "implicit",
                "gravity=[0, 0, -10]",
                "fluids.nonwetting={ density = 100, viscosity = 1e-3, compressibility = 'ideal_gas', reference_pressure = 1e7 }",
                "wells.W={ from = [50, 50, 10], to = [50, 50, 5], radius = 0.1, inject = 'nonwetting', rate = 1e-7, datum = [0, 0, 2007.5] }"),
            folder);
    assertThat(last(result, "well_pressure:W"))
        .isCloseTo(1e7 * Math.exp(-0.2), withinPercentage(0.1));
  }

  /** Methane lies on decane. At the lowest cell's centre, 0.2 bar of drawdown must give decane. */
  @ParameterizedTest
  @ValueSource(strings = {"impec", "implicit"})
  void aMixtureHasItsPressureAtADatumInTheLiquid(String scheme) {
    Simulation column =
        Simulation.parse(
                """
            gravity = [0, -10]
            temperature = 311
            components = ["C1", "decane"]
            mesh.box = { size = [1000, 20], cells = [1, 2], shape = "quadrilateral" }
            materials.rock = { porosity = 0.2, permeability = [1e-14, 1e-25], compressibility = 1e-7, reference_pressure = 1e7, corey = { wetting = 1, nonwetting = 1 } }
            initial = { pressure = "if(y < 10, 100e5, 99.4e5)", fractions = { C1 = "y > 10", decane = "y < 10" } }
            wells.W = { from = [500, 20], to = [500, 0], radius = 0.1, pressure = 99.8e5, datum = [500, 5] }
            time = { end = 100, step = 20 }
            """)
            .set("scheme.name", scheme);
    double alone =
        last(Cases.run(column.set("wells.W.from", "[500, 10]"), folder), "inflow:decane:W");
    assertThat(last(Cases.run(column.ranks(2), folder), "inflow:decane:W"))
        .isNegative()
        .isCloseTo(alone, withinPercentage(0.1));
  }

  @Test
  void aStepThatCannotSettleAWellNamesIt() {
    assertThatThrownBy(
            () ->
                Cases.run(
                    fault(
                        "well-bore-flip-flop",
                        "coupled",
                        "time={ end = 100, step = 100 }",
                        "solver.max_nonlinear_iterations=1"),
                    folder))
        .hasMessageContaining("the number of switched wells is 1")
        .hasMessageContaining("the well P");
  }
}
