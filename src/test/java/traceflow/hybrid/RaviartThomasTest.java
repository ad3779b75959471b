package traceflow.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.RandomCells;

class RaviartThomasTest {
  private static final double[] TENSOR = {2, 0.7, -0.3, 0.7, 1, 0.2, -0.3, 0.2, 3};

  /** The closed form, times the mass matrix of the paper's basis (3), is the identity. */
  @ParameterizedTest
  @EnumSource
  void theClosedFormInvertsTheMassMatrix(Quadrature quadrature) {
    for (CellShape shape : CellShape.values()) {
      CellGeometry cell = RandomCells.of(shape, new Random(3));
      int faces = shape.faceCount();
      double[] b = new double[faces * faces];
      new RaviartThomas(quadrature).inverseMass(cell, TENSOR, b, 0, faces, 1);
      for (int e = 0; e < faces; e++) {
        for (int f = 0; f < faces; f++) {
          double product = 0;
          for (int g = 0; g < faces; g++) {
            product += b[e * faces + g] * mass(cell, g, f, quadrature);
          }
          assertThat(product).isCloseTo(e == f ? 1 : 0, within(1e-9));
        }
      }
    }
  }

  /** B[E,F], from the integrals of products of barycentric coordinates. */
  private static double mass(CellGeometry cell, int e, int f, Quadrature quadrature) {
    int d = cell.shape().dimension();
    double[] inverse =
        IntStream.range(0, d * d).mapToDouble(k -> TENSOR[3 * (k / d) + k % d]).toArray();
    SmallMatrices.invert(inverse, 0, d, new int[d]);
    double sum = 0;
    for (int p = 0; p <= d; p++) {
      for (int q = 0; q <= d; q++) {
        double weight =
            quadrature == Quadrature.EXACT ? (p == q ? 2.0 : 1.0) / (d + 2) : p == q ? 1 : 0;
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

  @Test
  void aLumpedSegmentGivesTwoPointFluxes() {
    CellGeometry cell = RandomCells.of(CellShape.SEGMENT, new Random(1));
    double[] b = new double[4];
    new RaviartThomas(Quadrature.LUMPED).inverseMass(cell, TENSOR, b, 0, 2, 1);
    double halfCell = TENSOR[0] / (cell.volume() / 2);
    assertThat(b).containsExactly(new double[] {halfCell, 0, 0, halfCell}, within(1e-12));
  }
}
