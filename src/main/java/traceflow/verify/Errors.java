package traceflow.verify;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;
import traceflow.scheme.CellField;

/** The L1 and L2 norms of a piecewise constant solution's error. */
public record Errors(double l1, double l2) {
  /** By dimension: the pieces along an edge into which a cell is cut for the midpoint rule. */
  private static final int[] DIVISIONS = {32, 8, 4};

  /** Integrates inside each cell, and sums over the fields. Collective. */
  static Errors of(
      Subdomain domain, List<CellField> fields, Map<String, ToDoubleFunction<double[]>> exact) {
    List<double[]> nodes = nodes(domain.mesh().dimension());
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] sums = new double[2];
    double[] value = new double[1];
    double[] point = new double[3];
    for (CellField field : fields) {
      ToDoubleFunction<double[]> solution = exact.get(field.name());
      for (int cell = 0; solution != null && cell < domain.cellCount(); cell++) {
        if (domain.owns(cell)) {
          field.values().get(cell, value);
          double weight = geometry.load(cell).volume() / nodes.size();
          for (double[] node : nodes) {
            locate(geometry, node, point);
            double error = Math.abs(value[0] - solution.applyAsDouble(point));
            sums[0] += weight * error;
            sums[1] += weight * error * error;
          }
        }
      }
    }
    domain.comm().allReduce(sums, 2, Reduction.SUM);
    return new Errors(sums[0], Math.sqrt(sums[1]));
  }

  private static void locate(CellGeometry cell, double[] node, double[] point) {
    for (int axis = 0; axis < 3; axis++) {
      point[axis] = cell.corner(0, axis);
      for (int k = 0; k < node.length; k++) {
        point[axis] += node[k] * (cell.corner(k + 1, axis) - cell.corner(k, axis));
      }
    }
  }

  /**
   * The centroids of equal pieces of the simplex 1 > a > b > c > 0. The error has a kink where it
   * changes sign, so many plain nodes serve better than a few of high order.
   */
  private static List<double[]> nodes(int dimension) {
    int[] cells = new int[dimension];
    Arrays.fill(cells, DIVISIONS[dimension - 1]);
    double[] size = new double[dimension];
    Arrays.fill(size, 1);
    Mesh cube = new Box(size, cells, CellShape.simplex(dimension)).slice(Communicator.alone());
    CellGeometry geometry = new CellGeometry(cube);
    return IntStream.range(0, cube.cellCount())
        .mapToObj(cell -> Arrays.copyOf(geometry.load(cell).center(), dimension))
        .filter(node -> IntStream.range(1, dimension).allMatch(k -> node[k] < node[k - 1]))
        .toList();
  }
}
