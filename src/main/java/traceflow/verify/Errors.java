package traceflow.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import traceflow.comm.Reduction;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.CellField;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/** The L1 and L2 norms of a piecewise constant solution's error. */
public record Errors(double l1, double l2) {
  /** For 1D, 2D and 3D: the subdivisions of a simplex's edge in the composite midpoint rule. */
  private static final int[] DIVISIONS = {32, 8, 4};

  /** Integrates the error over each cell by quadrature, and sums over the fields. Collective. */
  static Errors of(
      Subdomain domain, List<CellField> fields, Map<String, ToDoubleFunction<double[]>> exact) {
    List<double[]> nodes = nodes(domain.mesh().dimension());
    double[] point = new double[3];
    return sum(
        domain,
        fields,
        exact,
        (cell, each) -> {
          for (double[][] simplex : simplices(cell)) {
            double weight = volume(simplex) / nodes.size();
            for (double[] node : nodes) {
              locate(simplex, node, point);
              each.accept(point, weight);
            }
          }
        });
  }

  /** Computes the norms from the error at the cell centres only. Collective. */
  static Errors atCenters(
      Subdomain domain, List<CellField> fields, Map<String, ToDoubleFunction<double[]>> exact) {
    return sum(domain, fields, exact, (cell, each) -> each.accept(cell.centroid(), cell.volume()));
  }

  /** Sums the errors over all cells. {@code rule} yields a cell's quadrature points and weights. */
  private static Errors sum(
      Subdomain domain,
      List<CellField> fields,
      Map<String, ToDoubleFunction<double[]>> exact,
      BiConsumer<CellGeometry, ObjDoubleConsumer<double[]>> rule) {
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] sums = new double[2];
    double[] value = new double[1];
    for (CellField field : fields) {
      ToDoubleFunction<double[]> solution = exact.get(field.name());
      for (int cell = 0; solution != null && cell < domain.cellCount(); cell++) {
        if (domain.owns(cell)) {
          field.values().get(cell, value);
          rule.accept(
              geometry.load(cell),
              (point, weight) -> {
                double error = Math.abs(value[0] - solution.applyAsDouble(point));
                sums[0] += weight * error;
                sums[1] += weight * error * error;
              });
        }
      }
    }
    domain.comm().allReduce(sums, 2, Reduction.SUM);
    return new Errors(sums[0], Math.sqrt(sums[1]));
  }

  /** Splits a cell into simplices, by joining its first vertex to each triangulated face. */
  private static List<double[][]> simplices(CellGeometry cell) {
    CellTopology shape = cell.shape();
    int d = shape.dimension();
    List<double[][]> simplices = new ArrayList<>();
    for (int face = 0; face < shape.faceCount(); face++) {
      for (int skipped = 0; skipped + d <= shape.faceVertexCount(face); skipped++) {
        double[][] corners = new double[d + 1][3];
        for (int k = 0; k < 3 * (d + 1); k++) {
          int vertex = k < 3 ? 0 : shape.faceVertex(face, k < 6 ? 0 : skipped + k / 3 - 1);
          corners[k / 3][k % 3] = cell.corner(vertex, k % 3);
        }
        if (volume(corners) > 1e-12 * cell.volume()) {
          simplices.add(corners);
        }
      }
    }
    return simplices;
  }

  private static double volume(double[][] simplex) {
    int d = simplex.length - 1;
    double[][] edges = new double[d][d];
    for (int k = 0; k < d * d; k++) {
      edges[k / d][k % d] = simplex[1 + k / d][k % d] - simplex[0][k % d];
    }
    return Math.abs(new LUDecomposition(MatrixUtils.createRealMatrix(edges), 0).getDeterminant())
        / (d == 3 ? 6 : d);
  }

  private static void locate(double[][] simplex, double[] node, double[] point) {
    for (int axis = 0; axis < 3; axis++) {
      point[axis] = simplex[0][axis];
      for (int k = 0; k < node.length; k++) {
        point[axis] += node[k] * (simplex[k + 1][axis] - simplex[k][axis]);
      }
    }
  }

  /**
   * Returns the quadrature nodes: the centroids of equal parts of the reference simplex {@code 1 >
   * a > b > c > 0}. The absolute error has a kink where the error changes sign, so a composite
   * midpoint rule is more accurate than a high-order rule.
   */
  private static List<double[]> nodes(int dimension) {
    int[] cells = new int[dimension];
    Arrays.fill(cells, DIVISIONS[dimension - 1]);
    double[] size = new double[dimension];
    Arrays.fill(size, 1);
    Mesh cube = new Box(size, cells, CellShape.simplex(dimension)).slice(ThreadRanks.alone());
    CellGeometry geometry = new CellGeometry(cube);
    return IntStream.range(0, cube.cellCount())
        .mapToObj(cell -> Arrays.copyOf(geometry.load(cell).centroid(), dimension))
        .filter(node -> IntStream.range(1, dimension).allMatch(k -> node[k] < node[k - 1]))
        .toList();
  }
}
