package traceflow.flow.schedule;

import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.model.Field;

/** Integrates a field over time by adaptive Gauss quadrature, which never touches the two ends. */
final class TimeIntegral {
  private static final double TOLERANCE = 1e-13;

  /** Each halving gains a twentieth of a digit at a pole such as t^-0.85. */
  private static final int MAX_DEPTH = 600;

  /** Bounds the work on a formula that swings many times in a step. */
  private static final int MAX_HALVINGS = 2000;

  private static final double[] NODES = {-Math.sqrt(0.6), 0, Math.sqrt(0.6)};
  private static final double[] WEIGHTS = {5.0 / 18, 8.0 / 18, 5.0 / 18};

  private double size;
  private int halvings;

  double of(Field field, double[] point, double from, double to) {
    size = 0;
    halvings = 0;
    return refined(field, point, from, to, gauss(field, point, from, to), 0);
  }

  private double refined(
      Field field, double[] point, double from, double to, double whole, int depth) {
    double middle = (from + to) / 2;
    double early = gauss(field, point, from, middle);
    double late = gauss(field, point, middle, to);
    if (Math.abs(early + late - whole) <= TOLERANCE * size || ++halvings > MAX_HALVINGS) {
      return early + late;
    }
    if (depth > MAX_DEPTH) {
      throw new BadInputException(
          "%s has no finite integral near t = %s s; soften its pole"
              .formatted(field.origin(), Numbers.brief(from)));
    }
    return refined(field, point, from, middle, early, depth + 1)
        + refined(field, point, middle, to, late, depth + 1);
  }

  private double gauss(Field field, double[] point, double from, double to) {
    double sum = 0;
    for (int k = 0; k < NODES.length; k++) {
      double term =
          (to - from) * WEIGHTS[k] * field.at(point, (from + to + NODES[k] * (to - from)) / 2);
      size = Math.max(size, Math.abs(term));
      sum += term;
    }
    return sum;
  }
}
