package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A quadrature rule on a reference cell, with the functions that are 1 at one vertex and 0 at the
 * others. It integrates their products exactly, except on a pyramid, which is a collapsed
 * hexahedron.
 *
 * @param weights by point; they add up to 1
 * @param values by point and vertex
 * @param slopes by point, vertex and reference axis
 */
public record NodalRule(double[] weights, double[][] values, double[][][] slopes) {
  private static final List<NodalRule> OF_SHAPES =
      Stream.of(CellShape.values()).map(NodalRule::make).toList();
  private static final List<NodalRule> OF_FACES =
      List.of(simplex(0), simplex(1), simplex(2), make(CellShape.QUADRILATERAL));

  public static NodalRule of(CellShape shape) {
    return OF_SHAPES.get(shape.ordinal());
  }

  /** For a face with this many vertices, in order around it. */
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
   * This rule times that of a segment along a further axis; {@code tops} are the vertices above
   * this one's.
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
          product.slopes[point][vertex][a] += slopes[point / 2][k / 2][a] * height;
        }
        product.slopes[point][vertex][axis] +=
            values[point / 2][k / 2] * line.slopes[point % 2][k % 2][0];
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
    double[][][] slopes = new double[count][count][3];
    for (int point = 0; point < count; point++) {
      weights[point] = 1.0 / count;
      Arrays.fill(values[point], far);
      values[point][point] = 1 - dimension * far;
      for (int axis = 0; axis < dimension; axis++) {
        slopes[point][0][axis] = -1;
        slopes[point][axis + 1][axis] = 1;
      }
    }
    return new NodalRule(weights, values, slopes);
  }

  public int count() {
    return weights.length;
  }
}
