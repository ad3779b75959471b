package traceflow.fracture;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import traceflow.mesh.Vectors;

/** A plane with orthonormal coordinates u and v, which are right-handed with its normal. */
public record Plane(double[] origin, double[] u, double[] v, double[] normal) {
  /** {@code normal} is a unit vector. */
  public static Plane through(double[] origin, double[] normal) {
    int least =
        IntStream.range(0, 3)
            .boxed()
            .min(Comparator.comparingDouble(axis -> Math.abs(normal[axis])))
            .orElseThrow();
    double[] u = Vectors.unit(Vectors.cross(Vectors.along(least), normal));
    return new Plane(origin, u, Vectors.cross(normal, u), normal);
  }

  Plane movedBy(double[] shift) {
    return new Plane(Vectors.plus(origin, 1, shift), u, v, normal);
  }

  /** It is positive on the normal's side. */
  public double distance(double[] point) {
    return Vectors.dot(normal, Vectors.minus(point, origin));
  }

  /** u and v of a point's projection. */
  public double[] coordinates(double[] point) {
    return components(Vectors.minus(point, origin));
  }

  double[] components(double[] vector) {
    return new double[] {Vectors.dot(u, vector), Vectors.dot(v, vector)};
  }

  double[] vector(double[] components) {
    return Vectors.plus(Vectors.times(components[0], u), components[1], v);
  }

  double[] point(double[] coordinates) {
    return Vectors.plus(origin, 1, vector(coordinates));
  }

  /** A polygon's corners in space, with x, y and z of each in turn. */
  double[] points(Polygon polygon) {
    return IntStream.range(0, polygon.size())
        .mapToObj(k -> point(polygon.corner(k)))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** The inverse of {@link #points}. */
  public Polygon project(double[] points) {
    return Polygon.of(
        IntStream.range(0, points.length / 3)
            .mapToObj(k -> coordinates(Vectors.at(points, k)))
            .flatMapToDouble(Arrays::stream)
            .toArray());
  }
}
