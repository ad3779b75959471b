package traceflow.fracture;

import java.util.List;

/** Polygons in one plane that do not overlap, and of which at least one has an area. */
public record Region(List<Polygon> parts) {
  public boolean contains(double[] point) {
    return parts.stream().anyMatch(part -> part.contains(point));
  }

  /** The mean distance of its points from the line through a point. */
  public double meanDistance(double[] point, double[] direction) {
    double length = Math.hypot(direction[0], direction[1]);
    double sum = 0;
    for (int side = -1; side <= 1; side += 2) {
      double a = side * direction[1] / length;
      double b = -side * direction[0] / length;
      for (Polygon part : parts) {
        double[] moments =
            part.clip(a, b, -a * point[0] - b * point[1], Polygon.INNER).moments(point);
        sum += a * moments[1] + b * moments[2];
      }
    }
    return sum / area();
  }

  /** The mean squared distance of its points from the origin. */
  public double meanSquaredRadius() {
    return parts.stream().mapToDouble(part -> part.moments(new double[2])[3]).sum() / area();
  }

  private double area() {
    return parts.stream().mapToDouble(Polygon::area).sum();
  }
}
