package traceflow.mesh;

/** The quadrilateral faces of a loaded cell, as bilinear surfaces. */
final class WarpedFaces {
  private final CellGeometry cell;

  WarpedFaces(CellGeometry cell) {
    this.cell = cell;
  }

  /**
   * The height of a warped quadrilateral face above its mean plane, at the projection of a point,
   * times the face's area; 0 for other faces. The face is the bilinear surface m + u a + v b + u v
   * w, for u and v between -1 and 1.
   */
  double bulge(int face, double[] position) {
    double u = 0;
    double v = 0;
    double height = warp(face);
    // Newton's method for the (u, v) of the projection; each step uses Cramer's rule.
    for (int count = 0; count < 4 && height != 0; count++) {
      double byU = 0;
      double byV = 0;
      double jacobian = 0;
      for (int axis = 0; axis < 3; axis++) {
        for (int turn = 1; turn < 3; turn++) {
          int i = (axis + turn) % 3;
          int j = (axis + 3 - turn) % 3;
          double weight = (3 - 2 * turn) * cell.areaVector(face, axis);
          double alongU =
              bilinearCoefficient(face, i, -1, 1, 1) + v * bilinearCoefficient(face, i, 1, -1, 1);
          double alongV =
              bilinearCoefficient(face, j, -1, -1, 1) + u * bilinearCoefficient(face, j, 1, -1, 1);
          byU += weight * (position[i] - onFace(face, i, u, v)) * alongV;
          byV += weight * alongU * (position[j] - onFace(face, j, u, v));
          jacobian += weight * alongU * alongV;
        }
      }
      u = Math.max(-1, Math.min(1, u + byU / jacobian));
      v = Math.max(-1, Math.min(1, v + byV / jacobian));
    }
    return u * v * height;
  }

  /** The bulge at the face's first corner, which is the largest in magnitude on the face. */
  double warp(int face) {
    double height = 0;
    for (int axis = 0; axis < 3 && cell.shape().faceVertexCount(face) == 4; axis++) {
      height += cell.areaVector(face, axis) * bilinearCoefficient(face, axis, 1, -1, 1);
    }
    return height;
  }

  private double onFace(int face, int axis, double u, double v) {
    return bilinearCoefficient(face, axis, 1, 1, 1)
        + u * bilinearCoefficient(face, axis, -1, 1, 1)
        + v * bilinearCoefficient(face, axis, -1, -1, 1)
        + u * v * bilinearCoefficient(face, axis, 1, -1, 1);
  }

  /**
   * One of the coefficients m, a, b and w of the bilinear surface: the mean of the four corners
   * with signs. The arguments are the signs of the first three corners, and the fourth has their
   * product.
   */
  private double bilinearCoefficient(int face, int axis, int first, int second, int third) {
    return (first * cell.corner(cell.shape().faceVertex(face, 0), axis)
            + second * cell.corner(cell.shape().faceVertex(face, 1), axis)
            + third * cell.corner(cell.shape().faceVertex(face, 2), axis)
            + first * second * third * cell.corner(cell.shape().faceVertex(face, 3), axis))
        / 4;
  }
}
