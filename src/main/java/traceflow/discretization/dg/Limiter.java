package traceflow.discretization.dg;

import java.util.Arrays;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.partition.SharedVertices;
import traceflow.partition.Subdomain;

/**
 * The slope limiter of Chavent and Jaffre (1986). A cell keeps its mean, and its corners move as
 * little as they can, by least squares, to lie within the means of the cells around each.
 */
final class Limiter {
  private final Mesh mesh;
  private final Elements elements;
  private final int n;
  private final SharedVertices vertices;

  /** By vertex and field: the greatest mean around it, and minus the least. */
  private final double[] extremes;

  /** By corner, as deviations from the cell's mean. */
  private final double[] wanted = new double[CellShape.MAX_VERTICES];

  private final double[] low = new double[CellShape.MAX_VERTICES];
  private final double[] high = new double[CellShape.MAX_VERTICES];

  /** Collective. */
  Limiter(Subdomain domain, Elements elements, int n) {
    mesh = domain.mesh();
    this.elements = elements;
    this.n = n;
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
    boolean fits = true;
    for (int i = 0; i < count; i++) {
      int at = 2 * (n * mesh.vertex(cell, i) + j);
      wanted[i] = deviations[(first + i) * n + j];
      high[i] = extremes[at] - mean;
      low[i] = -extremes[at + 1] - mean;
      fits &= low[i] <= wanted[i] && wanted[i] <= high[i];
    }
    if (fits) {
      return;
    }
    double shift = shift(first, count);
    for (int i = 0; i < count; i++) {
      deviations[(first + i) * n + j] = within(i, shift);
    }
  }

  private double within(int i, double shift) {
    double value = wanted[i] + shift;
    return value < low[i] ? low[i] : value > high[i] ? high[i] : value;
  }

  private double excess(int first, int count, double shift) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += elements.shares[first + i] * within(i, shift);
    }
    return sum;
  }

  /**
   * The least squares move all free corners by one shift. The mean is a rising broken line in it,
   * whose zero lies between two of its kinks.
   */
  private double shift(int first, int count) {
    double below = Double.NEGATIVE_INFINITY;
    double above = Double.POSITIVE_INFINITY;
    double lack = 0;
    double surplus = 0;
    for (int k = 0; k < 2 * count; k++) {
      double kink = (k < count ? low[k] : high[k - count]) - wanted[k < count ? k : k - count];
      if (below < kink && kink < above) {
        double excess = excess(first, count, kink);
        if (excess == 0) {
          return kink;
        } else if (excess < 0) {
          below = kink;
          lack = -excess;
        } else {
          above = kink;
          surplus = excess;
        }
      }
    }
    // An end that is missing is rounding error, with every corner at a bound.
    return lack == 0
        ? below
        : surplus == 0 ? above : below + (above - below) * lack / (lack + surplus);
  }
}
