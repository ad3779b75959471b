package traceflow.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import traceflow.comm.transport.ThreadRanks;

class MeshTest {
  static Box box(CellShape shape) {
    int d = shape.dimension();
    return new Box(
        Arrays.copyOf(new double[] {2, 3, 0.5}, d), Arrays.copyOf(new int[] {3, 2, 2}, d), shape);
  }

  private static Mesh refinedTwice(CellShape shape, int ranks) {
    return ThreadRanks.run(
            ranks,
            comm -> {
              Mesh once = Refinement.of(comm, box(shape).slice(comm)).fine();
              return CellMigration.ontoRoot(comm, Refinement.of(comm, once).fine());
            })
        .get(0);
  }

  @ParameterizedTest
  @EnumSource
  void aRefinedBoxFillsItsVolumeAndLabelsItsSides(CellShape shape) {
    Mesh mesh = refinedTwice(shape, 3);
    double[] size = box(shape).size();
    double boxVolume = Arrays.stream(size).reduce(1, (a, b) -> a * b);
    CellGeometry geometry = new CellGeometry(mesh);
    FaceMatching faces = new FaceMatching(mesh);
    double[] areas = new double[1 + 2 * size.length];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      // A pyramid has twice the volume of the tetrahedra beside it.
      double halves = mesh.shape(cell) == shape ? 2 : 1;
      assertThat(geometry.load(cell).volume())
          .isCloseTo(
              halves
                  / 2
                  * boxVolume
                  / box(shape).outline(ThreadRanks.alone()).cellCount()
                  / Math.pow(4, size.length),
              withinPercentage(1e-9));
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        int halfFace = mesh.firstHalfFace(cell) + face;
        assertThat(faces.partner(halfFace) == FaceMatching.NONE)
            .isEqualTo(mesh.boundary(halfFace) != Labels.NONE);
        areas[mesh.boundary(halfFace)] += geometry.area(face);
      }
    }
    for (int side = 0; side < 2 * size.length; side++) {
      assertThat(areas[1 + side]).isCloseTo(boxVolume / size[side / 2], withinPercentage(1e-9));
    }
    assertThat(mesh.outline().cellCount())
        .isEqualTo(mesh.cellCount())
        .isEqualTo((long) box(shape).outline(ThreadRanks.alone()).cellCount(2));
    assertThat(mesh.outline().vertexCount())
        .isEqualTo(
            Arrays.stream(box(shape).cells()).reduce(1, (product, n) -> product * (4 * n + 1)))
        .isEqualTo(mesh.vertexCount());
  }

  @ParameterizedTest
  @EnumSource
  void cellsAndVerticesAreNumberedAlikeOnAnyRankCount(CellShape shape) {
    assertThat(listing(refinedTwice(shape, 5))).isEqualTo(listing(refinedTwice(shape, 1)));
  }

  private static List<Number> listing(Mesh mesh) {
    List<Number> numbers = new ArrayList<>();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      numbers.add(mesh.cellId(cell));
      for (int k = 0; k < mesh.shape(cell).vertexCount(); k++) {
        int vertex = mesh.vertex(cell, k);
        numbers.add(mesh.vertexId(vertex));
        IntStream.range(0, 3).forEach(axis -> numbers.add(mesh.coordinate(vertex, axis)));
      }
    }
    return numbers;
  }

  @ParameterizedTest
  @EnumSource
  void normalsObeyTheDivergenceTheorem(CellShape shape) {
    for (int seed = 0; seed < 10; seed++) {
      CellGeometry cell = SingleCells.random(shape, new Random(seed));
      for (int i = 0; i < shape.dimension(); i++) {
        for (int j = 0; j < shape.dimension(); j++) {
          double integral = 0;
          for (int face = 0; face < shape.faceCount(); face++) {
            integral += cell.faceCentroid(face)[i] * cell.areaVector(face, j);
          }
          assertThat(integral).isCloseTo(i == j ? cell.volume() : 0, within(1e-14));
        }
      }
    }
  }

  @Test
  void aThinWarpedCellHoldsTheImagesOfTheUnitCubeAndNoOthers() {
    Random random = new Random(3);
    double[][] corners = new double[8][];
    Arrays.setAll(corners, k -> warped((k + 1) / 2 % 2, k / 2 % 2, k / 4));
    CellGeometry cell = SingleCells.of(CellShape.HEXAHEDRON, corners);
    for (int trial = 0; trial < 1000; trial++) {
      double w = random.nextDouble(-1, 2);
      assertThat(cell.contains(warped(random.nextDouble(), random.nextDouble(), w)))
          .isEqualTo(w > 0 && w < 1);
    }
  }

  private static double[] warped(double u, double v, double w) {
    return new double[] {100 * u + 20 * u * v, 100 * v, w + 10 * u * v};
  }
}
