package traceflow.scheme.coupled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class CoupledSchemeTest {
  private static final String COLUMN =
      """
      mesh.box = { size = [0.1, 1], cells = [2, 20] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 5e-3 }
      materials.sand = { porosity = 0.25, permeability = 1e-10, brooks_corey = { entry_pressure = 1000, lambda = 2 } }
      initial = { saturation = 0.5, wetting_pressure = 1e5 }
      scheme.name = "coupled"
      time.end = 1000
      """;

  @TempDir private Path folder;

  private Result run(String... overrides) {
    return checked(Cases.with(Simulation.parse(COLUMN), overrides));
  }

  private Result checked(Simulation simulation) {
    return Cases.checked(simulation, folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"solver.tolerance=auto", "solver.tolerance=1e-4", "scheme.mobility=upwind"})
  void storedSaturationsAddUpToWhatCrossedTheBoundary(String setting) {
    Result result = checked(Cases.mcWhorter("mesh.refine=1", setting));
    double[] saturation = result.field("saturation");
    double water = 0.343 * Cases.integral(result, cell -> saturation[cell]);
    double waterIn = Cases.last(Cases.history(result, "wetting_inflow:inlet")) / 997.78;
    double airIn = Cases.last(Cases.history(result, "nonwetting_inflow:inlet")) / 1.2047;
    assertThat(water).isCloseTo(0.343 * 0.25 * 0.1 + waterIn, withinPercentage(1e-8));
    assertThat(0.343 * 0.25 - water).isCloseTo(0.343 * 0.25 * 0.9 + airIn, withinPercentage(1e-8));
    assertThat(waterIn / 0.25).isCloseTo(0.0850028, withinPercentage(5));
  }

  @Test
  void steadyFlowObeysDarcysLawWithATensorAndGravity() {
    String state = "{ saturation = 0.5, wetting_pressure = '1e5 + 3000 * x - 2000 * y' }";
    List<String> overrides =
        new ArrayList<>(
            List.of(
                "gravity=[0, -10]",
                "materials.sand.permeability=[[2e-11, 1e-11], [1e-11, 3e-11]]"));
    Stream.of("xmin", "xmax", "ymin", "ymax")
        .forEach(side -> overrides.add("boundaries." + side + "=" + state));
    Result result = run(overrides.toArray(String[]::new));
    // -(k_r / mu) K (grad p - rho g), with k_rw = 1/16 and k_rn = 3/16.
    assertThat(Arrays.copyOf(result.field("wetting_velocity"), 3))
        .containsExactly(new double[] {-62.5 * 14e-8, -62.5 * 27e-8, 0}, within(1e-12));
    assertThat(Arrays.copyOf(result.field("nonwetting_velocity"), 3))
        .containsExactly(new double[] {-37.5 * 12e-8, -37.5 * 21e-8, 0}, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "brooks_corey = { entry_pressure = 1000, lambda = 2 }; (1000 / (1200 + 2000 * y))^2",
        "van_genuchten = { alpha = 1e-3, n = 4 }; (1 + (1.2 + 2 * y)^4)^-0.75"
      })
  void aSealedColumnInEquilibriumStaysAtRest(String law, String profile) {
    Result result =
        run(
            "gravity=[0, -10]",
            "materials.sand={ porosity = 0.25, permeability = 1e-10, " + law + " }",
            "initial={ saturation = '" + profile + "', wetting_pressure = '1e5 - 1e4 * y' }",
            "time.end=1 year");
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-9));
  }

  @Test
  void waterAboveAirSinksToItsEquilibrium() {
    Result result =
        run(
            "gravity=[0, -10]",
            "fluids.nonwetting={ density = 1, viscosity = 2e-5 }",
            "materials.sand={ porosity = 0.3, permeability = 1e-10, van_genuchten = { alpha = 2e-4, n = 3 } }",
            "initial.saturation=y > 0.5",
            "time.end=1 year");
    double[] capillary = result.field("capillary_pressure");
    double[] centers = result.cellCenters();
    for (int cell = 0; cell < capillary.length; cell++) {
      assertThat(capillary[cell] - capillary[0])
          .isCloseTo(9990 * (centers[3 * cell + 1] - centers[1]), within(0.1));
    }
  }

  /** Welge's construction: the shock's saturation is where the chord from 0 touches f. */
  @Test
  void withoutCapillarityTheFrontMovesAsBuckleyAndLeverettSay() {
    DoubleUnaryOperator f = s -> 1 / (1 + (1 - s) * (1 - s) * (1 - s * s) / 5 / Math.pow(s, 4));
    double speed =
        IntStream.range(1, 1000)
            .mapToDouble(k -> f.applyAsDouble(k / 1e3) / (k / 1e3))
            .max()
            .orElseThrow();
    Result result =
        run(
            "mesh.box={ size = [1], cells = [400] }",
            "materials.sand.brooks_corey.entry_pressure=0",
            "initial.saturation=0",
            "boundaries.xmin.wetting_inflow=1e-4",
            "boundaries.xmax.nonwetting_pressure=1e5");
    double[] saturation = result.field("saturation");
    assertThat(Cases.integral(result, cell -> saturation[cell] > 0.3 ? 1 : 0))
        .isCloseTo(speed * 0.4, within(0.01));
    for (int cell = 1; cell < saturation.length; cell++) {
      assertThat(saturation[cell]).isLessThanOrEqualTo(saturation[cell - 1] + 1e-6);
    }
  }

  /** With n = 1.3 all three curves are vertical when wet, and p_c is astronomical when dry. */
  @Test
  @Timeout(60)
  void dryClayFillsUp() {
    Result result =
        run(
            "mesh.box={ size = [1], cells = [40] }",
            "materials.sand={ porosity = 0.25, permeability = 1e-11, van_genuchten = { alpha = 1e-3, n = 1.3 } }",
            "initial={ saturation = 0, nonwetting_pressure = 1e5 }",
            "boundaries.xmin.wetting_inflow=5e-5",
            "boundaries.xmax.nonwetting_pressure=1e5");
    double[] saturation = result.field("saturation");
    assertThat(saturation[0]).isGreaterThan(0.9);
    assertThat(Cases.integral(result, cell -> saturation[cell])).isCloseTo(0.2, within(1e-10));
    assertThat(result.figure("steps")).isLessThan(2000);
  }

  @Test
  void sourcesAddTheirVolumeAndPushOutAsMuch() {
    Result result =
        run(
            "sources.spill={ where = 'y > 0.5', nonwetting = '1e-4 * t / 1000' }",
            "boundaries.ymin.wetting_pressure=1e5",
            "initial.saturation=1",
            "time.step=10");
    double added = 0.05 * 1e-4 * 1000 / 2;
    assertThat(Cases.last(Cases.history(result, "nonwetting_source")))
        .isCloseTo(800 * added, withinPercentage(1e-8));
    assertThat(Cases.last(Cases.history(result, "wetting_inflow:ymin")))
        .isCloseTo(-1000 * added, withinPercentage(0.02));
    assertThat(Cases.history(result, "nonwetting_inflow:ymin")).containsOnly(0);
  }

  @Test
  void aVeryLongRunStartsAndEndsFull() {
    assertThat(checked(Cases.mcWhorter("time.end=1000 year")).field("saturation"))
        .containsOnly(new double[] {0.6}, within(1e-6));
  }

  @Test
  void aLongFixedStepIsSolvedUntilItConverges() {
    double[] adaptive = checked(Cases.mcWhorter()).field("saturation");
    Result fixed = checked(Cases.mcWhorter("time.step=6000"));
    assertThat(fixed.figure("steps")).isEqualTo(10);
    assertThat(fixed.field("saturation")).containsExactly(adaptive, within(0.03));
  }

  @ParameterizedTest
  @ValueSource(strings = {"preconditioner=ilu0", "preconditioner=multigrid", "method=gmres"})
  void aStepAllocatesNothing(String choice) {
    Cases.assertStepsAllocateNothing(
        new CaseReference(Cases.MCWHORTER, List.of("solver." + choice, "mesh.refine=1")).read());
  }
}
