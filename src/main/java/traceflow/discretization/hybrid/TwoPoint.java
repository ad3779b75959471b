package traceflow.discretization.hybrid;

import traceflow.mesh.CellGeometry;

/**
 * The two-point flux approximation (TPFA). N is a face's area vector, R leads from the cell's
 * centroid to the face's, and D is the diffusion tensor.
 */
public final class TwoPoint {
  /** D N counts as parallel to R within this angle, which allows for rounding. */
  private static final double ANGLE_TOLERANCE = 1e-10;

  private TwoPoint() {}

  /**
   * The half-transmissibility t = N . D N / N . R of a cell's face. Nothing crosses a face on the
   * axis of symmetry; a t of the others' size ties its trace to the cell.
   */
  public static double halfTransmissibility(CellGeometry cell, double[] tensor, int face) {
    if (cell.isOnAxis(face)) {
      return tensor[0] * cell.volume() / (cell.centroid()[0] * cell.centroid()[0]);
    }
    double along = 0;
    for (int axis = 0; axis < 3; axis++) {
      along += cell.areaVector(face, axis) * cell.flux(face, tensor, 3 * axis);
    }
    return along / cell.sideDistance(face);
  }

  /** Whether D N = t R on every face, so that the flux is exact for a linear potential. */
  public static boolean isOrthogonal(CellGeometry cell, double[] tensor) {
    if (cell.sweep().isAxisymmetric()) {
      return isUprightRing(cell, tensor);
    }
    for (int face = 0; face < cell.faceCount(); face++) {
      double t = halfTransmissibility(cell, tensor, face);
      double size = 0;
      double deviation = 0;
      for (int axis = 0; axis < 3; axis++) {
        if (cell.axes().has(axis)) {
          double conormal = cell.flux(face, tensor, 3 * axis);
          size += Math.abs(conormal);
          deviation += Math.abs(conormal - t * cell.toFace(face, axis));
        }
      }
      if (!(deviation <= ANGLE_TOLERANCE * size)) {
        return false;
      }
    }
    return true;
  }

  /** Whether D and each face's N and R lie along the radius or along the axis of symmetry. */
  private static boolean isUprightRing(CellGeometry cell, double[] tensor) {
    int z = cell.axes().get(1);
    boolean isUpright = Math.abs(tensor[z]) <= ANGLE_TOLERANCE * Math.min(tensor[0], tensor[4 * z]);
    for (int face = 0; face < cell.faceCount(); face++) {
      int along = Math.abs(cell.areaVector(face, z)) > Math.abs(cell.areaVector(face, 0)) ? z : 0;
      isUpright &=
          Math.abs(cell.areaVector(face, z - along)) <= ANGLE_TOLERANCE * cell.area(face)
              && Math.abs(cell.toFace(face, z - along))
                  <= ANGLE_TOLERANCE * (cell.max(z - along) - cell.min(z - along));
    }
    return isUpright;
  }

  /** The {@link FluxOperator} b = diag(t). */
  static void matrix(
      CellGeometry cell,
      double[] tensor,
      double[] out,
      int offset,
      int rowStride,
      int columnStride) {
    for (int e = 0; e < cell.faceCount(); e++) {
      for (int f = 0; f < cell.faceCount(); f++) {
        out[offset + e * rowStride + f * columnStride] =
            e == f ? halfTransmissibility(cell, tensor, e) : 0;
      }
    }
  }
}
