package traceflow.discretization.dg;

import java.util.Arrays;
import traceflow.mesh.Mesh;
import traceflow.partition.SharedVertices;
import traceflow.partition.Subdomain;

/**
 * The slope limiter of Chavent and Jaffre (1986). Each corner value must lie between the smallest
 * and the largest average of the cells around its vertex. The limiter finds the closest such
 * values, in the least-squares sense, that keep the cell's average.
 */
final class Limiter {
  private final Mesh mesh;
  private final Elements elements;
  private final int n;
  private final SharedVertices vertices;

  /**
   * For each vertex and field, the largest average of the cells around it, and minus the smallest.
   * The minus sign lets one maximum reduction serve for both.
   */
  private final double[] extremes;

  /** Where each corner of the current cell begins in {@link #extremes}. */
  private final int[] starts;

  /** The bounds of one field at those corners, as deviations from the cell's average. */
  private final double[] low;

  private final double[] high;

  /** Collective. */
  Limiter(Subdomain domain, Elements elements, int n) {
    mesh = domain.mesh();
    this.elements = elements;
    this.n = n;
    starts = new int[elements.corners];
    low = new double[elements.corners];
    high = new double[elements.corners];
    vertices = new SharedVertices(domain, 2 * n);
    extremes = new double[2 * n * mesh.vertexCount()];
  }

  /** Collective. */
  void limit(double[] means, double[] deviations) {
    Arrays.fill(extremes, Double.NEGATIVE_INFINITY);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int i = 0, count = mesh.shape(cell).vertexCount(); i < count; i++) {
        for (int j = 0, at = 2 * n * mesh.vertex(cell, i); j < n; j++, at += 2) {
          extremes[at] = Math.max(extremes[at], means[cell * n + j]);
          extremes[at + 1] = Math.max(extremes[at + 1], -means[cell * n + j]);
        }
      }
    }
    vertices.maximize(extremes);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      int count = mesh.shape(cell).vertexCount();
      for (int i = 0; i < count; i++) {
        starts[i] = 2 * n * mesh.vertex(cell, i);
      }
      for (int j = 0; j < n; j++) {
        limit(cell * elements.corners, count, j, means[cell * n + j], deviations);
      }
    }
  }

  /**
   * The least-squares solution adds one common shift to all corners, and then clamps them to their
   * bounds. By Bitran and Hax (1981), where the shift that keeps the average puts corners out of
   * bounds, those on the side with the greater total excess end at their bounds. So each pass fixes
   * them, and finds the shift of the others. Sets of corners are bit masks.
   */
  private void limit(int first, int count, int j, double mean, double[] deviations) {
    double[] weights = elements.basisMeans;
    int free = (1 << count) - 1;
    double shift = 0;
    while (true) {
      int above = 0;
      int below = 0;
      double excess = 0;
      for (int left = free; left != 0; left &= left - 1) {
        int i = Integer.numberOfTrailingZeros(left);
        int at = (first + i) * n + j;
        double value = deviations[at] + shift;
        deviations[at] = value;
        high[i] = extremes[starts[i] + 2 * j] - mean;
        low[i] = -extremes[starts[i] + 2 * j + 1] - mean;
        // The signs of these differences are tested without branches, which would be unpredictable.
        double roomAbove = high[i] - value;
        double roomBelow = value - low[i];
        above |= signBit(roomAbove) << i;
        below |= signBit(roomBelow) << i;
        excess +=
            weights[first + i]
                * (Math.abs(roomAbove) - roomAbove - (Math.abs(roomBelow) - roomBelow));
      }
      if ((above | below) == 0) {
        return;
      }
      boolean isAbove = below == 0 || (above != 0 && excess > 0);
      int fixed = isAbove ? above : below;
      double[] bounds = isAbove ? high : low;
      free &= ~fixed;
      for (; fixed != 0; fixed &= fixed - 1) {
        int i = Integer.numberOfTrailingZeros(fixed);
        deviations[(first + i) * n + j] = bounds[i];
      }
      double average = 0;
      double freeWeight = 0;
      for (int i = 0; i < count; i++) {
        average += weights[first + i] * deviations[(first + i) * n + j];
        freeWeight += weights[first + i] * ((free >> i) & 1);
      }
      shift = -average / freeWeight;
    }
  }

  private static int signBit(double value) {
    return (int) (Double.doubleToRawLongBits(value) >>> 63);
  }
}
