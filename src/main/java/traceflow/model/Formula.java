package traceflow.model;

/**
 * A function of position and time. Implementations are immutable, since ranks may be threads that
 * use the same instance; {@link CellValues} has the one exception.
 */
public interface Formula {
  /** The value at a point (x, y, z) in m and a time in s. */
  double at(double[] point, double time);

  boolean dependsOnTime();

  boolean dependsOnPlace();

  /**
   * The first time in (after, until] at which the value or its rate of change jumps, or infinity if
   * there is none.
   */
  default double nextChange(double after, double until) {
    return Double.POSITIVE_INFINITY;
  }

  /** The same value everywhere and always. */
  record Constant(double value) implements Formula {
    @Override
    public double at(double[] point, double time) {
      return value;
    }

    @Override
    public boolean dependsOnTime() {
      return false;
    }

    @Override
    public boolean dependsOnPlace() {
      return false;
    }
  }
}
