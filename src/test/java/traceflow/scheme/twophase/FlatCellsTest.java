package traceflow.scheme.twophase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Capillary barriers and states of rest, on cells whose matrices are far from monotone. */
class FlatCellsTest {
  /** Oil under a seal at z = 3 m. Its buoyancy is 2000 Pa/m. */
  private static final String POOL =
      """
      gravity = [0, 0, -10]
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 2e-3 }
      materials.sand = { porosity = 0.3, permeability = 1e-12, brooks_corey = { entry_pressure = 2000, lambda = 2 } }
      materials.seal = { where = "z > 3", porosity = 0.1, permeability = 1e-14, brooks_corey = { entry_pressure = 2e4, lambda = 2 } }
      initial.wetting_pressure = { hydrostatic = 1e6, at = [0, 0, 0] }
      time.end = "10 day"
      """;

  @TempDir private Path folder;

  private static Simulation pool(String scheme, String shape) {
    return Simulation.parse(POOL)
        .set("scheme.name", scheme)
        .set("mesh.box", "{ size = [30, 15, 4], cells = [2, 1, 8], shape = '" + shape + "' }");
  }

  private static double fractionAbove(Result result, int axis, double height) {
    double[] water = result.field("saturation");
    double[] centers = result.cellCenters();
    return Cases.integral(
            result, cell -> centers[3 * cell + axis] > height ? Math.abs(1 - water[cell]) : 0)
        / Cases.integral(result, cell -> 1 - water[cell]);
  }

  @ParameterizedTest
  @CsvSource({
    "coupled, tetrahedron",
    "coupled, pyramid",
    "sequential, tetrahedron",
    "implicit, tetrahedron",
    "dg, tetrahedron"
  })
  void aPoolThatFormsStaysUnderItsSeal(String scheme, String shape) {
    Result result =
        Cases.checked(pool(scheme, shape).set("initial.saturation", "if(z < 3, 0.6, 1)"), folder);
    assertThat(fractionAbove(result, 2, 2)).isGreaterThan(0.36);
    assertThat(fractionAbove(result, 2, 3)).isLessThan(1e-12);
  }

  /**
   * The pool starts at rest, with a capillary pressure of 8000 Pa at the seal. The centroids on the
   * two sides of that face are 0.125 m from it, which is worth 250 Pa.
   */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void aSealLeaksAtItsEntryPressure(String scheme) {
    Simulation simulation =
        pool(scheme, "tetrahedron")
            .set("initial.saturation", "if(z < 3, (1 + z)^-2, 1)")
            .set("time.end", "1 day");
    String entry = "materials.seal.brooks_corey.entry_pressure";
    assertThat(fractionAbove(Cases.run(simulation.set(entry, 8300), folder), 2, 3))
        .isLessThan(1e-12);
    assertThat(fractionAbove(Cases.run(simulation.set(entry, 7700), folder), 2, 3))
        .isGreaterThan(1e-7);
  }

  /**
   * The layers dip, so the water table cuts through cells. Above it the gravel is dry, and the silt
   * is saturated up to 1.5 m.
   */
  @ParameterizedTest
  @CsvSource({
    "coupled, triangle, 40",
    "coupled, triangle, 3",
    "sequential, triangle, 40",
    "implicit, triangle, 40",
    "sequential, triangle, 3",
    "dg, triangle, 40",
    "dg, triangle, 3",
    "coupled, quadrilateral, 40",
    "sequential, quadrilateral, 40",
    "dg, quadrilateral, 40"
  })
  void aWaterTableStaysAtRest(String scheme, String shape, double length) {
    String toml =
        """
        gravity = [-0.5, -10]
        mesh.box = { size = [%s, 4], cells = [6, 8], shape = "%s" }
        fluids.wetting = { density = 1000, viscosity = 1e-3 }
        fluids.nonwetting = { density = 1.2, viscosity = 1.8e-5 }
        materials.gravel = { porosity = 0.3, permeability = [[2e-13, 3e-14], [3e-14, 1e-13]], brooks_corey = { entry_pressure = 1000, lambda = 4 } }
        materials.silt = { where = "1 < y < 2.5", porosity = 0.4, permeability = 1e-14, brooks_corey = { entry_pressure = 15000, lambda = 1 } }
        initial.wetting_pressure = { hydrostatic = 1e5, at = [0, 1.2] }
        initial.nonwetting_pressure = { hydrostatic = 1e5, at = [0, 1.2] }
        boundaries.ymax.nonwetting_pressure = { hydrostatic = 1e5, at = [0, 1.2] }
        time.end = "10 day"
        """
            .formatted(length, shape);
    Result result = Cases.checked(Simulation.parse(toml).set("scheme.name", scheme), folder);
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-8));
    assertThat(result.figure("steps")).isLessThan(40);
  }

  /** The absent phase's potential jumps between the materials, which must not affect the other. */
  @ParameterizedTest
  @CsvSource({
    "coupled, wetting, 1",
    "sequential, wetting, 1",
    "dg, wetting, 1",
    "coupled, nonwetting, 0",
    "sequential, nonwetting, 0",
    "dg, nonwetting, 0"
  })
  void aSinglePhaseKeepsItsLinearPressure(String scheme, String phase, int saturation) {
    String key = phase + "_pressure";
    String linear =
        "{ " + key + " = '1e6 - 100 * x - %d * z' }".formatted(8000 + 2000 * saturation);
    Result result =
        Cases.run(
            pool(scheme, "tetrahedron")
                .set("initial", "{ saturation = %d, %s = 1e6 }".formatted(saturation, key))
                .set("boundaries.xmin", linear)
                .set("boundaries.xmax", linear)
                .set("solver.method", "direct")
                .set("time", "{ end = 2, step = 1 }"),
            folder);
    double[] centers = result.cellCenters();
    double[] expected =
        IntStream.range(0, centers.length / 3)
            .mapToDouble(
                cell ->
                    1e6
                        - 100 * centers[3 * cell]
                        - (8000 + 2000 * saturation) * centers[3 * cell + 2])
            .toArray();
    assertThat(result.field(key)).containsExactly(expected, within(1e-3));
  }

  /**
   * The sand above the seal is closed, so a volume error there can only be corrected through it.
   */
  @ParameterizedTest
  @CsvSource({"segment, 0, '[2.8]', '[116]'", "triangle, 1, '[90, 2.8]', '[8, 12]'"})
  void solverErrorsDoNotOpenATightSeal(String shape, int up, String size, String cells) {
    char height = "xy".charAt(up);
    Result result =
        Cases.checked(
            Cases.with(
                Simulation.parse(POOL),
                "scheme.name=coupled",
                "gravity=" + (up == 0 ? "[-10]" : "[-0.1, -10]"),
                "mesh.box={ size = %s, cells = %s, shape = '%s' }".formatted(size, cells, shape),
                "materials.sand.permeability=2e-13",
                "materials.sand.brooks_corey.entry_pressure=430",
                "materials.seal.where=2.34 < " + height + " < 2.56",
                "materials.seal.permeability=1e-18",
                "initial={ saturation = 'if(%s < 2.34, 0.5, 1)', wetting_pressure = 1e7 }"
                    .formatted(height),
                "time.end=2e7"),
            folder);
    assertThat(fractionAbove(result, up, 2.34)).isLessThan(1e-12);
  }

  /** Water leaves through the seal, and its mobility under it falls within each long step. */
  @Test
  void theTotalFluxForcesNoGasThroughASeal() {
    Result result =
        Cases.checked(
            Cases.with(
                pool("sequential", "hexahedron"),
                "fluids.nonwetting={ density = 100, viscosity = 2e-5 }",
                "materials.seal.brooks_corey.entry_pressure=1e6",
                "initial.saturation=1",
                "boundaries.zmin={ wetting_pressure = 1.02e6, nonwetting_inflow = 1e-7 }",
                "boundaries.zmax.wetting_pressure=9.6e5",
                "time.end=60 day"),
            folder);
    assertThat(fractionAbove(result, 2, 3)).isLessThan(1e-12);
  }
}
