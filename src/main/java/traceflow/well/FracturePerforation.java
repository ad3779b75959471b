package traceflow.well;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.fracture.Plane;
import traceflow.fracture.Region;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FractureSegment;
import traceflow.mesh.Vectors;
import traceflow.model.Trajectory;

/**
 * Where a leg of a well meets a fracture segment of permeability k and aperture w. If it pierces
 * the segment, the flow is radial (Xu and others 2019, equation 20):
 *
 * <pre>
 * WI = 2 pi k w / (ln(r_0 / r_w) + skin),      r_0 = 0.14 sqrt(L^2 + H^2)
 * </pre>
 *
 * for a segment of L by H. If it runs within its radius of the segment's plane for a length l, the
 * flow is linear, from a mean distance d on both sides: WI = 2 k w l / d.
 *
 * @param position the fraction of the leg's length at which they meet
 * @param wellIndex in m3
 */
record FracturePerforation(double position, double wellIndex) {
  static Optional<FracturePerforation> of(Leg leg, CellGeometry cell, FractureSegment segment) {
    Axes axes = cell.axes();
    double[] from = leg.from().clone();
    double[] to = leg.to().clone();
    if (axes.count() == 2) {
      // A well that is given as a point runs through the mesh's thickness of 1 m.
      int across = axes.get(2);
      from[across] = segment.centroid()[across];
      to[across] = from[across];
      double half = Arrays.equals(from, to) ? 0.5 : 0;
      from[across] -= half;
      to[across] += half;
    }
    Plane plane = Plane.through(segment.centroid(), segment.normal());
    Region region = new Region(segment.parts().stream().map(plane::project).toList());
    Trajectory well = leg.definition().trajectory();
    double conductivity = segment.permeability() * segment.aperture();
    double first = plane.distance(from);
    double last = plane.distance(to);
    if (Math.max(Math.abs(first), Math.abs(last)) <= well.radius()) {
      return along(region, plane.coordinates(from), plane.coordinates(to), conductivity);
    }
    double position = first / (first - last);
    // A well that ends at the fracture reaches it with its radius.
    double reach = well.radius() / Math.abs(first - last);
    if (!(position >= (leg.index() == 0 ? -reach : 0)
            && position < (leg.index() == well.path().size() - 2 ? 1 + reach : 1))
        || !region.contains(
            plane.coordinates(Vectors.plus(from, position, Vectors.minus(to, from))))) {
      return Optional.empty();
    }
    double resistance =
        Peaceman.resistance(
            leg.definition().origin(), cell, equivalentRadius(region), well.radius(), well.skin());
    return Optional.of(new FracturePerforation(position, 2 * Math.PI * conductivity / resistance));
  }

  /** For a rectangle, 12 times the mean squared distance from the centroid is L^2 + H^2. */
  private static double equivalentRadius(Region region) {
    return 0.14 * Math.sqrt(12 * region.meanSquaredRadius());
  }

  private static Optional<FracturePerforation> along(
      Region region, double[] from, double[] to, double conductivity) {
    List<double[]> spans =
        region.parts().stream().flatMap(part -> part.spans(from, to).stream()).toList();
    double fraction = spans.stream().mapToDouble(span -> span[1] - span[0]).sum();
    double[] direction = {to[0] - from[0], to[1] - from[1]};
    double length = fraction * Math.hypot(direction[0], direction[1]);
    return length > 0
        ? Optional.of(
            new FracturePerforation(
                (spans.get(0)[0] + spans.get(0)[1]) / 2,
                2 * conductivity * length / region.meanDistance(from, direction)))
        : Optional.empty();
  }
}
