package traceflow.well;

import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.Trajectory;
import traceflow.model.Well;

/**
 * The wells of an axisymmetric mesh. Only one on the axis has that symmetry. It is open to the
 * cells at the mesh's inner radius, and its well index is that of steady radial flow:
 *
 * <pre>
 * WI = 2 pi k_r L / (ln(r_0 / r_w) + skin)
 * </pre>
 *
 * where ln r_0 is the cell's mean of ln r.
 */
final class AxialWells {
  /** A radius is the mesh's inner one if it is that but for this fraction. */
  private static final double TOLERANCE = 1e-6;

  private AxialWells() {}

  /** Refuses a well that does not run along the axis, or along the inner radius in m. */
  static void require(Well well, Mesh mesh, double innerRadius) {
    Trajectory trajectory = well.trajectory();
    int z = mesh.axes().get(1);
    String cause = "";
    if (trajectory.path().isEmpty()) {
      cause = "lists cells";
    } else if (trajectory.path().stream()
        .mapToDouble(point -> point.coordinates()[0])
        .anyMatch(x -> x != 0 && Math.abs(x - innerRadius) > TOLERANCE * innerRadius)) {
      cause = "leaves the axis";
    } else if (mesh.dimension() == 2
        && trajectory.path().stream().mapToDouble(p -> p.coordinates()[z]).distinct().count() < 2) {
      cause = "has no length";
    }
    if (!cause.isEmpty()) {
      throw new BadInputException(
          "%s %s, but the mesh is axisymmetric; give it by %s, with x = 0%s"
              .formatted(
                  well.origin(),
                  cause,
                  mesh.dimension() == 1 ? "at" : "from and to",
                  innerRadius > 0 ? " or the inner radius, " + Numbers.brief(innerRadius) : ""));
    }
  }

  /** The leg, moved to the inner radius. */
  static Leg moved(Leg leg, double innerRadius) {
    double[] from = leg.from().clone();
    double[] to = leg.to().clone();
    from[0] = innerRadius;
    to[0] = innerRadius;
    return new Leg(leg.well(), leg.index(), leg.definition(), from, to);
  }

  /** The well index in m3 of a length in m; 0 in a cell that only touches the leg at a corner. */
  static double index(Leg leg, CellGeometry cell, double[] permeability, double length) {
    if (IntStream.range(0, cell.faceCount())
        .noneMatch(face -> cell.isOnPlane(face, leg.from()) && cell.isOnPlane(face, leg.to()))) {
      return 0;
    }
    Trajectory path = leg.definition().trajectory();
    return 2
        * Math.PI
        * permeability[0]
        * length
        / Peaceman.resistance(
            leg.definition().origin(),
            cell,
            cell.ring().equivalentRadius(),
            path.radius(),
            path.skin());
  }
}
