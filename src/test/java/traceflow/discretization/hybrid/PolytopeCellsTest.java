package traceflow.discretization.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.mesh.PolytopeMesh;
import traceflow.partition.Metis;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Whole runs on general polygons and polyhedra. */
class PolytopeCellsTest {
  private static final String SINGLE_PHASE =
      """
      fluids = { wetting = { density = 1000, viscosity = 1 }, nonwetting = { density = 1, viscosity = 1 } }
      materials.rock = { porosity = 0.2, permeability = [[3, 1, 0.5], [1, 2, -0.4], [0.5, -0.4, 1]], corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 1, wetting_pressure = 0 }
      boundaries.all = { where = "1", saturation = 1, wetting_pressure = "1 + 2 * x - 3 * y + z" }
      time = { end = 1e-3, step = 1e-3 }
      solver.tolerance = 1e-13
      """;

  private static final String WATERFLOOD =
      """
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 800, viscosity = 3e-3 } }
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 2, nonwetting = 2 } }
      initial = { saturation = 0, nonwetting_pressure = 1e5 }
      wells.I = { from = [0.1, 0.2, 0], to = [0.45, 0.3, 1], radius = 0.001, inject = "wetting", rate = 1e-5 }
      wells.P = { from = [0.9, 0.8, 0], to = [0.9, 0.8, 1], radius = 0.001, pressure = 1e5 }
      probes.near.at = [0.2, 0.25, 0.4]
      time = { end = 1000, step = 200 }
      output.every = 1000
      solver.tolerance = 1e-12
      """;

  private static final String GAS_INJECTION =
      """
      temperature = 311
      components = ["C1", "C3"]
      materials.rock = { porosity = 0.2, permeability = "10 mD", corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = "69 bar", fractions = { C3 = 1 } }
      wells.I = { from = [0.1, 0.2, 0], to = [0.1, 0.2, 1], radius = 0.001, inject = { C1 = 1 }, rate = "1 m3/day" }
      wells.P = { from = [0.9, 0.8, 0], to = [0.9, 0.8, 1], radius = 0.001, pressure = "69 bar" }
      time = { end = "1 day", step = "0.1 day" }
      """;

  @TempDir private Path folder;

  private Simulation on(String kind, String text, String... overrides) throws IOException {
    return Cases.with(Simulation.parse(text), overrides)
        .set("mesh.file", PolytopeMesh.write(folder, kind));
  }

  @ParameterizedTest
  @ValueSource(strings = {"polygons", "prisms", "polyhedra"})
  void aLinearPressureAndItsVelocityAreExact(String kind) throws IOException {
    for (String setting :
        List.of(
            "scheme.name=sequential",
            "scheme.name=coupled",
            "scheme.quadrature=exact",
            "parallel.partition=rectangles",
            "parallel.partition=" + (Metis.isInstalled() ? "metis" : "bisection"))) {
      for (int ranks : setting.startsWith("scheme.name") ? List.of(1, 3) : List.of(3)) {
        assertExact(Cases.run(on(kind, SINGLE_PHASE, setting).ranks(ranks), folder), setting);
      }
    }
  }

  private static void assertExact(Result result, String setting) {
    double[] centers = result.cellCenters();
    double[] pressures = new double[centers.length / 3];
    Arrays.setAll(
        pressures,
        cell -> 1 + 2 * centers[3 * cell] - 3 * centers[3 * cell + 1] + centers[3 * cell + 2]);
    double[] velocity = centers[2] == 0 ? new double[] {-3, 4, 0} : new double[] {-3.5, 4.4, -3.2};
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

  @ParameterizedTest
  @ValueSource(strings = {"prisms", "polyhedra"})
  void aWaterfloodResumesOnOtherRanks(String kind) throws IOException {
    Simulation flood = on(kind, WATERFLOOD);
    Result unbroken = Cases.checked(flood.set("time.end", 2000), folder);
    Result resumed = flood.set("time.end", 2000).resume(Cases.run(flood.ranks(3), folder).folder());
    double[] saturation = resumed.field("saturation");
    assertThat(resumed.figure("first_step")).isEqualTo(5);
    assertThat(saturation).containsExactly(unbroken.field("saturation"), within(1e-6));
    assertThat(Cases.integral(resumed, cell -> 0.2 * saturation[cell]))
        .isCloseTo(2000 * 1e-5, within(1e-6));
    assertThat(Cases.last(Cases.history(resumed, "saturation:near"))).isGreaterThan(0.1);
    assertThat(Files.readString(resumed.folder().resolve("report.html"))).contains("saturation");
    // A run of pixels with the cell -1 would be a hole in a picture.
    assertThat(Files.readString(resumed.folder().resolve("views.json"))).doesNotContain("-1,");
  }

  @ParameterizedTest
  @CsvSource({"prisms, {name='impec'|transport='upwind'}", "polyhedra, {name='implicit'}"})
  void compositionalFlowConservesItsComponents(String kind, String scheme) throws IOException {
    Result result =
        Cases.run(on(kind, GAS_INJECTION, "scheme=" + scheme.replace('|', ',')).ranks(3), folder);
    Cases.assertComponentsKept(result, List.of("C1", "C3"));
    assertThat(Arrays.stream(result.field("fraction_C1")).max().orElseThrow()).isGreaterThan(0.05);
  }

  @Test
  void whatNeedsReferenceElementsIsRefusedWithAnAlternative() {
    assertThatThrownBy(() -> Cases.run(on("polygons", SINGLE_PHASE, "mesh.refine=1"), folder))
        .hasMessageContainingAll("mesh.refine needs", "general polygons", "export a finer mesh");
    assertThatThrownBy(
            () -> Cases.run(on("prisms", SINGLE_PHASE, "scheme.name=dg").ranks(3), folder))
        .hasMessageContainingAll("DG transport needs", "scheme.name = \"sequential\"");
    assertThatThrownBy(
            () ->
                Cases.run(
                    on("prisms", GAS_INJECTION, "scheme={name='impec', transport='muscl'}"),
                    folder))
        .hasMessageContainingAll("MUSCL transport needs", "scheme.transport = \"upwind\"");
  }

  @Test
  void paraViewReadsTheCellsWithOutwardFaces() throws IOException {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    String polygons = Cases.run(on("polygons", SINGLE_PHASE).ranks(3), folder).folder().toString();
    String prisms = Cases.run(on("prisms", SINGLE_PHASE).ranks(3), folder).folder().toString();
    assertThat(
            Command.run(
                    python,
                    "src/test/resources/traceflow/discretization/read_polytopes.py",
                    polygons,
                    prisms)
                .output()
                .lines())
        .containsExactly("21 cells of the types [7, 9]", "126 cells of the types [12, 42]");
  }
}
