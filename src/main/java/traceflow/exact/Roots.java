package traceflow.exact;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.solvers.BrentSolver;

/** Root finding for functions of one variable. */
final class Roots {
  private static final double TOLERANCE = 1e-12;
  private static final int MAX_EVALUATIONS = 500;
  private static final int MAX_DOUBLINGS = 60;

  private Roots() {}

  /** Finds a root by Brent's method, between two points at which the function's signs differ. */
  static double between(double first, double second, DoubleUnaryOperator function) {
    return new BrentSolver(TOLERANCE, Double.MIN_NORMAL, 0)
        .solve(
            MAX_EVALUATIONS,
            function::applyAsDouble,
            Math.min(first, second),
            Math.max(first, second));
  }

  /**
   * Brackets a root by doubling a step from the start until the sign changes, and then finds it.
   * Empty if the sign never changes.
   */
  static OptionalDouble beyond(double start, double step, DoubleUnaryOperator function) {
    double sign = Math.signum(function.applyAsDouble(start));
    if (sign == 0) {
      return OptionalDouble.of(start);
    }
    double near = start;
    for (int doublings = 0; doublings < MAX_DOUBLINGS; doublings++) {
      double far = start + Math.scalb(step, doublings);
      if (sign * function.applyAsDouble(far) <= 0) {
        return OptionalDouble.of(between(near, far, function));
      }
      near = far;
    }
    return OptionalDouble.empty();
  }
}
