package traceflow.fracture;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.mesh.Axes;
import traceflow.mesh.Vectors;

/**
 * The lengths that make the cutting robust, in m. Every fracture is moved by one tiny vector in a
 * direction that no mesh has. It then lies on no face and passes through no vertex, so that both
 * cells at a face agree on where it crosses. It is also widened by more than that, so that it still
 * reaches whatever it touched.
 *
 * @param bounds the mesh's least x, y and z, and then its greatest
 */
record Tolerances(Axes axes, double[] bounds, double[] shift, double margin) {
  private static final double[] DIRECTION = {0.4816, 0.6473, 0.5908};

  /** The shift over the mesh's size. It is far above rounding, and far below any cell's width. */
  private static final double RELATIVE_SHIFT = 1e-9;

  private static final double LEAST_SHIFT_IN_ULPS = 1000;
  private static final double MARGIN_IN_SHIFTS = 20;

  /** A strip up to this many margins wide may be only an effect of the margin. */
  private static final double NEGLIGIBLE_IN_MARGINS = 30;

  static Tolerances of(Axes axes, double[] bounds) {
    double size = Vectors.length(Vectors.minus(Vectors.at(bounds, 1), Vectors.at(bounds, 0)));
    double length =
        Math.max(
            RELATIVE_SHIFT * size,
            LEAST_SHIFT_IN_ULPS
                * Math.ulp(Arrays.stream(bounds).map(Math::abs).max().orElseThrow()));
    double[] shift =
        IntStream.range(0, 3)
            .mapToDouble(axis -> axes.has(axis) ? length * DIRECTION[axis] : 0)
            .toArray();
    return new Tolerances(axes, bounds, shift, MARGIN_IN_SHIFTS * length);
  }

  boolean is2d() {
    return axes.count() == 2;
  }

  /** In 2D every edge is as long as the mesh is thick. */
  boolean isNegligibleEdge(double length) {
    return is2d() ? length < 0.5 : isNegligibleLength(length);
  }

  boolean isNegligibleLength(double length) {
    return length < NEGLIGIBLE_IN_MARGINS * margin;
  }

  boolean isNegligibleArea(double area, double diameter) {
    return area <= 0 || isNegligibleLength(area / (is2d() ? 1 : diameter));
  }

  /** The shift of a plane. That of one on the mesh's bounding box leads inward. */
  double[] shiftOf(Plane plane) {
    double toward = Math.signum(Vectors.dot(shift, plane.normal()));
    double[] farthest =
        IntStream.range(0, 3)
            .mapToDouble(axis -> bounds[toward * plane.normal()[axis] > 0 ? 3 + axis : axis])
            .toArray();
    return Vectors.times(toward * plane.distance(farthest) < margin ? -1 : 1, shift);
  }
}
