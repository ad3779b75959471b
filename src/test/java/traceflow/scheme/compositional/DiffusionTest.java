package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/**
 * Diffusion and dispersion of a tracer, which has the properties of the propane that carries it.
 */
class DiffusionTest {
  private static final String TRACER =
      """
      temperature = 300
      components.C3 = {}
      components.marked = { critical_temperature = 369.83, critical_pressure = 4.248e6, critical_volume = 2e-4, molar_mass = 0.0441, acentric_factor = 0.152 }
      mesh.box.size = [10, 10]
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 1, nonwetting = 1 } }
      time.end = 4e5
      output.every = 2e5
      """;

  @TempDir private Path folder;

  private static Simulation pulse(String scheme, String shape, int cells, double center) {
    String pulse = "0.01 * exp(-((x - %1$s)^2 + (y - %1$s)^2) / 0.8)".formatted(center);
    return Cases.with(
        Simulation.parse(TRACER),
        "scheme.name=" + scheme,
        "mesh.box.shape=" + shape,
        "mesh.box.cells=" + List.of(cells, cells),
        "initial={ pressure = 1e7, fractions = { marked = '%1$s', C3 = '1 - %1$s' } }"
            .formatted(pulse));
  }

  private static Simulation plume(String scheme, String shape, int cells) {
    return Cases.with(
        pulse(scheme, shape, cells, 3.5),
        "materials.rock.dispersivity=[0.2, 0.05]",
        "initial.pressure='1e7 - 100 * (x + y)'",
        "boundaries.all={ where = '1', pressure = '1e7 - 100 * (x + y)', fractions = { C3 = 1 } }");
  }

  /** The change of the tracer's mean position along (1, sign), and that of its variance. */
  private static double[] spreading(Result result, int sign) {
    double[] centers = result.cellCenters();
    double[] change = new double[2];
    for (int snapshot : new int[] {0, result.times().length - 1}) {
      double[] x = result.field("fraction_marked", snapshot);
      double[] moments = new double[3];
      for (int k = 0; k < 3 * x.length; k++) {
        double along = (centers[k / 3 * 3] + sign * centers[k / 3 * 3 + 1]) / Math.sqrt(2);
        moments[k % 3] += x[k / 3] * Math.pow(along, k % 3);
      }
      change[0] = moments[1] / moments[0] - change[0];
      change[1] = moments[2] / moments[0] - Math.pow(moments[1] / moments[0], 2) - change[1];
    }
    return change;
  }

  private Result checked(Simulation simulation) {
    Result result = Cases.run(simulation, folder);
    Cases.assertComponentsKept(result, List.of("C3", "marked"));
    return result;
  }

  @ParameterizedTest
  @CsvSource({"impec, quadrilateral, 32", "implicit, quadrilateral, 50"})
  void aPlumeAt45DegreesSpreadsByItsTwoDispersivities(String scheme, String shape, int cells) {
    Result result = checked(plume(scheme, shape, cells));
    double distance = spreading(result, 1)[0];
    assertThat(distance).isGreaterThan(2);
    assertThat(spreading(result, 1)[1] / 2 / distance).isCloseTo(0.2, withinPercentage(5));
    assertThat(spreading(result, -1)[1] / 2 / distance).isCloseTo(0.05, withinPercentage(5));
  }

  /** The variance grows by 2 D t. Two-point differences alone would follow the diagonals. */
  @ParameterizedTest
  @ValueSource(strings = {"impec", "implicit"})
  void diffusionOnTrianglesHasNoDirection(String scheme) {
    Result result = checked(pulse(scheme, "triangle", 20, 5).set("diffusion.oil", 1e-6));
    assertThat(new double[] {spreading(result, 1)[1], spreading(result, -1)[1]})
        .containsExactly(new double[] {0.8, 0.8}, within(0.05 * 0.8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"impec", "implicit"})
  void ranksAndARestartDoNotChangeThePlume(String scheme) {
    Simulation plume =
        Cases.with(plume(scheme, "triangle", 8), "time.step=1e4", "solver.tolerance=1e-11");
    Result half = checked(plume.set("time.end", 2e5).ranks(3));
    assertThat(plume.ranks(2).resume(half.folder()).field("fraction_marked"))
        .containsExactly(checked(plume).field("fraction_marked"), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "diffusion.aqueous=1e-9 | diffusion.aqueous",
        "diffusion.gas=-1 | diffusion.gas",
        "materials.rock.dispersivity=[1, 2, 3] | dispersivity",
        "scheme.upwinding=label_free | must be face"
      })
  void badInputIsNamed(String override, String message) {
    assertThatThrownBy(() -> checked(Cases.with(plume("implicit", "triangle", 2), override)))
        .hasMessageContaining(message);
  }
}
