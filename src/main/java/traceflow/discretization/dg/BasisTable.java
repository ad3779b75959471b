package traceflow.discretization.dg;

import java.util.Arrays;
import java.util.stream.Stream;
import traceflow.mesh.NodalRule;

/** A {@link NodalRule} as two row-major matrices. */
final class BasisTable {
  final int points;
  final int nodes;

  /** The basis functions by point and node. It turns nodal values into values at the points. */
  final double[] interpolation;

  /**
   * The basis functions times the weights, by node and point. It turns values at the points into
   * the averages of their products with the basis functions.
   */
  final double[] integration;

  BasisTable(NodalRule rule) {
    points = rule.count();
    nodes = rule.values()[0].length;
    interpolation = Stream.of(rule.values()).flatMapToDouble(Arrays::stream).toArray();
    integration = new double[interpolation.length];
    Arrays.setAll(
        integration, k -> rule.weights()[k % points] * rule.values()[k % points][k / points]);
  }
}
