package traceflow.fracture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.Vectors;
import traceflow.model.Fracture;

/**
 * One flat polygon of a fracture. In 2D that is a line, drawn through the mesh's thickness of 1 m.
 */
final class FlatFracture {
  /**
   * A corner may lie this fraction of the polygon's size off its plane, for rounded coordinates.
   */
  private static final double FLATNESS = 1e-4;

  final Fracture fracture;
  final Fracture.Polygon definition;

  /** As the case gives them. */
  final Plane exactPlane;

  final double exactArea;

  /** Shifted and widened by the {@link Tolerances}. */
  final Plane plane;

  final Polygon polygon;

  private final double[] box = new double[6];

  private FlatFracture(
      Fracture fracture,
      Fracture.Polygon definition,
      Plane exactPlane,
      Polygon exact,
      Tolerances tolerances) {
    this.fracture = fracture;
    this.definition = definition;
    this.exactPlane = exactPlane;
    exactArea = exact.area();
    plane = exactPlane.movedBy(tolerances.shiftOf(exactPlane));
    polygon = exact.widened(tolerances.margin());
    for (int k = 0; k < polygon.size() && tolerances.is2d(); k++) {
      polygon.corners()[2 * k + 1] = exact.v(k);
    }
    double[] points = plane.points(polygon);
    for (int axis = 0; axis < 3; axis++) {
      box[axis] = points[axis];
      box[3 + axis] = points[axis];
      for (int at = axis; at < points.length; at += 3) {
        box[axis] = Math.min(box[axis], points[at] - tolerances.margin());
        box[3 + axis] = Math.max(box[3 + axis], points[at] + tolerances.margin());
      }
    }
  }

  /** Those of a polygon or a line with these points. It refuses one that has no proper shape. */
  static List<FlatFracture> of(
      Fracture fracture, Fracture.Polygon definition, List<double[]> given, Tolerances tolerances) {
    List<double[]> points = new ArrayList<>();
    for (double[] point : given) {
      double[] inMesh =
          IntStream.range(0, 3)
              .mapToDouble(
                  axis -> tolerances.axes().has(axis) ? point[axis] : tolerances.bounds()[axis])
              .toArray();
      if (points.isEmpty() || areApart(points.get(points.size() - 1), inMesh, tolerances)) {
        points.add(inMesh);
      }
    }
    if (!tolerances.is2d()
        && points.size() > 1
        && !areApart(points.get(0), points.get(points.size() - 1), tolerances)) {
      points.remove(points.size() - 1);
    }
    if (points.size() < tolerances.axes().count()) {
      throw new BadInputException(
          definition.origin()
              + (tolerances.is2d()
                  ? " has no length; give two different points"
                  : " needs three different points or more, since the mesh is 3D"));
    }
    return tolerances.is2d()
        ? IntStream.range(1, points.size())
            .mapToObj(k -> line(fracture, definition, points.get(k - 1), points.get(k), tolerances))
            .toList()
        : List.of(polygon(fracture, definition, points, tolerances));
  }

  private static boolean areApart(double[] first, double[] second, Tolerances tolerances) {
    return Vectors.length(Vectors.minus(first, second)) > tolerances.margin();
  }

  private static FlatFracture line(
      Fracture fracture,
      Fracture.Polygon definition,
      double[] from,
      double[] to,
      Tolerances tolerances) {
    double length = Vectors.length(Vectors.minus(to, from));
    double[] u = Vectors.unit(Vectors.minus(to, from));
    double[] v = Vectors.along(tolerances.axes().get(2));
    return new FlatFracture(
        fracture,
        definition,
        new Plane(from, u, v, Vectors.cross(u, v)),
        Polygon.of(0, -0.5, length, -0.5, length, 0.5, 0, 0.5),
        tolerances);
  }

  private static FlatFracture polygon(
      Fracture fracture,
      Fracture.Polygon definition,
      List<double[]> points,
      Tolerances tolerances) {
    double[] areaVector = areaVector(points);
    if (Vectors.length(areaVector) <= tolerances.margin() * size(points)) {
      throw new BadInputException(
          definition.origin() + " has no area; list its points in order around it");
    }
    if (warp(points) > FLATNESS * size(points)) {
      throw new BadInputException(
          "%s is not flat: a point lies %s m off its plane; mend that, or split it into triangles"
              .formatted(definition.origin(), Numbers.rounded(warp(points), 3)));
    }
    Plane plane = Plane.through(mean(points), Vectors.unit(areaVector));
    Polygon polygon = plane.project(points.stream().flatMapToDouble(Arrays::stream).toArray());
    if (polygon.isTangled()) {
      throw new BadInputException(
          definition.origin() + " has edges that cross; list its points in order around it");
    }
    return new FlatFracture(fracture, definition, plane, polygon, tolerances);
  }

  private static double[] mean(List<double[]> points) {
    return points.stream()
        .reduce(
            points.get(0),
            (sum, point) ->
                Vectors.plus(sum, 1.0 / points.size(), Vectors.minus(point, points.get(0))));
  }

  private static double[] areaVector(List<double[]> points) {
    double[] sum = new double[3];
    for (int k = 2; k < points.size(); k++) {
      sum =
          Vectors.plus(
              sum,
              0.5,
              Vectors.cross(
                  Vectors.minus(points.get(k - 1), points.get(0)),
                  Vectors.minus(points.get(k), points.get(0))));
    }
    return sum;
  }

  private static double size(List<double[]> points) {
    return points.stream()
        .mapToDouble(point -> Vectors.length(Vectors.minus(point, points.get(0))))
        .max()
        .orElseThrow();
  }

  /** The greatest distance of a polygon's corners from its mean plane, in m. */
  static double warp(List<double[]> points) {
    Plane plane = Plane.through(mean(points), Vectors.unit(areaVector(points)));
    return points.stream()
        .mapToDouble(point -> Math.abs(plane.distance(point)))
        .max()
        .orElseThrow();
  }

  /** Whether it may meet a box, which is its least x, y and z, and then its greatest. */
  boolean meets(double[] other, double margin) {
    double distance = 0;
    double reach = margin;
    for (int axis = 0; axis < 3; axis++) {
      if (box[axis] > other[3 + axis] || box[3 + axis] < other[axis]) {
        return false;
      }
      distance +=
          plane.normal()[axis] * ((other[axis] + other[3 + axis]) / 2 - plane.origin()[axis]);
      reach += Math.abs(plane.normal()[axis]) * (other[3 + axis] - other[axis]) / 2;
    }
    return Math.abs(distance) <= reach;
  }

  /** Whether the straight line between two points passes through it. */
  boolean parts(double[] from, double[] to) {
    double first = plane.distance(from);
    double last = plane.distance(to);
    return (first > 0) != (last > 0)
        && polygon.contains(
            plane.coordinates(Vectors.plus(from, first / (first - last), Vectors.minus(to, from))));
  }
}
