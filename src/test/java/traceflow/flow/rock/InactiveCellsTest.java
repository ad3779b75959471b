package traceflow.flow.rock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.jhdf.HdfFile;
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
import traceflow.Optionals;
import traceflow.failure.BadInputException;
import traceflow.mesh.DistortedMesh;
import traceflow.mesh.PolytopeMesh;
import traceflow.partition.Metis;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Cells of zero porosity are left out, and zero permeability passes nothing. */
class InactiveCellsTest {
  /** Water flows through the unit square at 1e-6 m/s, for 1,000 s. */
  private static final String CHANNEL =
      """
      [mesh]
      box = { size = [1, 1], cells = [4, 4], shape = "quadrilateral" }
      [fluids]
      wetting = { density = 1000, viscosity = 1e-3 }
      nonwetting = { density = 800, viscosity = 1e-3 }
      [materials.rock]
      where = 1
      porosity = 0.2
      permeability = 1e-12
      corey = { wetting = 1, nonwetting = 1 }
      [initial]
      saturation = 1
      wetting_pressure = 1e5
      [boundaries.xmin]
      wetting_pressure = 101000
      [boundaries.xmax]
      wetting_pressure = 1e5
      free_outflow = true
      [time]
      end = 1000
      step = 250
      [output]
      every = 1000
      """;

  /** Decane lies on methane at a higher pressure, and a wall may part them. */
  private static final String MIXTURE =
      """
      gravity = [0, -9.81]
      temperature = 320
      components = ["C1", "decane"]
      [mesh]
      box = { size = [2, 5], cells = [2, 5] }
      [materials.rock]
      porosity = 0.2
      permeability = 1e-12
      corey = { wetting = 2, nonwetting = 2 }
      [initial]
      pressure = "if(y < 2, 4e6, 3e6)"
      fractions = { C1 = "y < 2", decane = "y > 2" }
      [time]
      end = 10
      step = 2
      """;

  @TempDir private Path folder;

  private static Simulation channel(String... overrides) {
    return Cases.with(Simulation.parse(CHANNEL), overrides);
  }

  private Result run(Simulation simulation) {
    Result result = Cases.run(simulation.ranks(3), folder);
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
    return result;
  }

  /** In kg; it is 1 for the whole channel. */
  private static double inflow(Result result) {
    return Cases.last(Cases.history(result, "wetting_inflow:xmin"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          coupled    | 0 | 0.5   | materials.rock.porosity=if(y > 0.5, 0, 0.2)
          implicit   | 1 | 0.375 | materials.rock.porosity=if(y > 0.375, 0, 0.2)
          sequential | 3 | 0.75  | materials.shale={ where = 'y > 0.75', porosity = 0, permeability = 1e-12, corey = { wetting = 1, nonwetting = 1 } }
          dg         | 1 | 0.25  | materials.rock.porosity=0.2 * (y < 0.25)
          """)
  void waterFlowsOnlyThroughCellsWithPores(String scheme, int refine, double share, String rock) {
    Result result = run(channel("scheme.name=" + scheme, "mesh.refine=" + refine, rock));
    int all = 16 << 2 * refine;
    assertThat(result.cellVolumes()).hasSize((int) (share * all));
    assertThat(inflow(result)).isCloseTo(share, withinPercentage(0.01));
    assertThat(result.summary().get("input_notes"))
        .isEqualTo(
            List.of(
                "the porosity is 0 in %d of %d cells, which are inactive and left out of the results"
                    .formatted((int) ((1 - share) * all), all)));
  }

  @Test
  void aGraphPartitionFollowsTheRemovalOfRefinedCells() {
    Optionals.require(Metis.isInstalled(), "METIS");
    Result result =
        run(
            channel(
                "mesh.refine=3",
                "parallel.partition=metis",
                "materials.rock.porosity=0.2 * (y < 0.375)"));
    assertThat(inflow(result)).isCloseTo(0.375, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({"polyhedra, 90, 0", "flat, 24, 1"})
  void valuesFromFilesStayWithTheirCells(String kind, int cells, int refine) throws IOException {
    Path mesh =
        refine == 0 ? PolytopeMesh.write(folder, kind) : DistortedMesh.write(folder, kind, 4);
    // Inactive cells may hold values that would be refused.
    Path data =
        Files.write(
            folder.resolve("data.csv"),
            IntStream.range(0, cells)
                .mapToObj(
                    k ->
                        k % 7 == 1
                            ? "0;-999;1"
                            : k % 7 == 2 ? "-1;-1;0" : "0.2;" + k / 100.0 + ";1")
                .toList());
    String column = "={ file = '" + data + "', column = ";
    Result result =
        run(
            channel(
                "mesh={ file = '" + mesh + "', refine = " + refine + " }",
                "mesh.active" + column + "3 }",
                "materials.rock.porosity" + column + "1 }",
                "initial.saturation" + column + "2 }"));
    int[] kept =
        IntStream.range(0, cells << 2 * refine)
            .map(k -> k >> 2 * refine)
            .filter(k -> k % 7 != 1 && k % 7 != 2)
            .toArray();
    assertThat(result.field("saturation", 0))
        .containsExactly(Arrays.stream(kept).mapToDouble(k -> k / 100.0).toArray(), within(1e-14));
    try (HdfFile file = new HdfFile(result.folder().resolve("mesh.h5"))) {
      assertThat((long[]) file.getDatasetByPath("input_cell").getData())
          .containsExactly(Arrays.stream(kept).asLongStream().toArray());
    }
  }

  @Test
  void thePointsOfInactiveCellsAreLeftOut() {
    Result result = run(channel("materials.rock.porosity=0.2 * (y > 0.5)"));
    try (HdfFile file = new HdfFile(result.folder().resolve("mesh.h5"))) {
      assertThat(List.of((double[][]) file.getDatasetByPath("points").getData()))
          .hasSize(15)
          .allMatch(point -> point[1] >= 0.5);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void impermeableCellsKeepTheirFluid(String scheme) {
    Result result =
        run(
            channel(
                "scheme.name=" + scheme,
                "mesh.box.shape=triangle",
                "materials.rock.permeability=if(y > 0.75, 0, 1e-12)",
                "initial.saturation=if(y > 0.75, 0.3, 1)"));
    assertThat(inflow(result)).isCloseTo(0.75, withinPercentage(0.01));
    assertThat(result.field("saturation"))
        .hasSize(32)
        .containsExactly(result.field("saturation", 0), within(1e-9));
  }

  /** Water lies on oil, and flows along the upper layers. */
  @ParameterizedTest
  @CsvSource({
    "hexahedron, dg",
    "tetrahedron, implicit",
    "tetrahedron, coupled",
    "prism, sequential",
    "pyramid, implicit"
  })
  void noVerticalPermeabilityKeepsLayersApart(String shape, String scheme) {
    String pressure = "={ hydrostatic = %s, at = [0, 0, 1] }";
    Result result =
        run(
            channel(
                "scheme.name=" + scheme,
                "gravity=[0, 0, -9.81]",
                "mesh.box={ size = [1, 1, 1], cells = [3, 3, 4], shape = '" + shape + "' }",
                "materials.rock.permeability=[1e-12, 2e-12, 0]",
                "initial.saturation=z > 0.5",
                "boundaries.xmin.where=z > 0.5",
                "boundaries.xmax.where=z > 0.5",
                "boundaries.xmin.wetting_pressure" + pressure.formatted(101000),
                "boundaries.xmax.wetting_pressure" + pressure.formatted(100000)));
    assertThat(inflow(result)).isCloseTo(0.5, withinPercentage(0.01));
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-9));
  }

  /** A pressure that varies along x and z drives water along x alone, on any cell. */
  @ParameterizedTest
  @ValueSource(strings = {"mixed", "tetrahedron", "polyhedra"})
  void noVerticalPermeabilityIsExactOnDistortedCells(String kind) throws IOException {
    Path mesh =
        kind.equals("polyhedra")
            ? PolytopeMesh.write(folder, kind)
            : DistortedMesh.write(folder, kind, 3);
    Result result =
        run(
            channel(
                "mesh={ file = '" + mesh + "' }",
                "scheme.name=coupled",
                "materials.rock.permeability=[1e-12, 1e-12, 0]"));
    assertThat(inflow(result)).isCloseTo(1, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          impec    | materials.rock.porosity=if(2 < y < 3, 0, 0.2)
          implicit | materials.rock.porosity=if(2 < y < 3, 0, 0.2)
          impec    | materials.rock.permeability=if(2 < y < 3, 0, 1e-12)
          implicit | materials.rock.permeability=if(2 < y < 3, 0, 1e-12)
          impec    | materials.rock.permeability=[1e-12, 0]
          implicit | materials.rock.permeability=[[1e-12, 0], [0, 0]]
          """)
  void aWallPartsTwoMixtures(String scheme, String wall) {
    Result result = run(Cases.with(Simulation.parse(MIXTURE), "scheme.name=" + scheme, wall));
    assertThat(result.field("fraction_C1"))
        .containsExactly(result.field("fraction_C1", 0), within(1e-12));
    assertThat(result.field("pressure")).containsExactly(result.field("pressure", 0), within(1e4));
  }

  @Test
  void aRunResumesOnOtherRanks() {
    Simulation flood =
        channel(
            "materials.rock.porosity=0.2 * (x + y < 1.4)",
            "materials.rock.permeability=[1e-12, '1e-12 * (x < 0.5)']",
            "initial.saturation=0.2",
            "scheme.name=coupled",
            "solver.tolerance=1e-12");
    Simulation longer = flood.set("time.end", 2000);
    Result resumed = longer.ranks(2).resume(run(flood).folder());
    assertThat(resumed.figure("first_step")).isEqualTo(4);
    assertThat(resumed.field("saturation"))
        .containsExactly(run(longer).field("saturation"), within(1e-9));
  }

  /** The well is perforated in the middle two of four layers, as if it ended there. */
  @Test
  void aWellPassesThroughInactiveAndImpermeableCells() {
    Simulation box =
        channel(
            "mesh.box={ size = [9, 9, 4], cells = [3, 3, 4], shape = 'hexahedron' }",
            "wells.P={ from = [4.5, 4.5, 4], to = [4.5, 4.5, 0], radius = 0.1, pressure = 5e4 }");
    Result holes =
        run(
            Cases.with(
                box,
                "materials.rock.porosity=0.2 * (z < 3)",
                "materials.rock.permeability=['1e-12 * (z > 1)', 4e-12, 0]"));
    Result plain =
        run(
            Cases.with(
                box, "mesh.active=1 < z < 3", "materials.rock.permeability=[1e-12, 4e-12, 1e-12]"));
    assertThat(Cases.last(Cases.history(holes, "wetting_produced:P")))
        .isCloseTo(Cases.last(Cases.history(plain, "wetting_produced:P")), withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          probes.p.at=[0.1, 0.9]                                     | outside the mesh, or in an inactive cell
          sources.s={ at = [0.1, 0.9], wetting_rate = 1 }            | outside the mesh, or in an inactive cell
          sources.s={ where = 'y > 0.8', wetting_rate = 1 }          | the centre of no active cell
          boundaries.ymax.wetting_rate=1                             | its cell must be active and permeable
          boundaries.ymin.wetting_rate=1                             | its cell must be active and permeable
          wells.W={ from = [0.1, 0.9], radius = 0.01, rate = 1 }     | in inactive or impermeable cells only
          wells.W={ from = [0.1, 0.1], radius = 0.01, rate = 1 }     | in inactive or impermeable cells only
          materials.rock.porosity=0                                  | the porosity is 0 everywhere
          mesh.active=0                                              | mesh.active is 0 everywhere
          materials.rock.permeability=[[1e-12, 1e-13], [1e-13, 0]]   | is not positive definite
          """)
  void whatCannotActIsRefused(String override, String message) {
    assertThatThrownBy(() -> run(walled(override)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aBoundaryOnInactiveCellsGetsAWarning() {
    assertThat(
            run(walled("boundaries.ymax.wetting_pressure=0"))
                .summary()
                .get("input_notes")
                .toString())
        .contains("boundaries.ymax covers no face");
  }

  /** The channel with an inactive top row, and an impermeable bottom row. */
  private static Simulation walled(String override) {
    return channel(
        "materials.rock.porosity=0.2 * (y < 0.75)",
        "materials.rock.permeability=1e-12 * (y > 0.25)",
        override);
  }
}
