package traceflow.mesh;

/**
 * The logarithm of the radius r in the cell that an axisymmetric {@link CellGeometry} has. Steady
 * radial flow has a potential that is linear in ln r, so fluxes that use it are exact for that flow
 * however strongly the mesh is graded. Means are over the revolved cell or face.
 */
public final class Ring {
  private final CellGeometry cell;

  /** By face and for the cell: the mean of ln(r / r_c), where r_c is the x of its centroid. */
  private final double[] faceMeans;

  private double cellMean;
  private boolean isKnown;

  Ring(CellGeometry cell, int mostFaces) {
    this.cell = cell;
    faceMeans = new double[mostFaces];
  }

  void forget() {
    isKnown = false;
  }

  /** The radius whose logarithm is the cell's mean of ln r, in m. */
  public double equivalentRadius() {
    compute();
    return cell.centroid()[0] * Math.exp(cellMean);
  }

  /** Whether a face lies at the cell's least radius all along. */
  public boolean isInnermost(int face) {
    return radius(face) - cell.min(0) <= -CellGeometry.BOUNDARY_TOLERANCE * cell.toFace(face, 0);
  }

  /** A face's mean of ln r, less the cell's. It is taken as 0 for a face on the axis. */
  public double logToFace(int face) {
    compute();
    return cell.isOnAxis(face) ? 0 : faceMeans[face] - cellMean;
  }

  /** The outward flux of the gradient of ln r times a tensor, 3 x 3, off the axis. */
  public double logFlux(int face, double[] tensor) {
    double flux = 0;
    for (int axis = 0; axis < 3; axis++) {
      flux += cell.areaVector(face, axis) * tensor[3 * axis] / radius(face);
    }
    return flux;
  }

  /**
   * As {@link CellGeometry#normalDistance}, with the radial distance as r ln(r / r_cell). A face on
   * the axis, and a sliver's face for which that is not positive, keep the plain distance.
   */
  double normalDistance(int face) {
    double plain = cell.normalDistance(face);
    double logarithmic =
        plain + cell.areaVector(face, 0) * (radius(face) * logToFace(face) - cell.toFace(face, 0));
    return logarithmic > 0 ? logarithmic : plain;
  }

  private double radius(int face) {
    return cell.centroid()[0] + cell.toFace(face, 0);
  }

  /**
   * With x = (r, z - z_c), the divergence of x r ln r in a section of d dimensions is (d + 1) r ln
   * r + r. Along a face x . n is constant, so the cell's mean follows from those of its faces.
   */
  private void compute() {
    if (isKnown) {
      return;
    }
    double center = cell.centroid()[0];
    double sum = 0;
    for (int face = 0; face < cell.faceCount(); face++) {
      if (!cell.isOnAxis(face)) {
        double end = cell.corner(cell.shape().faceVertex(face, 0), 0);
        faceMeans[face] =
            Math.log1p(cell.toFace(face, 0) / center) + meanLog(Math.abs(end / radius(face) - 1));
        sum += (cell.normalDistance(face) + cell.areaVector(face, 0) * center) * faceMeans[face];
      }
    }
    cellMean = (sum / cell.volume() - 1) / (cell.axes().count() + 1);
    isKnown = true;
  }

  /** The mean of (1 + u) ln(1 + u) for u between -a and a, where a is at most 1. */
  private static double meanLog(double a) {
    double inner = a < 1 ? (1 - a) * (1 - a) * Math.log1p(-a) : 0;
    return a == 0 ? 0 : ((1 + a) * (1 + a) * Math.log1p(a) - inner) / (4 * a) - 0.5;
  }
}
