package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.verify.RichardsColumn;

/** Tests ponding, limited evaporation and seepage faces. A kg of water on a column is a mm. */
class PressureLimitsTest {
  private static final String STORM = "rain-beyond-capacity";
  private static final String DROUGHT = "evaporation-collapse";
  private static final String PONDS = "boundaries.xmax.max_wetting_pressure=1e5";
  private static final String DRIES = "boundaries.xmax.min_wetting_pressure=1e5 - 9810 * 100";

  /** 100 mm of rain in two hours, and then 5 mm of evaporation a day. */
  private static final String WEATHER =
      "boundaries.xmax.wetting_inflow={ times = [0, '2 h'], values = ['50 mm/h', '-5 mm/d'] }";

  /** Richards' equation has air that moves freely. */
  private static final String FREE_AIR = "fluids.nonwetting.viscosity=1.8e-8";

  private static final RichardsColumn.Soil LOAM =
      new RichardsColumn.Soil(0.078, 0.43, 3.6, 1.56, 2.8889e-6);
  private static final RichardsColumn.Soil SANDY_LOAM =
      new RichardsColumn.Soil(0.065, 0.41, 7.5, 1.89, 1.228e-5);

  @TempDir private Path folder;

  private static Path file(String name) {
    return Path.of("src/test/resources/traceflow/faults", name, "case.toml");
  }

  private static Simulation fault(String name, String... overrides) {
    return Cases.with(Simulation.load(file(name)), overrides);
  }

  private static Case definition(String name, String... overrides) {
    return new CaseReference(file(name), List.of(overrides)).read();
  }

  private Result run(String name, String... overrides) {
    return Cases.checked(fault(name, overrides), folder);
  }

  private static double total(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }

  @Test
  void aStormPondsAndTheRestRunsOff() {
    Result result = run(STORM, PONDS);
    assertThat(result.summary()).containsEntry("scheme", "implicit");
    assertThat(result.figure("steps")).isLessThan(100);
    assertThat(total(result, "runoff:xmax")).isBetween(70.0, 76.0);
    assertThat(total(result, "wetting_inflow:xmax") + total(result, "runoff:xmax"))
        .isCloseTo(100, within(1e-9));
    assertThat(Cases.history(result, "runoff:xmax")).startsWith(0, 0, 0).isSorted();
    assertThat(Cases.last(result.field("wetting_pressure"))).isLessThan(1e5 + 9810 * 0.005);
  }

  @Test
  void evaporationFallsOnceTheSuctionIsReached() {
    Result result = run(DROUGHT, DRIES);
    assertThat(result.figure("steps")).isLessThan(100);
    assertThat(-total(result, "wetting_inflow:xmax")).isBetween(3.3, 4.5);
    assertThat(total(result, "unmet_evaporation:xmax") - total(result, "wetting_inflow:xmax"))
        .isCloseTo(150, within(1e-9));
    assertThat(Cases.history(result, "unmet_evaporation:xmax")).startsWith(0, 0, 0).isSorted();
  }

  /**
   * The error is of first order, so twice the finer result less the coarser one estimates the
   * limit.
   */
  private double extrapolatedInflow(String name, String scheme, String limit) {
    double[] inflows = new double[2];
    Arrays.setAll(
        inflows,
        k ->
            total(
                Cases.run(
                    fault(name, limit, FREE_AIR, "scheme.name=" + scheme, "mesh.refine=" + (k + 1)),
                    folder),
                "wetting_inflow:xmax"));
    return 2 * inflows[1] - inflows[0];
  }

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "sequential"})
  void pondingConvergesToRichardsEquation(String scheme) {
    RichardsColumn reference =
        new RichardsColumn(LOAM, 1, -1, 250)
            .advance(new RichardsColumn.Surface(0.05 / 3600, -100, 0), 7200, 250);
    assertThat(extrapolatedInflow(STORM, scheme, PONDS))
        .isCloseTo(1000 * reference.infiltrated(), withinPercentage(1.5));
  }

  @Slow
  @Test
  void evaporationConvergesToRichardsEquation() {
    RichardsColumn reference =
        new RichardsColumn(SANDY_LOAM, 1, -1, 125)
            .advance(new RichardsColumn.Surface(-0.005 / 86400, -100, 0), 30 * 86400, 125);
    assertThat(extrapolatedInflow(DROUGHT, "implicit", DRIES))
        .isCloseTo(1000 * reference.infiltrated(), withinPercentage(3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void airThatIsMoisterThanTheSoilGivesItNoWater(String scheme) {
    Result result =
        run(
            DROUGHT,
            "scheme.name=" + scheme,
            "mesh.box.cells=[10]",
            "boundaries.xmax.min_wetting_pressure=95000");
    assertThat(Cases.history(result, "wetting_inflow:xmax")).containsOnly(0);
    assertThat(total(result, "unmet_evaporation:xmax")).isCloseTo(150, within(1e-9));
  }

  /**
   * A head of 0.5 m above the ground drives Darcy's flux up through it, under rain and sun alike.
   */
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void artesianWaterRunsOff(String scheme) {
    Result result =
        run(
            STORM,
            "scheme.name=" + scheme,
            PONDS,
            DRIES,
            WEATHER,
            "mesh.box.cells=[10]",
            "time.end=26 h",
            "initial={ saturation = 1, wetting_pressure = 1e5 }",
            "boundaries.xmin={ wetting_pressure = '1e5 + 9810 * 1.5' }");
    double risen = 1000 * 2.94484e-13 / 1e-3 * 9810 * 0.5 * 26 * 3600;
    assertThat(total(result, "runoff:xmax")).isCloseTo(100 - 5 + risen, withinPercentage(1e-4));
    assertThat(total(result, "unmet_evaporation:xmax")).isZero();
  }

  /** Until the surface has its limit, or air enters, nothing fixes the pressure of this column. */
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void aSaturatedClosedColumnShedsAllRainAndThenDries(String scheme) {
    Result result =
        run(
            STORM,
            "scheme.name=" + scheme,
            PONDS,
            DRIES,
            WEATHER,
            "mesh.box.cells=[10]",
            "time.end=26 h",
            "fluids.nonwetting={ density = 1.2, viscosity = 1.8e-5, compressibility = 'ideal_gas', reference_pressure = 1e5 }",
            "materials.loam.van_genuchten=",
            "materials.loam.brooks_corey={ entry_pressure = 3000, lambda = 1 }",
            "initial.wetting_pressure={ hydrostatic = 1e5, at = [0.9] }",
            "boundaries.xmin=");
    assertThat(total(result, "runoff:xmax")).isCloseTo(100, within(1e-6));
    assertThat(total(result, "wetting_inflow:xmax")).isCloseTo(-5, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void rainBelowTheConductivityOfDrySandDoesNotPond(String scheme) {
    Result result =
        run(
            "dry-sand-head-clipped",
            "scheme.name=" + scheme,
            PONDS,
            "mesh.box.cells=[20]",
            "time.end=1 h",
            "boundaries.xmax.wetting_inflow=100 mm/h");
    assertThat(total(result, "runoff:xmax")).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "implicit, quadrilateral, 10",
    "implicit, triangle, 2",
    "coupled, quadrilateral, 2",
    "sequential, quadrilateral, 2"
  })
  void aSeepageFaceLetsNothingOutOfAFringeAtRest(String scheme, String shape, int columns) {
    Result result =
        run(
            "seepage-face",
            "scheme.name=" + scheme,
            "mesh.box.shape=" + shape,
            "mesh.box.cells=[%d, 20]".formatted(columns),
            "boundaries.bank.free_outflow=",
            "boundaries.bank.seepage=true");
    assertThat(total(result, "seepage:bank")).isZero();
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-6));
  }

  /** The weather on a block with a seepage face, stopped halfway. */
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void totalsAgreeOnAnyRanksAndAcrossARestart(String scheme) {
    Simulation bank =
        fault(
            "seepage-face",
            "scheme.name=" + scheme,
            "mesh.box.cells=[4, 6]",
            "materials.fine_sand.permeability=1e-12 * (1 + x / 4)",
            "time={ end = '8 h', step = 600 }",
            "output.every=1 h",
            "solver.tolerance=1e-10",
            "boundaries.bank.free_outflow=",
            "boundaries.bank.seepage=true",
            "boundaries.ymax={ nonwetting_pressure = 99988, max_wetting_pressure = 99988, min_wetting_pressure = 9e4,"
                + " wetting_rate = { times = [0, '5 h'], values = [4e-5, -4e-5] } }");
    Result whole = Cases.run(bank, folder);
    Path stopped = Cases.run(bank.set("time.end", "4 h").ranks(2), folder).folder();
    Result resumed = bank.ranks(3).resume(stopped);
    assertThat(resumed.figure("first_step")).isPositive();
    for (String column : List.of("runoff:ymax", "unmet_evaporation:ymax", "seepage:bank")) {
      assertThat(total(whole, column)).isGreaterThan(1);
      assertThat(total(resumed, column)).isCloseTo(total(whole, column), withinPercentage(1e-4));
    }
    assertThat(Cases.history(whole, "seepage:bank")).isSorted();
    assertThat(total(whole, "seepage:bank"))
        .isCloseTo(-total(whole, "wetting_inflow:bank"), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void aStepAllocatesNothing(String scheme) {
    Cases.assertStepsAllocateNothing(
        definition(
            STORM,
            "scheme.name=" + scheme,
            PONDS,
            "mesh.box.cells=[10]",
            "time.step=100",
            "solver.preconditioner=ilu0"));
  }

  private static List<String> warnings(Case definition) {
    return ThreadRanks.run(
            2,
            comm -> {
              List<String> warnings = new ArrayList<>();
              new RankRun(comm, definition)
                  .advance(
                      new Observer() {
                        @Override
                        public void warn(String message) {
                          warnings.add(message);
                        }
                      });
              return warnings;
            })
        .get(0);
  }

  @Test
  void aForcedStormIsWarnedOf() {
    assertThat(warnings(definition(STORM, "time.end=10 min")))
        .anyMatch(text -> text.matches(".*boundaries.xmax .* max_wetting_pressure.*"));
    assertThat(warnings(definition(STORM, "boundaries.xmax.wetting_inflow=5 mm/h"))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "coupled", "sequential"})
  void forcedEvaporationFailsAndNamesTheLimit(String scheme) {
    assertThatThrownBy(() -> run(DROUGHT, "scheme.name=" + scheme, "mesh.box.cells=[20]"))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContainingAll("boundaries.xmax", "min_wetting_pressure");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          boundaries.xmin.max_wetting_pressure=1e5 | limits a prescribed flux
          boundaries.xmax.min_wetting_pressure=2e5 | it must be at most max_wetting_pressure
          boundaries.xmax.seepage=true             | lets no water in
          boundaries.xmin.seepage=true             | no saturation, wetting_pressure or free_outflow
          boundaries.xmin={ seepage = true }       | needs nonwetting_pressure
          scheme.name=dg                           | no limits on a boundary's pressure
          """)
  void aLimitThatCannotApplyIsRefused(String setting, String message) {
    assertThatThrownBy(() -> run(STORM, PONDS, setting))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
