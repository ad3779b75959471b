package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** CO2 and water with capillarity and diffusion. */
class StorageTest {
  /** A column of 10 cm at the laboratory's conditions, whose upper half is a seal. */
  private static final String COLUMN =
      """
      temperature = "20 degC"
      components = ["H2O", "CO2"]
      gravity = [0, -9.81]
      mesh.box = { size = [0.02, 0.1], cells = [1, 50], shape = "quadrilateral" }
      rock.porosity = 0.4
      materials.sand = { permeability = 1e-12, residual_wetting = 0.1, brooks_corey = { entry_pressure = 500, lambda = 2 } }
      materials.seal = { where = "y > 0.05", permeability = 1e-13, residual_wetting = 0.1, brooks_corey = { entry_pressure = 5000, lambda = 2 } }
      initial.pressure = { hydrostatic = 1.1e5, at = [0, 0.1] }
      initial.fractions = { H2O = "if(y > 0.05, 1, 0.5)", CO2 = "if(y > 0.05, 0, 0.5)" }
      initial.saturation = 0.6
      boundaries.ymax = { pressure = 1.1e5, fractions = { H2O = 1 } }
      """;

  @TempDir private Path folder;

  private Result checked(Simulation simulation) {
    Result result = Cases.run(simulation, folder);
    Cases.assertComponentsKept(result, List.of("H2O", "CO2"));
    return result;
  }

  private static Simulation column(String... overrides) {
    return Cases.with(Simulation.parse(COLUMN), overrides);
  }

  /** The values of a field in the seal. */
  private static DoubleStream inSeal(Result result, double[] field) {
    double[] centers = result.cellCenters();
    return IntStream.range(0, field.length)
        .filter(cell -> centers[3 * cell + 1] > 0.05)
        .mapToDouble(cell -> field[cell]);
  }

  /**
   * From a saturated face, the mean fraction in a depth L is 2 x_sat sqrt(D t / pi) / L. The gas is
   * dense, so that little water flows in to replace it.
   */
  @Slow
  @ParameterizedTest
  @CsvSource({"implicit, quadrilateral", "implicit, triangle", "impec, quadrilateral"})
  void gasStaysUnderASealWhileItsDissolvedPartDiffusesIn(String scheme, String shape) {
    Result result =
        checked(
            column(
                    "scheme.name=" + scheme,
                    "mesh.box.shape=" + shape,
                    "initial.pressure.hydrostatic=1e7",
                    "boundaries.ymax.pressure=1e7",
                    "temperature=313",
                    "mesh.box.cells=[1, 80]",
                    "diffusion.aqueous=1e-7",
                    "time.end=2000")
                .ranks(2));
    for (int k = 0; k < result.times().length; k++) {
      assertThat(inSeal(result, result.field("saturation", k))).containsOnly(1.0);
    }
    assertThat(Arrays.stream(result.field("saturation")).min().orElseThrow()).isLessThan(0.7);
    double[] dissolved = result.field("aqueous_fraction_CO2");
    double saturated = Arrays.stream(dissolved).max().orElseThrow();
    assertThat(inSeal(result, dissolved).average().orElseThrow())
        .isCloseTo(2 * saturated * Math.sqrt(1e-7 * 2000 / Math.PI) / 0.05, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "impec"})
  void gasEntersASealOnlyAboveItsEntryPressure(String scheme) {
    Result result =
        checked(
            column(
                "scheme.name=" + scheme,
                "mesh.box.cells=[1, 10]",
                "materials.seal.brooks_corey.entry_pressure=1000",
                "sources.gas={ at = [0.01, 0.005], rate = '2e-8 m3/s', fractions = { CO2 = 1 } }",
                "probes.below.at=[0.01, 0.045]",
                "probes.above.at=[0.01, 0.055]",
                "time.end=8000"));
    double[] gas = Cases.history(result, "nonwetting_pressure:below");
    double[] water = Cases.history(result, "wetting_pressure:above");
    double[] saturation = Cases.history(result, "saturation:above");
    int entry = (int) Arrays.stream(saturation).takeWhile(s -> s == 1).count();
    assertThat(entry).isLessThan(gas.length);
    assertThat(gas[entry] - water[entry]).isBetween(1000.0, 1100.0);
  }

  /**
   * The gas carries off the water at its saturated fraction, and so dries the rock at a known rate.
   */
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "impec"})
  void dryGasEvaporatesTheResidualWater(String scheme) {
    Result result =
        checked(
            Simulation.parse(
                    """
                    temperature = "90 degC"
                    components = ["H2O", "CO2"]
                    mesh.box = { size = [1], cells = [40] }
                    materials.rock = { porosity = 0.2, permeability = 1e-12, residual_wetting = 0.1, corey = { wetting = 2, nonwetting = 2 } }
                    initial = { pressure = 1e7, fractions = [0.5, 0.5], saturation = 0.02 }
                    boundaries.xmin = { rate = "1 mol/s", fractions = { CO2 = 1 } }
                    boundaries.xmax.pressure = 1e7
                    time.end = 7000
                    """)
                .set("scheme.name", scheme));
    double vapour = result.field("gas_fraction_H2O", 0)[0];
    double[] water = Cases.history(result, "moles:H2O");
    assertThat(water[0] - Cases.last(water)).isCloseTo(7000 * vapour, withinPercentage(2));
    assertThat(result.field("saturation")[0]).isZero();
    assertThat(result.field("saturation")[39]).isCloseTo(0.02, within(1e-3));
  }

  @Test
  void waterAtRestStaysSoAcrossEntryPressuresOnSkewedCells() {
    Result result =
        checked(
            column(
                "mesh.box={ size = [1, 0.1], cells = [6, 6], shape = 'triangle' }",
                "initial.fractions={ H2O = 1 }",
                "time.end=1e6"));
    assertThat(result.field("pressure")).containsExactly(result.field("pressure", 0), within(1e-2));
    assertThat(result.figure("steps")).isLessThan(50);
  }

  @ParameterizedTest
  @ValueSource(strings = {"implicit", "impec"})
  void ranksAndARestartDoNotChangeTheResult(String scheme) {
    Simulation column =
        column(
            "scheme.name=" + scheme,
            "mesh.box.cells=[3, 10]",
            "diffusion={ aqueous = 1e-7, gas = 1e-7 }",
            "rock.dispersivity=0.01",
            "solver.tolerance=1e-9",
            "output.every=50",
            "time={ end = 100, step = 2 }");
    Result half = checked(column.set("time.end", 50).ranks(3));
    assertThat(column.ranks(2).resume(half.folder()).field("fraction_CO2"))
        .containsExactly(checked(column).field("fraction_CO2"), within(1e-9));
  }
}
