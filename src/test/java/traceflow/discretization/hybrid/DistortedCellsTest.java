package traceflow.discretization.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.mesh.DistortedMesh;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Single-phase flow with a rotated tensor, on distorted cells of every shape. */
@Slow
class DistortedCellsTest {
  private static final String CASE =
      """
      fluids = { wetting = { density = 1000, viscosity = 1 }, nonwetting = { density = 1, viscosity = 1 } }
      materials.1 = { porosity = 0.2, permeability = [[3, 1, 0.5], [1, 2, -0.4], [0.5, -0.4, 1]], corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 1, wetting_pressure = 0 }
      boundaries.all = { where = "1", saturation = 1 }
      time = { end = 1e-3, step = 1e-3 }
      """;

  @TempDir private Path folder;

  static List<String> kinds() {
    return List.of(
        "triangle",
        "quadrilateral",
        "flat",
        "tetrahedron",
        "hexahedron",
        "prism",
        "pyramid",
        "mixed");
  }

  private Simulation on(String kind, int bricks, String pressure) throws IOException {
    return Simulation.parse(CASE)
        .set("mesh.file", DistortedMesh.write(folder, kind, bricks))
        .set("boundaries.all.wetting_pressure", pressure)
        .ranks(2);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aLinearPressureAndItsVelocityAreExact(String kind) throws IOException {
    for (String setting :
        List.of(
            "scheme.name=sequential",
            "scheme.name=coupled",
            "scheme.name=dg",
            "scheme.name=implicit",
            "scheme.quadrature=exact",
            "mesh.refine=1")) {
      Result result =
          Cases.run(
              Cases.with(on(kind, 3, "1 + 2 * x - 3 * y + z"), setting, "solver.tolerance=1e-13"),
              folder);
      double[] centers = result.cellCenters();
      double[] pressures = new double[centers.length / 3];
      Arrays.setAll(
          pressures,
          cell -> 1 + 2 * centers[3 * cell] - 3 * centers[3 * cell + 1] + centers[3 * cell + 2]);
      double[] velocity =
          centers[2] == 0 ? new double[] {-3, 4, 0} : new double[] {-3.5, 4.4, -3.2};
      assertThat(result.field("wetting_pressure"))
          .as(setting)
          .containsExactly(pressures, within(1e-10));
      assertThat(result.field("wetting_velocity"))
          .as(setting)
          .containsExactly(
              IntStream.range(0, centers.length).mapToDouble(k -> velocity[k % 3]).toArray(),
              within(1e-9));
      assertThat(Cases.integral(result, cell -> 1)).isCloseTo(1, within(1e-12));
    }
  }

  /** Each mesh is distorted anew, so its cells do not tend to parallelograms. */
  @ParameterizedTest
  @MethodSource("kinds")
  void aSmoothPressureConvergesAtTheCentersWithNearlySecondOrder(String kind) throws IOException {
    double[] errors = new double[2];
    for (int k = 0; k < 2; k++) {
      // div K grad p = (3 * 4 - 2 * 2 + 2) p for this p.
      Simulation simulation =
          on(kind, 6 << k, "sin(2 * x - y)").set("sources.all.wetting", "10 * sin(2 * x - y)");
      Result result = Cases.run(simulation, folder);
      double[] centers = result.cellCenters();
      double[] pressure = result.field("wetting_pressure");
      errors[k] =
          Math.sqrt(
              Cases.integral(
                  result,
                  cell ->
                      Math.pow(
                          pressure[cell] - Math.sin(2 * centers[3 * cell] - centers[3 * cell + 1]),
                          2)));
    }
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isGreaterThan(1.7);
  }
}
