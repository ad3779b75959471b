package traceflow.scheme.impec;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/**
 * The time tolerance is so loose that only the CFL limit sets the steps. One that was too long
 * would make a profile oscillate, or be rejected for a negative amount.
 */
class CourantLimitTest {
  @TempDir private Path folder;

  private Result run(String transport, String... overrides) {
    Result result =
        Cases.run(
            Cases.with(
                Simulation.load(Path.of("examples/compositional/2010-3.toml"))
                    .set("scheme.transport", transport)
                    .set("materials.rock.corey", "{ wetting = 2, nonwetting = 2 }")
                    .set("time.tolerance", 100),
                overrides),
            folder);
    Cases.assertComponentsKept(result, List.of("C1", "C3"));
    assertThat(result.figure("rejected_steps")).isLessThan(0.05 * result.figure("steps"));
    return result;
  }

  /** The sum of the rises from each cell to the next, in every snapshot after the first. */
  private static double rises(Result result, String field) {
    return IntStream.range(1, result.times().length)
        .mapToObj(snapshot -> result.field(field, snapshot))
        .flatMapToDouble(
            values ->
                IntStream.range(1, values.length)
                    .mapToDouble(cell -> Math.max(0, values[cell] - values[cell - 1])))
        .sum();
  }

  @ParameterizedTest
  @ValueSource(strings = {"dg", "muscl"})
  void aFloodFromWellToWellStaysMonotone(String transport) {
    Result result =
        run(
            transport,
            "mesh.box={ size = [50], cells = [30] }",
            "materials.rock.permeability=100 D",
            "wells.INJ={ from = [0], radius = 1e-3, inject.C1 = 1, rate = '2 m3/day' }",
            "wells.PROD={ from = [50], radius = 1e-3, pressure = 69e5 }",
            "time.end=600 day");
    assertThat(Cases.last(result.field("fraction_C1"))).isGreaterThan(0.4);
    assertThat(rises(result, "fraction_C1")).isLessThan(1e-4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dg", "muscl"})
  void aSegregatingColumnStaysMonotone(String transport) {
    Result result =
        run(
            transport,
            "mesh.box={ size = [1], cells = [30] }",
            "gravity=[-9.81]",
            "wells=",
            "materials.rock.permeability=1 D",
            "initial.fractions=[0.5, 0.5]",
            "time.end=2e4");
    double[] liquid = result.field("saturation");
    assertThat(liquid[0] - Cases.last(liquid)).isGreaterThan(0.8);
    assertThat(rises(result, "saturation")).isLessThan(1e-4);
  }

  /** The injector's cell is the fastest, and nothing enters it through a face. */
  @ParameterizedTest
  @ValueSource(strings = {"quadrilateral", "triangle"})
  void theInjectorsCellIsFlushedWithoutAShortage(String shape) {
    Result result =
        run(
            "dg",
            "mesh.box={ size = [50, 50], cells = [6, 6], shape = '" + shape + "' }",
            "time.end=3 year");
    assertThat(result.field("fraction_C1")[0]).isGreaterThan(0.999);
  }
}
