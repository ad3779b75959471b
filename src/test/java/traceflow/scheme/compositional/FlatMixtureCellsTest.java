package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** The schemes with one total flux, on flat triangles. */
class FlatMixtureCellsTest {
  private static final String GAS_CAP =
      """
      gravity = [-0.2, -9.81]
      temperature = 320
      components = ["C1", "decane"]
      mesh.box = { size = [200, 10], cells = [8, 4] }
      materials.rock = { porosity = 0.2, permeability = "200 mD", corey = { wetting = 2, nonwetting = 2 } }
      initial.pressure = { hydrostatic = "30 bar", at = [0, 10] }
      initial.fractions = { C1 = "if(y > 5, 1, 0)", decane = "if(y > 5, 0, 1)" }
      time.end = "30 day"
      """;

  @TempDir private Path folder;

  /**
   * Rectangles are the reference. Around the contact the triangles are two-point, and so not
   * consistent; the gas moves 34% and 47% further on them.
   */
  @ParameterizedTest
  @ValueSource(strings = {"{ name = 'impec' }", "{ name = 'implicit', upwinding = 'label_free' }"})
  void aTiltedContactLevelsOut(String scheme) {
    Simulation simulation = Simulation.parse(GAS_CAP).set("scheme", scheme);
    Result triangles = Cases.run(simulation.ranks(2), folder);
    Result rectangles = Cases.run(simulation.set("mesh.box.shape", "quadrilateral"), folder);
    Cases.assertComponentsKept(triangles, List.of("C1", "decane"));
    assertThat(shiftOfTheGas(triangles)).isCloseTo(shiftOfTheGas(rectangles), withinPercentage(60));
  }

  /**
   * The fluids are compressible, so their initial pressure is hydrostatic only up to the mesh's
   * error.
   */
  @ParameterizedTest
  @ValueSource(strings = {"{ name = 'impec' }", "{ name = 'implicit', upwinding = 'label_free' }"})
  void aLevelContactStaysAtRest(String scheme) {
    Result result =
        Cases.run(
            Simulation.parse(GAS_CAP).set("scheme", scheme).set("gravity", "[0, -9.81]"), folder);
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-3));
  }

  /** How far its centre has moved along x, in m. */
  private static double shiftOfTheGas(Result result) {
    return centerOfTheGas(result, result.field("saturation"))
        - centerOfTheGas(result, result.field("saturation", 0));
  }

  private static double centerOfTheGas(Result result, double[] liquid) {
    double[] centers = result.cellCenters();
    return Cases.integral(result, cell -> (1 - liquid[cell]) * centers[3 * cell])
        / Cases.integral(result, cell -> 1 - liquid[cell]);
  }
}
