package traceflow.mesh;

import java.util.Arrays;

/** Arithmetic on vectors of three components, for the set-up. Each result is a new array. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  public static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  /** a + factor b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    return new double[] {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
  }

  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  public static double[] times(double factor, double[] a) {
    return new double[] {factor * a[0], factor * a[1], factor * a[2]};
  }

  public static double length(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  public static double[] unit(double[] a) {
    return times(1 / length(a), a);
  }

  /** The unit vector along x, y or z. */
  public static double[] along(int axis) {
    double[] vector = new double[3];
    vector[axis] = 1;
    return vector;
  }

  /** The k-th point of a list that has x, y and z of each in turn. */
  public static double[] at(double[] points, int k) {
    return Arrays.copyOfRange(points, 3 * k, 3 * k + 3);
  }
}
