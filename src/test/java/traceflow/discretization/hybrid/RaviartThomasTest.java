package traceflow.discretization.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.SingleCells;

class RaviartThomasTest {
  private static final double[] TENSOR = {2, 0.7, -0.3, 0.7, 1, 0.2, -0.3, 0.2, 3};

  /** The closed form, times the mass matrix of the paper's basis (3), is the identity. */
  @Test
  void theClosedFormInvertsTheMassMatrix() {
    for (CellShape shape : Stream.of(1, 2, 3).map(CellShape::simplex).toList()) {
      CellGeometry cell = SingleCells.random(shape, new Random(3));
      int faces = shape.faceCount();
      double[] b = new double[faces * faces];
      new RaviartThomas(Quadrature.EXACT).inverseMass(cell, TENSOR, b, 0, faces, 1);
      for (int e = 0; e < faces; e++) {
        for (int f = 0; f < faces; f++) {
          double product = 0;
          for (int g = 0; g < faces; g++) {
            product += b[e * faces + g] * mass(cell, g, f);
          }
          assertThat(product).isCloseTo(e == f ? 1 : 0, within(1e-9));
        }
      }
    }
  }

  /** B[E,F], from the integrals of products of barycentric coordinates. */
  private static double mass(CellGeometry cell, int e, int f) {
    int d = cell.shape().dimension();
    double[] inverse =
        IntStream.range(0, d * d).mapToDouble(k -> TENSOR[3 * (k / d) + k % d]).toArray();
    SmallMatrices.invert(inverse, 0, d, new int[d]);
    double sum = 0;
    for (int p = 0; p <= d; p++) {
      for (int q = 0; q <= d; q++) {
        double weight = (p == q ? 2.0 : 1.0) / (d + 2);
        for (int k = 0; k < d * d; k++) {
          double first = cell.corner(p, k / d) - cell.corner(e, k / d);
          sum +=
              weight
                  / (d + 1)
                  * first
                  * inverse[k]
                  * (cell.corner(q, k % d) - cell.corner(f, k % d));
        }
      }
    }
    return sum / (d * d * cell.volume());
  }

  @ParameterizedTest
  @EnumSource(names = {"SEGMENT", "TRIANGLE", "TETRAHEDRON"})
  void lumpingGivesTwoPointFluxesOnARegularSimplex(CellShape shape) {
    double[][] corners = {
      {0, 0, 0},
      {1, 0, 0},
      {0.5, Math.sqrt(0.75), 0},
      {0.5, Math.sqrt(1 / 12.0), Math.sqrt(2 / 3.0)}
    };
    CellGeometry cell = SingleCells.of(shape, corners);
    int faces = shape.faceCount();
    double[] b = new double[faces * faces];
    new RaviartThomas(Quadrature.LUMPED)
        .inverseMass(cell, new double[] {2, 0, 0, 0, 2, 0, 0, 0, 2}, b, 0, faces, 1);
    double centerToFace = shape.dimension() * cell.volume() / cell.area(0) / faces;
    double[] expected =
        IntStream.range(0, b.length)
            .mapToDouble(k -> k / faces == k % faces ? 2 * cell.area(0) / centerToFace : 0)
            .toArray();
    assertThat(b).containsExactly(expected, within(1e-12));
  }

  /** On a box, RT0's mass matrix is l / (k A) [1/3, -1/6; -1/6, 1/3] for each pair of faces. */
  @ParameterizedTest
  @CsvSource({"LUMPED, 2, 0", "EXACT, 4, 2"})
  void aBoxHasTwoPointFluxesOrTheExactMatrix(
      Quadrature quadrature, double diagonal, double opposite) {
    double[] size = {2, 3, 0.5};
    double[] tensor = {5, 0, 0, 0, 7, 0, 0, 0, 0.1};
    CellGeometry cell =
        new CellGeometry(
                new Box(size, new int[] {1, 1, 1}, CellShape.HEXAHEDRON).slice(ThreadRanks.alone()))
            .load(0);
    double[] b = new double[36];
    new RaviartThomas(quadrature).inverseMass(cell, tensor, b, 0, 6, 1);
    for (int k = 0; k < 36; k++) {
      int axis = k / 12;
      double factor = k / 6 == k % 6 ? diagonal : axis == k % 6 / 2 ? opposite : 0;
      assertThat(b[k])
          .isCloseTo(factor * tensor[4 * axis] * 3 / (size[axis] * size[axis]), within(1e-13));
    }
  }
}
