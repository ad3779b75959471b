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

  default Formula times(double factor) {
    return new Scaled(this, factor);
  }

  /** A multiple of another formula. */
  record Scaled(Formula formula, double factor) implements Formula {
    @Override
    public double at(double[] point, double time) {
      return factor * formula.at(point, time);
    }

    @Override
    public boolean dependsOnTime() {
      return formula.dependsOnTime();
    }

    @Override
    public boolean dependsOnPlace() {
      return formula.dependsOnPlace();
    }

    @Override
    public double nextChange(double after, double until) {
      return formula.nextChange(after, until);
    }
  }

  /** The same value everywhere and always. */
  record Constant(double value) implements Formula {
    @Override
    public Formula times(double factor) {
      return new Constant(factor * value);
    }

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
