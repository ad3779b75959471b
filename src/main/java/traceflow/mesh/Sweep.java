package traceflow.mesh;

import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/**
 * How a 1D or 2D mesh, the <em>section</em>, makes a body: it is extruded, or revolved about the
 * axis x = 0. By Pappus's theorem a volume or an area is that of the section times the path of its
 * centroid.
 *
 * @param thickness in m. It is the height of the rings of a 1D mesh that is revolved
 * @param origin the file, line and key, for messages
 */
public record Sweep(boolean isAxisymmetric, double thickness, String origin) {
  /** It leaves all volumes and areas as they are. */
  public static final Sweep UNIT = new Sweep(false, 1, "");

  public boolean isUnit() {
    return !isAxisymmetric && thickness == 1;
  }

  /** The factor on a volume or an area of the section whose centroid has this x. */
  public double factor(double x) {
    return isAxisymmetric ? 2 * Math.PI * x * thickness : thickness;
  }

  /**
   * Whether a face lies on the axis but for rounding, from the x of its centroid and its cell's.
   */
  boolean isOnAxis(double face, double cell) {
    return isAxisymmetric && face <= CellGeometry.BOUNDARY_TOLERANCE * cell;
  }

  /** An error message if a mesh with these axes cannot be swept so. */
  public Optional<String> misfit(Axes axes) {
    String cause = "";
    if (!isUnit() && axes.count() == 3) {
      cause = "is for 1D and 2D meshes, but this one is 3D; leave it out";
    } else if (isAxisymmetric && !axes.has(0)) {
      cause = "takes x as the radius, but the mesh spans " + axes.name() + "; draw it along x";
    } else if (isAxisymmetric && axes.count() == 2 && thickness != 1) {
      cause = "revolves this 2D mesh fully, so that it has no thickness; leave mesh.thickness out";
    }
    return cause.isEmpty() ? Optional.empty() : Optional.of(origin + " " + cause);
  }

  /** Refuses a mesh that would be revolved through itself. Collective. */
  public void requireFit(Communicator comm, Mesh mesh) {
    if (!isAxisymmetric) {
      return;
    }
    CellGeometry cell = CellGeometry.ofSection(mesh);
    double least = 0;
    for (int k = 0; k < mesh.cellCount(); k++) {
      if (cell.load(k).min(0) < -CellGeometry.BOUNDARY_TOLERANCE * cell.max(0)) {
        least = Math.min(least, cell.min(0));
      }
    }
    least = comm.min(least);
    if (least < 0) {
      throw new BadInputException(
              "%s takes x as the radius, but the mesh reaches x = %s m; keep it to x >= 0"
                  .formatted(origin, Numbers.brief(least)))
          .onAllRanks();
    }
  }
}
