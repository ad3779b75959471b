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

/**
 * The element matrices of a rank's cells: integrals of the nodal basis functions phi, computed by
 * quadrature. A <em>corner</em> is a vertex as one cell numbers it. In an axisymmetric mesh all
 * integrals and averages have the radius as their weight.
 *
 * <p>General polygons and polyhedra have no nodal basis. On a mesh with such cells all elements are
 * piecewise constant: a cell and a face have one node each, and there are no element matrices.
 */
final class Elements {
  /**
   * The largest numbers, over all ranks, of a cell's corners, faces and quadrature points, and of a
   * face's corners. They are the strides of the arrays below.
   */
  final int corners;

  final int faces;
  final int points;
  final int faceCorners;

  /** The average of each phi over its cell, indexed by cell and corner. */
  final double[] basisMeans;

  /**
   * For each cell, the matrix that turns the right-hand sides of its corners' equations into the
   * rates of their deviations from the average. It is the inverse of the mass matrix, whose entries
   * are the cell averages of phi_i phi_k, less 1 in each entry for the rate of the average.
   */
  final double[] deviationRates;

  /**
   * Each quadrature point's term of the integral of omega . grad phi, indexed by cell, face, corner
   * and point. See {@link #addAdvection} for omega. One more point stands for the cell's average.
   * Its term is the average of phi over the face, less the other terms.
   */
  final double[] advection;

  /** For each half-face, the number of basis functions that are not zero on it. */
  final byte[] nodesOfHalfFaces;

  /** For each half-face, the cell's corners on it, in the face's canonical order. */
  final byte[] cornersOfHalfFaces;

  private final Mesh mesh;
  private final CellGeometry geometry;
  private final double[] inverse = new double[9];
  private final int[] pivots;
  private final boolean isPiecewiseConstant;

  Elements(Subdomain domain) {
    mesh = domain.mesh();
    geometry = new CellGeometry(mesh);
    isPiecewiseConstant = mesh.outline().hasPolytopes() || mesh.hasFractures();
    corners = most(CellShape::vertexCount);
    pivots = new int[Math.max(3, corners)];
    faces = most(CellShape::faceCount);
    points = most(shape -> NodalRule.of(shape).count());
    faceCorners =
        most(
            shape ->
                IntStream.range(0, shape.faceCount()).map(shape::faceVertexCount).max().orElse(0));
    int integratedCells = isPiecewiseConstant ? 0 : mesh.cellCount();
    basisMeans = new double[integratedCells * corners];
    deviationRates = new double[basisMeans.length * corners];
    advection = new double[Math.multiplyExact(basisMeans.length, (points + 1) * faces)];
    nodesOfHalfFaces = new byte[mesh.halfFaceCount()];
    Arrays.fill(nodesOfHalfFaces, (byte) 1);
    cornersOfHalfFaces = new byte[mesh.halfFaceCount() * faceCorners];
    int[] faceVertices = new int[faceCorners];
    for (int cell = 0; cell < integratedCells; cell++) {
      int cellPoints = integrate(cell);
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        int halfFace = mesh.firstHalfFace(cell) + face;
        int count = mesh.faceCorners(cell, face, faceVertices);
        nodesOfHalfFaces[halfFace] = (byte) count;
        for (int k = 0; k < count; k++) {
          cornersOfHalfFaces[halfFace * faceCorners + k] = (byte) faceVertices[k];
          // Along an edge that is revolved, the average of phi is 1/3 + r / (6 r_face).
          boolean isRevolved = mesh.sweep().isAxisymmetric() && !geometry.isOnAxis(face);
          advection[advectionAt(cell, face) + faceVertices[k] * (cellPoints + 1) + cellPoints] +=
              isRevolved && count == 2
                  ? (2 + geometry.corner(faceVertices[k], 0) / geometry.faceCentroid(face)[0]) / 6
                  : 1.0 / count;
        }
      }
    }
  }

  /**
   * The maximum of a count over the shapes of the whole mesh; 1 for piecewise constant elements.
   */
  private int most(ToIntFunction<CellShape> count) {
    return isPiecewiseConstant
        ? 1
        : mesh.outline().shapes().keySet().stream().mapToInt(count).max().orElse(0);
  }

  /** Where the terms of one of a cell's faces begin in {@link #advection}. */
  int advectionAt(int cell, int face) {
    return (cell * faces + face) * corners * (points + 1);
  }

  /** Returns the number of the cell's quadrature points. */
  private int integrate(int cell) {
    NodalRule rule = NodalRule.of((CellShape) geometry.load(cell).shape());
    int count = geometry.shape().vertexCount();
    double[] weights = new double[rule.count()];
    Arrays.setAll(
        weights, q -> rule.weights()[q] * Math.abs(invertJacobian(rule.derivatives()[q])));
    double total = Arrays.stream(weights).sum();
    for (int q = 0; q < weights.length; q++) {
      double[] phi = rule.values()[q];
      double radius = relativeRadius(phi);
      for (int i = 0; i < count; i++) {
        basisMeans[cell * corners + i] += radius * weights[q] / total * phi[i];
        for (int k = 0; k < count; k++) {
          deviationRates[cell * corners * corners + i * count + k] +=
              radius * weights[q] / total * phi[i] * phi[k];
        }
      }
      addAdvection(cell, rule, q, weights[q] / total);
    }
    SmallMatrices.invert(deviationRates, cell * corners * corners, count, pivots);
    for (int k = 0; k < count * count; k++) {
      deviationRates[cell * corners * corners + k] -= 1;
    }
    return rule.count();
  }

  /** The radius at a point over that of the centroid; 1 unless the mesh is axisymmetric. */
  private double relativeRadius(double[] phi) {
    double radius = 0;
    for (int i = 0; i < phi.length; i++) {
      radius += phi[i] * geometry.corner(i, 0);
    }
    return mesh.sweep().isAxisymmetric() ? radius / geometry.centroid()[0] : 1;
  }

  /** A coordinate of the point at which a linear field has its average in a cell. */
  double center(int cell, int axis) {
    geometry.load(cell);
    if (!mesh.sweep().isAxisymmetric()) {
      return geometry.centroid()[axis];
    }
    double sum = 0;
    for (int i = 0; i < geometry.shape().vertexCount(); i++) {
      sum += basisMeans[cell * corners + i] * geometry.corner(i, axis);
    }
    return sum;
  }

  /**
   * Sets {@link #inverse} to the inverse Jacobian of the map from the reference element, and
   * returns the Jacobian's determinant. In 1D and 2D the Jacobian is padded with the identity.
   */
  private double invertJacobian(double[][] derivatives) {
    double[] j = inverse;
    for (int k = 0; k < 9; k++) {
      boolean present = k / 3 < mesh.dimension() && k % 3 < mesh.dimension();
      j[k] = !present && k % 4 == 0 ? 1 : 0;
      for (int i = 0; i < derivatives.length && present; i++) {
        j[k] += derivatives[i][k / 3] * geometry.corner(i, mesh.axes().get(k % 3));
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
   * Adds one quadrature point's terms to {@link #advection}. The velocity field of a unit flux
   * through face E of cell K is omega = (x_E - x_K + (x - x_K) / d) / |K|, where x_E and x_K are
   * the centroids. On a simplex this is the Raviart-Thomas basis function, and on any shape it
   * reproduces uniform flow. In an axisymmetric mesh the flow through a circle is that field, with
   * its axial part in proportion to the radius.
   */
  private void addAdvection(int cell, NodalRule rule, int q, double weight) {
    int count = geometry.shape().vertexCount();
    invertJacobian(rule.derivatives()[q]);
    for (int row = 0; row < mesh.dimension(); row++) {
      int axis = mesh.axes().get(row);
      double center = geometry.centroid()[axis];
      double offset = -center;
      for (int i = 0; i < count; i++) {
        offset += rule.values()[q][i] * geometry.corner(i, axis);
      }
      for (int face = 0; face < geometry.faceCount(); face++) {
        double omega = geometry.faceCentroid(face)[axis] - center + offset / mesh.dimension();
        omega *= axis == 0 ? 1 : relativeRadius(rule.values()[q]);
        for (int i = 0; i < count; i++) {
          double[] derivative = rule.derivatives()[q][i];
          double gradient =
              inverse[3 * row] * derivative[0]
                  + inverse[3 * row + 1] * derivative[1]
                  + inverse[3 * row + 2] * derivative[2];
          int at = advectionAt(cell, face) + i * (rule.count() + 1);
          advection[at + q] += weight * omega * gradient;
          advection[at + rule.count()] -= weight * omega * gradient;
        }
      }
    }
  }
}
