package traceflow.fracture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/**
 * One phase in steady flow between xmin and xmax of the unit square or cube, against exact rates.
 */
class ExactFlowTest {
  /** The viscosity, the matrix's permeability and the pressure drop are 1. */
  static final String STEADY =
      """
      fluids.wetting = { density = 1, viscosity = 1 }
      fluids.nonwetting = { density = 1, viscosity = 1 }
      materials.rock = { porosity = 0.2, permeability = "1 m2", corey = { wetting = 1, nonwetting = 1 } }
      initial = { saturation = 1, wetting_pressure = 1 }
      boundaries.xmin = { saturation = 1, wetting_pressure = 2 }
      boundaries.xmax = { saturation = 1, wetting_pressure = 1 }
      time = { end = 1, step = 1 }
      """;

  @TempDir private Path folder;

  static Simulation steady(CellShape shape, int cells, double permeability, String... fractures) {
    Simulation simulation =
        Simulation.parse(STEADY)
            .set(
                "mesh.box",
                "{ size = %s, cells = %s, shape = '%s' }"
                    .formatted(
                        Collections.nCopies(shape.dimension(), 1),
                        Collections.nCopies(shape.dimension(), cells),
                        EnumNames.of(shape)));
    for (int k = 0; k < fractures.length; k++) {
      simulation =
          simulation.set(
              "fractures.F" + k,
              "{ points = %s, aperture = 1e-4, permeability = '%s m2' }"
                  .formatted(fractures[k], permeability));
    }
    return simulation;
  }

  private double rate(Simulation simulation) {
    Result result = Cases.run(simulation, folder);
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
    return Cases.last(Cases.history(result, "wetting_inflow:xmin"));
  }

  /** The rate is that of the matrix, plus k w = 1 times the fracture's width. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      QUADRILATERAL | 5 | 1 | [[0, 0.5], [1, 0.5]] | 1
      QUADRILATERAL | 4 | 3 | [[-1, 0.5], [2, 0.5]] | 1
      QUADRILATERAL | 4 | 1 | [[0, 1], [1, 1]] | 1
      TRIANGLE | 4 | 2 | [[0, 0.5], [0.3, 0.5], [1, 0.5]] | 1
      HEXAHEDRON | 4 | 1 | [[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 1, 1]] | 1.414214
      TETRAHEDRON | 4 | 3 | [[0, 0, 0.2], [1, 0, 0.2], [1, 1, 0.95], [0, 1, 0.95]] | 1.25
      """)
  void alongAFracture(CellShape shape, int cells, int ranks, String points, double width) {
    assertThat(rate(steady(shape, cells, 1e4, points).ranks(ranks)))
        .isCloseTo(1 + width, withinPercentage(0.5));
  }

  /** In a matrix that passes nothing, the rate is k w times the width over the length. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      QUADRILATERAL | [[0, 0], [1, 1]] | 0.7071068
      TRIANGLE | [[0, 0.1], [1, 0.85]] | 0.8
      QUADRILATERAL | [[0, 0.2], [0.5, 0.2]] & [[0.5, 0.2], [0.5, 0.7]] & [[0.5, 0.7], [1, 0.7]] | 0.6666667
      QUADRILATERAL | [[0, 0], [1, 1]] & [[0, 1], [1, 0]] | 1.414214
      QUADRILATERAL | [[0, 0.3], [1, 0.3]] & [[0, 0.3], [1, 0.3]] | 2
      PYRAMID | [[0, 0, 0.1], [1, 0, 0.85], [1, 1, 0.85], [0, 1, 0.1]] | 0.8
      HEXAHEDRON | [[0, 0, 0.3], [0.5, 0, 0.3], [0.5, 1, 0.3], [0, 1, 0.3]] & [[0.5, 0, 0.3], [1, 0, 0.3], [1, 1, 0.3], [0.5, 1, 0.3]] | 1
      """)
  void throughFracturesAlone(CellShape shape, String fractures, double expected) {
    assertThat(
            rate(
                steady(shape, 4, 1e4, fractures.split("&"))
                    .set("materials.rock.permeability", 1e-9)
                    .ranks(2)))
        .isCloseTo(expected, withinPercentage(0.01));
  }

  /** The barrier's resistance is w / k = 1, like the matrix's. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      QUADRILATERAL | 5 | [[0.5, 0], [0.5, 1]]
      QUADRILATERAL | 4 | [[0.5, 0], [0.5, 1]]
      TRIANGLE | 4 | [[0.4, 0], [0.4, 1]]
      HEXAHEDRON | 3 | [[0.4, 0, 0], [0.4, 1, 0], [0.4, 1, 1], [0.4, 0, 1]]
      """)
  void acrossABarrier(CellShape shape, int cells, String points) {
    assertThat(rate(steady(shape, cells, 1e-4, points).ranks(2)))
        .isCloseTo(0.5, withinPercentage(0.5));
  }

  /** The faces that step along it have its area but for less than a cell at its ends. */
  @Test
  void aTightObliqueBarrierPassesInProportionToItsArea() {
    assertThat(rate(steady(CellShape.QUADRILATERAL, 100, 1e-8, "[[0.125, 0], [0.875, 1]]")))
        .isCloseTo(1.25e-4, withinPercentage(0.5));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void aSealCutsTheFracturesThatCrossIt(int cells) {
    assertThat(
            rate(
                steady(
                        CellShape.TRIANGLE,
                        cells,
                        1e4,
                        "[[0, 0.1], [1, 0.8]]",
                        "[[0, 0.5], [1, 0.5]]")
                    .set(
                        "fractures.seal",
                        "{ points = [[0.3, 0], [0.5, 0.5], [0.45, 1]], aperture = 1e-4, permeability = 0 }")
                    .ranks(3)))
        .isCloseTo(0, within(1e-9));
  }

  /**
   * Its equivalent radius is 1.980 m, and the fracture has the boundary's pressure at a tiny loss.
   */
  @Test
  void aWellThatPiercesASegmentHasThePapersIndex() {
    Result result =
        Cases.run(
            Cases.with(
                Simulation.parse(STEADY),
                "mesh.box={ size = [10, 10, 10], cells = [1, 1, 1], shape = 'hexahedron' }",
                "materials.rock.permeability=1e-12",
                "boundaries.xmax.wetting_pressure=2",
                "fractures.F={ points = [[0, 0, 5], [10, 0, 5], [10, 10, 5], [0, 10, 5]], aperture = 1e-4, permeability = '1e4 m2' }",
                "wells.P={ from = [5, 5, 0], to = [5, 5, 10], radius = 0.1, pressure = 1 }"),
            folder);
    assertThat(Cases.last(Cases.history(result, "wetting_rate:P")))
        .isCloseTo(1 / (1 / 4.0 + Math.log(19.80) / (2 * Math.PI)), withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [[0, 0.5], [1, 0.5]] | 0.25
      [[0, 0], [1, 0]] | 0.5
      [[0, 0], [1, 1]] | 0.23570226039551584
      """)
  void theMeanDistanceIsExact(String points, double expected) {
    Case definition =
        Case.of(
            CaseFile.parse(
                STEADY
                    + "mesh.box = { size = [1, 1], cells = [1, 1], shape = 'quadrilateral' }\nfractures.F = { aperture = 1e-4, points = "
                    + points
                    + " }",
                "case",
                folder));
    Mesh mesh = new RankRun(ThreadRanks.alone(), definition).domain().mesh();
    assertThat(mesh.embedding(mesh.isSegment(0) ? 1 : 0).faces())
        .singleElement()
        .satisfies(face -> assertThat(face.distance()).isCloseTo(expected, within(1e-15)));
  }

  @Test
  void aGroupOfInnerFacesIsAFracture() {
    Simulation simulation =
        Simulation.parse(STEADY)
            .set(
                "mesh.file",
                Path.of("src/test/resources/traceflow/input/fracture-dropped/mesh.msh")
                    .toAbsolutePath()
                    .toString())
            .set("materials.rock.where", "1")
            .ranks(2);
    Result result =
        Cases.run(
            simulation.set(
                "fractures.F", "{ group = 'fracture', aperture = 1e-4, permeability = '1e4 m2' }"),
            folder);
    assertThat(result.figure("fracture_segments")).isEqualTo(2);
    assertThat(result.summary().toString()).doesNotContain("passed over");
    assertThat(Cases.last(Cases.history(result, "wetting_inflow:xmin")))
        .isCloseTo(rate(simulation) + 0.5, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      points=[[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 1, 0.9]] | fractures.F0 is not flat
      points=[[0, 0, 2], [1, 0, 2], [1, 1, 2]] | fractures.F0 lies outside the mesh
      points=[[0, 0, 0.5], [1, 1, 0.5], [1, 0, 0.5], [0, 0.5, 0.5]] | fractures.F0 has edges that cross
      points=[[0, 0, 0], [1, 1, 1]] | fractures.F0 needs three different points
      aperture=0 | fractures.F0.aperture
      """)
  void aBadFractureIsNamed(String override, String message) {
    Simulation simulation =
        Cases.with(
            steady(CellShape.HEXAHEDRON, 2, 1, "[[0, 0, 0], [1, 0, 0], [1, 1, 1]]"),
            "fractures.F0." + override);
    assertThatThrownBy(() -> Cases.run(simulation, folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
