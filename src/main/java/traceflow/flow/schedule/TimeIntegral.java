package traceflow.flow.schedule;

import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.model.Field;

/**
 * Integrates a field over time by adaptive three-point Gauss quadrature. It never evaluates the
 * field at the interval's ends, where a rate may jump or be singular.
 */
final class TimeIntegral {
  private static final double TOLERANCE = 1e-13;

  /**
   * Deep enough for an integrable singularity such as t^-0.85, where each bisection gains only a
   * twentieth of a digit.
   */
  private static final int MAX_DEPTH = 600;

  /** Bounds the work on a formula that oscillates many times in a step. */
  private static final int MAX_HALVINGS = 2000;

  private static final double[] NODES = {-Math.sqrt(0.6), 0, Math.sqrt(0.6)};
  private static final double[] WEIGHTS = {5.0 / 18, 8.0 / 18, 5.0 / 18};

  private double largestTerm;
  private int halvings;

  double of(Field field, double[] point, double from, double to) {
    largestTerm = 0;
    halvings = 0;
    return refined(field, point, from, to, gauss(field, point, from, to), 0);
  }

  private double refined(
      Field field, double[] point, double from, double to, double whole, int depth) {
    double middle = (from + to) / 2;
    double firstHalf = gauss(field, point, from, middle);
    double secondHalf = gauss(field, point, middle, to);
    if (Math.abs(firstHalf + secondHalf - whole) <= TOLERANCE * largestTerm
        || ++halvings > MAX_HALVINGS) {
      return firstHalf + secondHalf;
    }
    if (depth > MAX_DEPTH) {
      throw new BadInputException(
          "%s has no finite integral near t = %s s; soften its pole"
              .formatted(field.origin(), Numbers.brief(from)));
    }
    return refined(field, point, from, middle, firstHalf, depth + 1)
        + refined(field, point, middle, to, secondHalf, depth + 1);
  }

  private double gauss(Field field, double[] point, double from, double to) {
    double sum = 0;
    for (int k = 0; k < NODES.length; k++) {
      double term =
          (to - from) * WEIGHTS[k] * field.at(point, (from + to + NODES[k] * (to - from)) / 2);
      largestTerm = Math.max(largestTerm, Math.abs(term));
      sum += term;
    }
    return sum;
  }
}
