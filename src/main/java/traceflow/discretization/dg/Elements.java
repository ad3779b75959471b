package traceflow.discretization.dg;

import java.util.Arrays;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.mesh.NodalRule;
import traceflow.partition.Subdomain;

/** The integrals of the corners' functions phi in each of a rank's cells, found by quadrature. */
final class Elements {
  /** The most corners, faces and points of any cell, and corners of any face, on any rank. */
  final int corners;

  final int sides;
  final int points;
  final int faceCorners;

  /** By cell and corner: the mean of phi. */
  final double[] shares;

  /** By cell, corner and corner: the inverse of the means of phi phi. */
  final double[] inverseMass;

  /** By cell, point, face and corner: the point's term of the integral of omega . grad phi. */
  final double[] advection;

  /** By slot: the cell's corners on the face, in an order that both its cells agree on. */
  final byte[] cornersOfHalfFaces;

  private final Mesh mesh;
  private final CellGeometry geometry;
  private final double[] inverse = new double[9];
  private final int[] pivots = new int[CellShape.MAX_VERTICES];

  /** Collective. */
  Elements(Subdomain domain) {
    mesh = domain.mesh();
    geometry = new CellGeometry(mesh);
    corners = most(domain, CellShape::vertexCount);
    sides = most(domain, CellShape::faceCount);
    points = most(domain, shape -> NodalRule.of(shape).count());
    faceCorners =
        most(
            domain,
            shape ->
                IntStream.range(0, shape.faceCount()).map(shape::faceVertexCount).max().orElse(0));
    shares = new double[mesh.cellCount() * corners];
    inverseMass = new double[shares.length * corners];
    advection = new double[Math.multiplyExact(shares.length, points * sides)];
    cornersOfHalfFaces = new byte[mesh.halfFaceCount() * faceCorners];
    int[] ring = new int[faceCorners];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      integrate(cell);
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        for (int k = mesh.faceCorners(cell, face, ring) - 1; k >= 0; k--) {
          cornersOfHalfFaces[(mesh.firstHalfFace(cell) + face) * faceCorners + k] = (byte) ring[k];
        }
      }
    }
  }

  private static int most(Subdomain domain, ToIntFunction<CellShape> count) {
    return (int)
        domain
            .comm()
            .max(
                IntStream.range(0, domain.cellCount())
                    .mapToObj(domain.mesh()::shape)
                    .distinct()
                    .mapToInt(count)
                    .max()
                    .orElse(0));
  }

  private void integrate(int cell) {
    NodalRule rule = NodalRule.of(geometry.load(cell).shape());
    int count = geometry.shape().vertexCount();
    double[] weights = new double[rule.count()];
    Arrays.setAll(weights, q -> rule.weights()[q] * Math.abs(invertJacobian(rule.slopes()[q])));
    double total = Arrays.stream(weights).sum();
    for (int q = 0; q < weights.length; q++) {
      double[] phi = rule.values()[q];
      for (int i = 0; i < count; i++) {
        shares[cell * corners + i] += weights[q] / total * phi[i];
        for (int k = 0; k < count; k++) {
          inverseMass[cell * corners * corners + i * count + k] +=
              weights[q] / total * phi[i] * phi[k];
        }
      }
      addAdvection(cell, rule, q, weights[q] / total);
    }
    SmallMatrices.invert(inverseMass, cell * corners * corners, count, pivots);
  }

  /** Returns the determinant. Unit vectors stand in for the axes that the mesh lacks. */
  private double invertJacobian(double[][] slopes) {
    double[] j = inverse;
    for (int k = 0; k < 9; k++) {
      boolean present = k / 3 < mesh.dimension() && k % 3 < mesh.dimension();
      j[k] = !present && k % 4 == 0 ? 1 : 0;
      for (int i = 0; i < slopes.length && present; i++) {
        j[k] += slopes[i][k / 3] * geometry.corner(i, mesh.axes().get(k % 3));
      }
    }
    double determinant =
        j[0] * (j[4] * j[8] - j[5] * j[7])
            - j[1] * (j[3] * j[8] - j[5] * j[6])
            + j[2] * (j[3] * j[7] - j[4] * j[6]);
    SmallMatrices.invert(inverse, 0, 3, pivots);
    return determinant;
  }

  /**
   * The field of a unit flux through the face E is omega = (x_E - x_K + (x - x_K) / d) / |K|. On a
   * simplex that is the Raviart-Thomas function; on any shape it reproduces uniform flow.
   */
  private void addAdvection(int cell, NodalRule rule, int q, double weight) {
    int count = geometry.shape().vertexCount();
    invertJacobian(rule.slopes()[q]);
    for (int row = 0; row < mesh.dimension(); row++) {
      int axis = mesh.axes().get(row);
      double center = geometry.center()[axis];
      double place = -center;
      for (int i = 0; i < count; i++) {
        place += rule.values()[q][i] * geometry.corner(i, axis);
      }
      for (int face = 0; face < geometry.faceCount(); face++) {
        double omega = geometry.faceCenter(face)[axis] - center + place / mesh.dimension();
        for (int i = 0; i < count; i++) {
          double[] slope = rule.slopes()[q][i];
          double gradient =
              inverse[3 * row] * slope[0]
                  + inverse[3 * row + 1] * slope[1]
                  + inverse[3 * row + 2] * slope[2];
          advection[((cell * points + q) * sides + face) * corners + i] +=
              weight * omega * gradient;
        }
      }
    }
  }
}
