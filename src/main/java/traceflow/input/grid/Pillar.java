package traceflow.input.grid;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A straight line on which the corners of up to four columns lie. Its nodes are their distinct
 * depths.
 */
final class Pillar {
  /** Depths within this distance, in m, are one. */
  static final double TOLERANCE = 1e-9;

  /** Its number, i + (nx + 1) j. */
  final long number;

  private final double[] line;
  private final double[] depths;

  /** {@code line} has two points, each as x, y and depth. */
  Pillar(long number, double[] line, double[] cornerDepths) {
    this.number = number;
    this.line = line;
    Arrays.sort(cornerDepths);
    int count = 0;
    for (double depth : cornerDepths) {
      if (count == 0 || depth - cornerDepths[count - 1] > TOLERANCE) {
        cornerDepths[count++] = depth;
      }
    }
    depths = Arrays.copyOf(cornerDepths, count);
  }

  /** The node of a corner's depth. They are numbered downward. */
  int node(double depth) {
    int found = Arrays.binarySearch(depths, depth);
    return found >= 0 ? found : -found - 2;
  }

  double depth(int node) {
    return depths[node];
  }

  double coordinate(int node, int axis) {
    return coordinate(line, depths[node], axis);
  }

  /** z is minus the depth. A line whose points are equally deep is upright. */
  static double coordinate(double[] line, double depth, int axis) {
    if (axis == 2) {
      return 0 - depth;
    }
    return line[5] == line[2]
        ? line[axis]
        : line[axis] + (line[3 + axis] - line[axis]) * (depth - line[2]) / (line[5] - line[2]);
  }

  boolean coincidesWith(Pillar other) {
    return IntStream.range(0, 4)
        .allMatch(
            k ->
                Math.abs(
                        coordinate(line, line[k / 2 * 3 + 2], k % 2)
                            - coordinate(other.line, line[k / 2 * 3 + 2], k % 2))
                    <= TOLERANCE);
  }
}
