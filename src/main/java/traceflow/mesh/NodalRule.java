package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A quadrature rule on a reference cell, with the functions that are 1 at one vertex and 0 at the
 * others. It integrates their products exactly.
 *
 * @param weights by point; they add up to 1
 * @param values by point and vertex
 * @param slopes by point, vertex and reference axis
 */
public record NodalRule(double[] weights, double[][] values, double[][][] slopes) {
  private static final List<NodalRule> SIMPLICES =
      IntStream.rangeClosed(0, 3).mapToObj(NodalRule::simplex).toList();

  public static NodalRule of(CellShape shape) {
    return SIMPLICES.get(shape.dimension());
  }

  /** For a face with this many vertices, in order around it. */
  public static NodalRule ofFace(int vertices) {
    return SIMPLICES.get(vertices - 1);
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
