package traceflow.fracture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.mesh.CellShape;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Two phases and mixtures in fractured rock. */
class FracturedFlowTest {
  /** Water floods a square of 20 m from corner to corner, with 0.8 of its pore volume. */
  private static final String FLOOD =
      """
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 3e-3 }
      materials.rock = { porosity = 0.2, permeability = 1e-14, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 0, wetting_pressure = 1e7 }
      wells.I = { from = [0.25, 0.25, 0], to = [0.25, 0.25, -1], radius = 0.01, inject = "wetting", rate = 6.4e-7 }
      wells.P = { from = [19.75, 19.75, 0], to = [19.75, 19.75, -1], radius = 0.01, pressure = 1e7 }
      time.end = 1e8
      """;

  /** The ends of three fractures, which pass through the middles of cells of 0.5 m. */
  private static final double[][] LINES = {
    {3, 6.25, 15, 6.25}, {12.25, 3, 12.25, 17}, {2, 14.25, 9, 14.25}
  };

  private static final String OIL = "nonwetting_produced:P";

  @TempDir private Path folder;

  /** Vertical fractures, with an aperture of 1 cm and 1e4 times the matrix's permeability. */
  private static Simulation flood(String mesh) {
    Simulation simulation = Simulation.parse(FLOOD).set("mesh", mesh);
    for (int k = 0; k < LINES.length; k++) {
      simulation =
          simulation.set(
              "fractures.F" + k,
              "{ points = [[%1$s, %2$s, 0], [%3$s, %4$s, 0], [%3$s, %4$s, -1], [%1$s, %2$s, -1]], aperture = 0.01, permeability = 1e-10 }"
                  .formatted(Arrays.stream(LINES[k]).boxed().toArray()));
    }
    return simulation;
  }

  @ParameterizedTest
  @ValueSource(strings = {"[64, 64], shape = 'quadrilateral'", "[50, 50], shape = 'triangle'"})
  void aContrastOf1e8TakesAtMostTwiceTheIterations(String cells) {
    Simulation plain =
        Simulation.parse(
                """
                fluids.wetting = { density = 1000, viscosity = 1e-3 }
                fluids.nonwetting = { density = 800, viscosity = 1e-3 }
                materials.rock = { porosity = 0.2, permeability = 1e-15, corey = { wetting = 1, nonwetting = 1 } }
                initial = { saturation = 1, wetting_pressure = 1e5 }
                boundaries.xmin = { saturation = 1, wetting_pressure = 2e5 }
                boundaries.xmax = { saturation = 1, wetting_pressure = 1e5 }
                time = { end = 1e7, step = 1e7 }
                solver.preconditioner = "multigrid"
                """)
            .set("mesh.box", "{ size = [1, 1], cells = " + cells + " }");
    String fracture = "{ points = %s, aperture = 1e-4, permeability = 1e-7 }";
    Result fractured =
        Cases.checked(
            plain
                .set("fractures.A", fracture.formatted("[[0.1, 0.2], [0.9, 0.7]]"))
                .set("fractures.B", fracture.formatted("[[0.2, 0.9], [0.7, 0.1]]")),
            folder);
    assertThat(fractured.figure("steps")).isOne();
    assertThat(fractured.figure("linear_iterations"))
        .isLessThanOrEqualTo(2 * Cases.checked(plain, folder).figure("linear_iterations"));
  }

  /**
   * A corner-point grid of one layer with these nodes along x and y. The inner ones are moved by up
   * to a distance.
   */
  private String grid(double[] xs, double[] ys, double distortion) throws IOException {
    StringBuilder text =
        new StringBuilder("DIMENS\n%d %d 1 /\nCOORD\n".formatted(xs.length - 1, ys.length - 1));
    for (double y : ys) {
      for (double x : xs) {
        double shift = distortion * Math.sin(Math.PI * x / 10) * Math.sin(Math.PI * y / 20);
        text.append("%1$s %2$s 0 %1$s %2$s 1\n".formatted(x + shift, y + shift));
      }
    }
    text.append("/\nZCORN\n%1$d*0 %1$d*1 /\n".formatted(4 * (xs.length - 1) * (ys.length - 1)));
    return "{ file = '"
        + Files.writeString(Files.createTempFile(folder, "grid", ".grdecl"), text)
        + "' }";
  }

  private static double[] nodes(int cells, double... thinCells) {
    return DoubleStream.concat(
            IntStream.rangeClosed(0, cells).mapToDouble(k -> 20.0 * k / cells),
            Arrays.stream(thinCells)
                .flatMap(middle -> DoubleStream.of(middle - 0.005, middle + 0.005)))
        .sorted()
        .toArray();
  }

  private static double oil(Result result) {
    return Cases.last(Cases.history(result, OIL));
  }

  @Test
  @Slow
  void theRecoveryIsThatWithThinCellsForTheFractures() throws IOException {
    String inFracture =
        Stream.of(LINES)
            .map(
                line ->
                    "(%s < x < %s and %s < y < %s)"
                        .formatted(
                            line[0] - 0.005, line[2] + 0.005, line[1] - 0.005, line[3] + 0.005))
            .collect(Collectors.joining(" or "));
    Result resolved =
        Cases.checked(
            Simulation.parse(FLOOD)
                .set("mesh", grid(nodes(40, 12.25), nodes(40, 6.25, 14.25), 0))
                .set(
                    "materials.thin",
                    "{ where = '"
                        + inFracture
                        + "', porosity = 1, permeability = 1e-10, corey = { wetting = 1, nonwetting = 1 } }"),
            folder);
    Result embedded = Cases.checked(flood(grid(nodes(40), nodes(40), 0)), folder);
    Result distorted = Cases.checked(flood(grid(nodes(40), nodes(40), 1.5)), folder);
    Result unfractured =
        Cases.checked(Simulation.parse(FLOOD).set("mesh", grid(nodes(40), nodes(40), 0)), folder);
    assertThat(oil(embedded))
        .isCloseTo(oil(resolved), withinPercentage(3))
        .isNotCloseTo(oil(unfractured), withinPercentage(5));
    assertThat(oil(distorted)).isCloseTo(oil(embedded), withinPercentage(2));
    for (double time = 1e7; time <= 1e8; time += 1e7) {
      assertThat(Cases.curve(distorted, "nonwetting_rate:P").applyAsDouble(time))
          .isCloseTo(
              Cases.curve(embedded, "nonwetting_rate:P").applyAsDouble(time), withinPercentage(2));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sequential", "implicit"})
  @Slow
  void aRestartOnOtherRanksChangesNothing(String scheme) throws IOException {
    Simulation flood =
        Cases.with(
            flood(grid(nodes(8), nodes(8), 1)),
            "scheme.name=" + scheme,
            "time.step=1e6",
            "time.end=1e7",
            "output.every=5e6",
            "solver.tolerance=1e-12",
            "checkpoint.every_steps=5");
    Result whole = Cases.run(flood, folder);
    flood.set("time.end", 5e6).ranks(5).run(folder.resolve("stopped"));
    Result resumed = flood.ranks(2).resume(folder.resolve("stopped"));
    assertThat(resumed.figure("first_step")).isPositive();
    assertThat(resumed.field("saturation"))
        .hasSize(64)
        .containsExactly(whole.field("saturation"), within(1e-6));
    assertThat(resumed.field("fracture_saturation"))
        .hasSize((int) whole.figure("fracture_segments"))
        .containsExactly(whole.field("fracture_saturation"), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hexahedron", "tetrahedron"})
  void aTransitionZoneStaysAtRest(String shape) {
    Result result =
        Cases.checked(
            Cases.with(
                Simulation.parse(FLOOD),
                "wells=",
                "initial=",
                "gravity=[0, 0, -9.81]",
                "mesh.box={ size = [20, 20, 10], cells = [3, 3, 3], shape = '" + shape + "' }",
                "materials.rock.corey=",
                "materials.rock.brooks_corey={ entry_pressure = 3000, lambda = 2 }",
                "equilibrium.all={ datum_depth = 0, pressure = 1e7, contact_depth = -3 }",
                "time.step=2e7",
                "fractures.F={ points = [[0, 0, 0], [20, 0, 4], [20, 20, 12], [0, 20, 8]], aperture = 1e-4 }"),
            folder);
    for (String field : List.of("saturation", "fracture_saturation")) {
      assertThat(result.field(field)).containsExactly(result.field(field, 0), within(1e-7));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"scheme={}", "scheme={ name = 'impec', transport = 'upwind' }"})
  @Slow
  void aMixtureFlowsAheadInAFracture(String scheme) {
    Simulation plain =
        Cases.with(
            Simulation.load(Path.of("examples/compositional/2010-3.toml")),
            "mesh.box.cells=[8, 8]",
            "time.end=30 day",
            scheme);
    Result result =
        Cases.run(
            plain
                .set(
                    "fractures.F",
                    "{ points = [[2, 3], [40, 42]], aperture = 0.05, permeability = 1e-11 }")
                .ranks(2),
            folder);
    Cases.assertComponentsKept(result, List.of("C1", "C3"));
    assertThat(Arrays.stream(result.field("fracture_fraction_C1")).average().orElseThrow())
        .isGreaterThan(3 * Arrays.stream(result.field("fraction_C1")).average().orElseThrow());
  }

  @Test
  @Slow
  void paraViewShowsTheSegmentsWithTheirAreas() throws IOException {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    String polygons =
        Cases.run(flood(grid(nodes(8), nodes(8), 1)).set("time.end", 1e5).ranks(3), folder)
            .folder()
            .toString();
    String lines =
        Cases.run(
                ExactFlowTest.steady(CellShape.TRIANGLE, 4, 1, "[[0, 0], [0.6, 0.8]]").ranks(2),
                folder)
            .folder()
            .toString();
    assertThat(
            Command.run(
                    python,
                    "src/test/resources/traceflow/fracture/read_segments.py",
                    polygons,
                    lines)
                .output()
                .lines())
        .containsExactly("33.00 with saturation", "1.00 with saturation");
  }
}
