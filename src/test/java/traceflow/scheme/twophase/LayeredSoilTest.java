package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Capillary barriers, under the schemes that are meant for them. */
class LayeredSoilTest {
  private static final Path BARRIER = Path.of("examples/barrier.toml");

  /** (p_d of the fine sand - p_d of the coarse) / (g times the difference in density). */
  private static final double CRITICAL_POOL_HEIGHT = (1380 - 484) / (9.81 * 460);

  @TempDir private Path folder;

  private Result barrier(String... overrides) {
    return Cases.checked(Cases.with(Simulation.load(BARRIER), overrides), folder);
  }

  private static double fractionInFineSand(Result result, int axis) {
    double[] water = result.field("saturation");
    double[] centers = result.cellCenters();
    return Cases.integral(result, cell -> centers[3 * cell + axis] < 0.5 ? 1 - water[cell] : 0)
        / Cases.integral(result, cell -> 1 - water[cell]);
  }

  @ParameterizedTest
  @CsvSource({
    "coupled, 10, 0.75, 0, 1e-12",
    "coupled, 10, 0.3, 0.005, 0.03",
    "dg, 1, 0.75, 0, 1e-9",
    "dg, 1, 0.3, 0.005, 0.03"
  })
  void onlyAHighPoolEntersTheFineSand(
      String scheme, int columns, double saturation, double least, double most) {
    Result result =
        barrier(
            "scheme.name=" + scheme,
            "mesh.box={ size = [%s, 1], cells = [%d, 40] }".formatted(0.025 * columns, columns),
            "initial.saturation=if(0.6 < y < 0.9, " + saturation + ", 1)");
    assertThat(fractionInFineSand(result, 1)).isBetween(least, most);
  }

  /**
   * The pool starts at rest in the coarse sand, one cell lower or higher than the critical height.
   */
  @ParameterizedTest
  @CsvSource({"coupled, 2", "coupled, 3", "dg, 2", "dg, 3"})
  @Slow
  void aPoolEntersWithinOneCellOfTheCriticalHeight(String scheme, int dimension) {
    for (int side : new int[] {-1, 1}) {
      double top = 0.5 + CRITICAL_POOL_HEIGHT + side * 0.025;
      Result result =
          barrier(
              "scheme.name=" + scheme,
              dimension == 2
                  ? "mesh.box={size = [0.05, 1], cells = [2, 40]}"
                  : "mesh.box={size = [0.025, 1, 0.025], cells = [1, 40, 1]}",
              "initial.saturation=if(0.5 < y < %s, 0.06 + 0.94 * (484 / (484 + 9.81 * 460 * (%s - y)))^2.77, 1)"
                  .formatted(top, top),
              "time.end=1000");
      if (side < 0) {
        assertThat(fractionInFineSand(result, 1)).isLessThan(1e-9);
      } else {
        assertThat(fractionInFineSand(result, 1)).isGreaterThan(1e-5);
      }
    }
  }

  /** The column has a capillary fringe, and saturated layers between nearly dry ones. */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg"})
  void aLayeredColumnInEquilibriumStaysAtRest(String scheme) {
    String toml =
        """
        gravity = [0, -10]
        mesh.box = { size = [0.2, 1], cells = [4, 20] }
        fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 600, viscosity = 2e-3 } }
        materials.coarse = { porosity = 0.3, permeability = 1e-10, brooks_corey = { entry_pressure = 500, lambda = 2 } }
        materials.fine = { where = "0.2 < y < 0.4 or 0.6 < y < 0.8", porosity = 0.4, permeability = 1e-11, brooks_corey = { entry_pressure = 2500, lambda = 3 } }
        initial.wetting_pressure = { hydrostatic = 1e5, at = [0, 0] }
        initial.nonwetting_pressure = { hydrostatic = 1e5, at = [0, 0] }
        boundaries.ymin.wetting_pressure = { hydrostatic = 9e4, at = [0, 1] }
        time.end = "1 day"
        """;
    Result result = Cases.checked(Simulation.parse(toml).set("scheme.name", scheme), folder);
    double[] centers = result.cellCenters();
    double[] expected = new double[centers.length / 3];
    Arrays.setAll(
        expected,
        cell -> {
          double y = centers[3 * cell + 1];
          boolean fine = (0.2 < y && y < 0.4) || (0.6 < y && y < 0.8);
          return Math.min(1, fine ? Math.pow(2500 / (4000 * y), 3) : Math.pow(500 / (4000 * y), 2));
        });
    assertThat(result.field("saturation")).containsExactly(expected, within(1e-6));
  }

  /** The two schemes share no equations, so each is the other's reference. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void randomLayersKeepMassAndBoundsAndTheSchemesAgree(int seed) {
    Simulation simulation = randomLayers(new Random(seed), 1 + seed % 3);
    Result coupled = Cases.checked(simulation, folder);
    double[] first = coupled.field("saturation");
    double[] start = coupled.field("saturation", 0);
    double[] second =
        Cases.checked(simulation.set("scheme.name", "dg"), folder).field("saturation");
    assertThat(Cases.integral(coupled, cell -> Math.abs(first[cell] - second[cell])))
        .isLessThan(0.25 * Cases.integral(coupled, cell -> Math.abs(first[cell] - start[cell])));
  }

  private static Simulation randomLayers(Random random, int dimension) {
    String box =
        List.of(
                "[1], cells = [40]",
                "[1, 0.3], cells = [16, 3]",
                "[1, 0.2, 0.1], cells = [12, 2, 1]")
            .get(dimension - 1);
    Simulation simulation =
        Simulation.parse(
            """
        gravity = [-9.81]
        mesh.box = { size = %s }
        fluids.wetting = { density = 1000, viscosity = 1e-3 }
        fluids.nonwetting = { density = %s, viscosity = %s }
        initial = { saturation = "if(0.3 < x < 0.65, %s, 1)", wetting_pressure = { hydrostatic = 1e5, at = [0] } }
        boundaries.xmin.wetting_pressure = 1e5
        time.end = 1500
        """
                .formatted(
                    box,
                    random.nextDouble(1, 1600),
                    random.nextDouble(1e-4, 5e-3),
                    random.nextDouble(0.1, 0.6)));
    for (int k = 0; k < 4; k++) {
      double entry = random.nextDouble(400, 3000);
      String law =
          random.nextInt(3) > 0
              ? "brooks_corey = { entry_pressure = %s, lambda = %s }"
                  .formatted(entry, random.nextDouble(1.5, 4.5))
              : "van_genuchten = { alpha = %s, n = %s }"
                  .formatted(1 / entry, random.nextDouble(2, 6));
      simulation =
          simulation.set(
              "materials.layer" + k,
              "{ where = 'x + 0.3 * y > %s', porosity = %s, permeability = %s, residual_wetting = 0.1, %s }"
                  .formatted(k / 4.0, random.nextDouble(0.2, 0.45), 1e-4 / (entry * entry), law));
    }
    return simulation;
  }
}
