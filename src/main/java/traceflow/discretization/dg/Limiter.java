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

  /** The current cell's corner values and their bounds, as deviations from its average. */
  private final double[] unlimited;

  private final double[] low;
  private final double[] high;

  /** Collective. */
  Limiter(Subdomain domain, Elements elements, int n) {
    mesh = domain.mesh();
    this.elements = elements;
    this.n = n;
    unlimited = new double[elements.corners];
    low = new double[elements.corners];
    high = new double[elements.corners];
    vertices = new SharedVertices(domain, 2 * n);
    extremes = new double[2 * n * mesh.vertexCount()];
  }

  /** Collective. */
  void limit(double[] means, double[] deviations) {
    Arrays.fill(extremes, Double.NEGATIVE_INFINITY);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int i = 0; i < mesh.shape(cell).vertexCount(); i++) {
        for (int j = 0, at = 2 * n * mesh.vertex(cell, i); j < n; j++, at += 2) {
          extremes[at] = Math.max(extremes[at], means[cell * n + j]);
          extremes[at + 1] = Math.max(extremes[at + 1], -means[cell * n + j]);
        }
      }
    }
    vertices.maximize(extremes);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int j = 0; j < n; j++) {
        limit(cell, j, means[cell * n + j], deviations);
      }
    }
  }

  private void limit(int cell, int j, double mean, double[] deviations) {
    int count = mesh.shape(cell).vertexCount();
    int first = cell * elements.corners;
    boolean inBounds = true;
    for (int i = 0; i < count; i++) {
      int at = 2 * (n * mesh.vertex(cell, i) + j);
      unlimited[i] = deviations[(first + i) * n + j];
      high[i] = extremes[at] - mean;
      low[i] = -extremes[at + 1] - mean;
      inBounds &= low[i] <= unlimited[i] && unlimited[i] <= high[i];
    }
    if (inBounds) {
      return;
    }
    double shift = shift(first, count);
    for (int i = 0; i < count; i++) {
      deviations[(first + i) * n + j] = clamped(i, shift);
    }
  }

  private double clamped(int i, double shift) {
    double value = unlimited[i] + shift;
    return value < low[i] ? low[i] : value > high[i] ? high[i] : value;
  }

  private double meanDeviation(int first, int count, double shift) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += elements.basisMeans[first + i] * clamped(i, shift);
    }
    return sum;
  }

  /**
   * The least-squares solution adds one common shift to all corners, and then clamps them to their
   * bounds. The cell's mean deviation is a non-decreasing, piecewise linear function of that shift.
   * This brackets its zero between two breakpoints, and interpolates.
   */
  private double shift(int first, int count) {
    double below = Double.NEGATIVE_INFINITY;
    double above = Double.POSITIVE_INFINITY;
    double deficit = 0;
    double surplus = 0;
    for (int k = 0; k < 2 * count; k++) {
      double breakpoint =
          (k < count ? low[k] : high[k - count]) - unlimited[k < count ? k : k - count];
      if (below < breakpoint && breakpoint < above) {
        double meanDeviation = meanDeviation(first, count, breakpoint);
        if (meanDeviation == 0) {
          return breakpoint;
        } else if (meanDeviation < 0) {
          below = breakpoint;
          deficit = -meanDeviation;
        } else {
          above = breakpoint;
          surplus = meanDeviation;
        }
      }
    }
    // A side of the bracket can be missing only by rounding, when every corner is at a bound.
    return deficit == 0
        ? below
        : surplus == 0 ? above : below + (above - below) * deficit / (deficit + surplus);
  }
}
