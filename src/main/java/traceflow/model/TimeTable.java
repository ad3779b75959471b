package traceflow.model;

import java.util.Arrays;

/**
 * Values at increasing times. Before the first time and after the last, the nearest value holds.
 *
 * @param times in s
 */
public record TimeTable(double[] times, double[] values, Interpolation interpolation)
    implements Formula {
  /** How values between two times are found. */
  public enum Interpolation {
    /** The earlier value. */
    STEP,
    LINEAR
  }

  @Override
  public double at(double[] point, double time) {
    int next = firstAfter(time);
    if (interpolation == Interpolation.STEP || next == 0 || next == times.length) {
      return values[Math.max(0, next - 1)];
    }
    double fraction = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return values[next - 1] + fraction * (values[next] - values[next - 1]);
  }

  private int firstAfter(double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  @Override
  public double nextChange(double after, double until) {
    int next = firstAfter(after);
    return next < times.length && times[next] <= until ? times[next] : Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean dependsOnTime() {
    return true;
  }

  @Override
  public boolean dependsOnPlace() {
    return false;
  }
}
