package traceflow.discretization.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.linalg.BlockMatrix;
import traceflow.model.PorousModel;
import traceflow.scheme.TraceScheme;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/**
 * The trace system is the reference, since it eliminates the other unknowns of the same equations.
 */
class CellCentredSystemTest {
  /** Layers with capillarity and gravity, and a boundary of each kind. */
  private static final String LAYERS =
      """
      gravity = [0, 0, -9.81]
      [mesh]
      box = { size = [6, 3, 2], cells = [6, 2, 4], shape = "hexahedron" }
      [fluids]
      wetting = { density = 1000, viscosity = 1e-3 }
      nonwetting = { density = 800, viscosity = 3e-3 }
      [materials.sand]
      porosity = 0.3
      permeability = ["1e-12 * (1 + x)", 2e-12, 3e-13]
      brooks_corey = { entry_pressure = 2000, lambda = 2 }
      [materials.silt]
      where = "z > 1 && x > 2"
      porosity = 0.2
      permeability = 1e-13
      brooks_corey = { entry_pressure = 2500, lambda = 2 }
      [initial]
      saturation = 0.5
      wetting_pressure = { hydrostatic = 1e5, at = [0, 0, 2] }
      [boundaries.xmin]
      wetting_inflow = 1e-6
      [boundaries.xmax]
      wetting_pressure = { hydrostatic = 1e5, at = [0, 0, 2] }
      [boundaries.zmin]
      where = "x < 1"
      saturation = 0.7
      wetting_pressure = 1.25e5
      [time]
      end = 2e4
      step = 2e3
      [output]
      every = 1e4
      [solver]
      tolerance = 1e-11
      """;

  /** One phase in a square, with a tensor whose principal axes are the diagonals. */
  private static final String SKEWED =
      """
      [mesh]
      box = { size = [2, 2], cells = [5, 4], shape = "quadrilateral" }
      [fluids]
      wetting = { density = 1000, viscosity = 1e-3 }
      nonwetting = { density = 800, viscosity = 1e-3 }
      [materials.rock]
      porosity = 0.3
      permeability = [[2e-12, 1e-12], [1e-12, 2e-12]]
      corey = { wetting = 2, nonwetting = 2 }
      [initial]
      saturation = 1
      wetting_pressure = 1e5
      [boundaries.xmin]
      saturation = 1
      wetting_pressure = 2e5
      [boundaries.xmax]
      saturation = 1
      wetting_pressure = 1e5
      [time]
      end = 100
      step = 50
      """;

  private static final String[] WELLS = {
    "wells.I={ from = [1.5, 0.7, 2], to = [1.5, 0.7, 0], radius = 0.05, inject = 'nonwetting', rate = 5e-6 }",
    "wells.P={ from = [4.5, 2.2, 2], to = [4.5, 2.2, 0], radius = 0.05, pressure = 9.5e4 }",
    "fluids.nonwetting={ density = 800, viscosity = 3e-3, compressibility = 1e-8, reference_pressure = 1e5 }"
  };

  @TempDir private Path folder;

  private static Simulation layers(String scheme, boolean hasWells) {
    return Cases.with(Simulation.parse(LAYERS), hasWells ? WELLS : new String[0])
        .set("scheme.name", scheme);
  }

  private static void assertAlike(Result actual, Result expected) {
    assertThat(actual.field("saturation"))
        .containsExactly(expected.field("saturation"), within(1e-7));
    assertThat(actual.field("wetting_pressure"))
        .containsExactly(expected.field("wetting_pressure"), within(0.01));
  }

  @ParameterizedTest
  @CsvSource({
    "coupled, false",
    "coupled, true",
    "sequential, false",
    "sequential, true",
    "dg, false"
  })
  void itHasTheSolutionOfTheTraceSystem(String scheme, boolean hasWells) {
    Simulation simulation = layers(scheme, hasWells);
    Result traces = Cases.run(simulation.set("scheme.discretization", "hybrid"), folder);
    assertThat(Arrays.stream(traces.field("saturation"))).anyMatch(s -> Math.abs(s - 0.5) > 0.02);
    assertAlike(Cases.run(simulation.ranks(3), folder), traces);
  }

  @Test
  void itHasARowForEachCellAndAnEntryForEachNeighbour() {
    Case definition =
        Case.of(
            CaseFile.read(Path.of("examples/five-spot.toml"))
                .withOverrides(List.of("mesh.box.cells=[10, 10, 4]")));
    BlockMatrix matrix =
        ((TraceScheme) new RankRun(ThreadRanks.alone(), definition).scheme()).system().matrix();
    int wells = ((PorousModel) definition.model()).wells().size();
    assertThat(matrix.rows()).isEqualTo(400 + wells);
    assertThat(matrix.blocks()).isLessThan(7 * 400);
  }

  @ParameterizedTest
  @CsvSource({
    "sequential, auto, hybrid",
    "sequential, hybrid, auto",
    "coupled, auto, hybrid",
    "coupled, hybrid, auto"
  })
  void aRunResumesWithTheOtherSystem(String scheme, String first, String second) {
    Simulation simulation = layers(scheme, true);
    Result half =
        Cases.run(simulation.set("scheme.discretization", first).set("time.end", 1e4), folder);
    Result resumed = simulation.set("scheme.discretization", second).ranks(2).resume(half.folder());
    assertThat(resumed.figure("first_step")).isEqualTo(5);
    assertAlike(resumed, Cases.run(simulation, folder));
  }

  /**
   * Two-point fluxes see only the tensor's diagonal, so Darcy's law for a column gives their
   * result.
   */
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "dg", "implicit"})
  void twoPointFluxesIgnoreTheSkew(String scheme) {
    Simulation skewed = Simulation.parse(SKEWED).set("scheme.name", scheme);
    double column = 1000 * 2e-12 / 1e-3 * 1e5 * 100;
    Result twoPoint = Cases.checked(skewed.set("scheme.discretization", "two-point"), folder);
    assertThat(Cases.last(Cases.history(twoPoint, "wetting_inflow:xmin")))
        .isCloseTo(column, withinPercentage(0.1));

    // The consistent fluxes pass less, and a resumed run may change to them.
    Result consistent = skewed.set("time.end", 200).resume(twoPoint.folder());
    assertThat(Cases.last(Cases.history(consistent, "wetting_inflow:xmin")) - column)
        .isBetween(0.75 * column, 0.95 * column);
  }

  @Test
  void twoPointFluxesKeepTetrahedraAtRest() {
    Result result =
        Cases.checked(
            Cases.with(
                layers("sequential", false),
                "mesh.box.shape=tetrahedron",
                "scheme.discretization=two-point",
                "boundaries={}",
                "initial={ wetting_pressure = { hydrostatic = 1e5, at = [0, 0, 0] }, nonwetting_pressure = { hydrostatic = 1.01e5, at = [0, 0, 0] } }"),
            folder);
    assertThat(result.field("saturation"))
        .containsExactly(result.field("saturation", 0), within(1e-10));
  }
}
