package traceflow.fluid.solubility;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Functions of the excess pressure, as piecewise cubics with continuous slopes. The slopes are
 * those of Fritsch and Butland (1984), so each cubic is strictly monotone between unequal values.
 */
final class PressureTable {
  final int columns;
  private final double[] nodes;

  /** By interval and column, the coefficients of the powers of the distance from its left end. */
  private final double[] cubics;

  /** Each row has an excess pressure, rising from 0, and then the value of each column. */
  PressureTable(List<double[]> rows) {
    columns = rows.get(0).length - 1;
    nodes = rows.stream().mapToDouble(row -> row[0]).toArray();
    cubics = new double[4 * columns * (nodes.length - 1)];
    double[] secants = new double[nodes.length - 1];
    for (int column = 0; column < columns; column++) {
      for (int k = 0; k < secants.length; k++) {
        secants[k] = (rows.get(k + 1)[column + 1] - rows.get(k)[column + 1]) / width(k);
      }
      for (int k = 0; k < secants.length; k++) {
        double left = slope(secants, k);
        double right = slope(secants, k + 1);
        int at = 4 * (k * columns + column);
        cubics[at] = rows.get(k)[column + 1];
        cubics[at + 1] = left;
        cubics[at + 2] = (3 * secants[k] - 2 * left - right) / width(k);
        cubics[at + 3] = (left + right - 2 * secants[k]) / (width(k) * width(k));
      }
    }
  }

  private double width(int interval) {
    return nodes[interval + 1] - nodes[interval];
  }

  private double slope(double[] secants, int node) {
    if (node == 0) {
      // The slope of a parabola through three nodes, which are close enough to keep its sign.
      return secants[0] + (secants[0] - secants[1]) * width(0) / (width(0) + width(1));
    }
    double before = secants[node - 1];
    if (node == secants.length) {
      return before;
    }
    double after = secants[node];
    double weight = (1 + width(node) / (width(node - 1) + width(node))) / 3;
    return before * after > 0 ? 1 / (weight / before + (1 - weight) / after) : 0;
  }

  /** The interval of an excess pressure that is not negative. It tries the guess first. */
  int interval(double excess, int guess) {
    if (excess >= nodes[guess] && excess < nodes[guess + 1]) {
      return guess;
    }
    int found = Arrays.binarySearch(nodes, excess);
    return Math.min(found >= 0 ? found : -found - 2, nodes.length - 2);
  }

  void evaluate(double excess, int interval, double[] values, double[] slopes) {
    double t = excess - nodes[interval];
    for (int column = 0, at = 4 * columns * interval; column < columns; column++, at += 4) {
      values[column] = value(at, t);
      slopes[column] = cubics[at + 1] + t * (2 * cubics[at + 2] + 3 * t * cubics[at + 3]);
    }
  }

  double valueAt(double excess, int column) {
    int interval = interval(excess, 0);
    return value(4 * (interval * columns + column), excess - nodes[interval]);
  }

  double[] valuesAt(double excess) {
    return IntStream.range(0, columns).mapToDouble(column -> valueAt(excess, column)).toArray();
  }

  private double value(int at, double t) {
    return cubics[at] + t * (cubics[at + 1] + t * (cubics[at + 2] + t * cubics[at + 3]));
  }
}
