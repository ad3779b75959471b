package traceflow.partition;

import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.mesh.Axes;
import traceflow.mesh.Mesh;

/**
 * Divides the bounding box into equal rectangles or bricks, one for each rank, numbered with x
 * fastest.
 */
record Rectangles(Communicator comm, List<Integer> requested) implements FacePartition.Geometric {
  @Override
  public ToIntFunction<double[]> divide(Mesh slice) {
    Axes axes = slice.axes();
    double[] corners = slice.bounds(comm);
    double[] bounds =
        IntStream.range(0, 6).mapToDouble(k -> corners[k / 3 * 3 + axes.get(k % 3)]).toArray();
    int dimension = slice.dimension();
    int[] counts =
        requested.isEmpty()
            ? leastCut(bounds, dimension)
            : requested.stream().mapToInt(n -> n).toArray();
    return point -> {
      int rank = 0;
      for (int axis = dimension - 1; axis >= 0; axis--) {
        double fraction =
            (point[axes.get(axis)] - bounds[axis]) / (bounds[3 + axis] - bounds[axis]);
        rank = rank * counts[axis] + Math.min(counts[axis] - 1, (int) (fraction * counts[axis]));
      }
      return rank;
    };
  }

  /**
   * Factorises the number of ranks so that the cuts have the least total area. A tie goes to more
   * rectangles along x.
   */
  private int[] leastCut(double[] bounds, int dimension) {
    int ranks = comm.size();
    int[] best = {ranks, 1, 1};
    for (int x = ranks; x >= 1; x--) {
      for (int y = ranks / x; y >= 1; y--) {
        int[] counts = {x, y, ranks / (x * y)};
        if (x * y * counts[2] == ranks
            && cutArea(counts, bounds, dimension) < cutArea(best, bounds, dimension) * (1 - 1e-9)) {
          best = counts;
        }
      }
    }
    return best;
  }

  /** The total area of the cuts, divided by the volume of the bounding box. */
  private static double cutArea(int[] counts, double[] bounds, int dimension) {
    double area = 0;
    for (int axis = 0; axis < 3; axis++) {
      if (counts[axis] > 1) {
        area += (counts[axis] - 1) / (axis < dimension ? bounds[3 + axis] - bounds[axis] : 0);
      }
    }
    return area;
  }
}
