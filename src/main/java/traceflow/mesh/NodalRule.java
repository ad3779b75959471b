package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A quadrature rule on a reference element, with the nodal basis functions (1 at one vertex and 0
 * at the others) tabulated at its points. It integrates products of two basis functions exactly,
 * except on a pyramid, which is treated as a collapsed hexahedron.
 *
 * @param weights the weight of each point; they sum to 1
 * @param values the basis functions, indexed by point and vertex
 * @param derivatives their derivatives, indexed by point, vertex and reference axis
 */
public record NodalRule(double[] weights, double[][] values, double[][][] derivatives) {
  private static final List<NodalRule> OF_SHAPES =
      Stream.of(CellShape.values()).map(NodalRule::make).toList();
  private static final List<NodalRule> OF_FACES =
      List.of(simplex(0), simplex(1), simplex(2), make(CellShape.QUADRILATERAL));

  public static NodalRule of(CellShape shape) {
    return OF_SHAPES.get(shape.ordinal());
  }

  /** The rule for a face with one to four vertices, which are numbered in order around it. */
  public static NodalRule ofFace(int vertices) {
    return OF_FACES.get(vertices - 1);
  }

  private static NodalRule make(CellShape shape) {
    return switch (shape) {
      case SEGMENT, TRIANGLE, TETRAHEDRON -> simplex(shape.dimension());
      case QUADRILATERAL -> simplex(1).extruded(1, 3, 2);
      case HEXAHEDRON -> make(CellShape.QUADRILATERAL).extruded(2, 4, 5, 6, 7);
      case PRISM -> simplex(2).extruded(2, 3, 4, 5);
      case PYRAMID -> make(CellShape.QUADRILATERAL).extruded(2, 4, 4, 4, 4);
    };
  }

  /**
   * The tensor product of this rule and a segment's rule along a new axis. {@code tops[k]} is the
   * vertex above vertex k.
   */
  private NodalRule extruded(int axis, int... tops) {
    NodalRule line = simplex(1);
    int vertices = Arrays.stream(tops).max().orElseThrow() + 1;
    NodalRule product =
        new NodalRule(
            new double[2 * count()],
            new double[2 * count()][vertices],
            new double[2 * count()][vertices][3]);
    for (int point = 0; point < product.count(); point++) {
      product.weights[point] = weights[point / 2] / 2;
      for (int k = 0; k < 2 * tops.length; k++) {
        int vertex = k % 2 == 0 ? k / 2 : tops[k / 2];
        double height = line.values[point % 2][k % 2];
        product.values[point][vertex] += values[point / 2][k / 2] * height;
        for (int a = 0; a < axis; a++) {
          product.derivatives[point][vertex][a] += derivatives[point / 2][k / 2][a] * height;
        }
        product.derivatives[point][vertex][axis] +=
            values[point / 2][k / 2] * line.derivatives[point % 2][k % 2][0];
      }
    }
    return product;
  }

  /** The symmetric rule of degree 2, with a point near each vertex. */
  private static NodalRule simplex(int dimension) {
    int count = dimension + 1;
    double far = (1 - 1 / Math.sqrt(dimension + 2)) / count;
    double[] weights = new double[count];
    double[][] values = new double[count][count];
    double[][][] derivatives = new double[count][count][3];
    for (int point = 0; point < count; point++) {
      weights[point] = 1.0 / count;
      Arrays.fill(values[point], far);
      values[point][point] = 1 - dimension * far;
      for (int axis = 0; axis < dimension; axis++) {
        derivatives[point][0][axis] = -1;
        derivatives[point][axis + 1][axis] = 1;
      }
    }
    return new NodalRule(weights, values, derivatives);
  }

  /** Adds {@link CellGeometry#covariance} to a matrix. {@code offset} is a work array of three. */
  void addCovariance(CellGeometry cell, double[] offset, double[] matrix) {
    for (int q = 0; q < count(); q++) {
      Arrays.fill(offset, 0);
      for (int k = 0; k < 3 * cell.shape().vertexCount(); k++) {
        offset[k % 3] += values[q][k / 3] * (cell.corner(k / 3, k % 3) - cell.centroid()[k % 3]);
      }
      for (int k = 0; k < 9; k++) {
        matrix[k] += offset[k / 3] * offset[k % 3] * weights[q];
      }
    }
  }

  public int count() {
    return weights.length;
  }
}
