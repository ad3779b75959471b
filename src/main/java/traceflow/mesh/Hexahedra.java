package traceflow.mesh;

/**
 * The geometry of a trilinear hexahedron, any of whose edges may be collapsed. Its corners are 24
 * coordinates, in the order of {@link CellShape#HEXAHEDRON}.
 */
public final class Hexahedra {
  private Hexahedra() {}

  /** A coordinate of the mean of the eight corners, which Eclipse takes as the cell's centre. */
  static double center(double[] corners, int axis) {
    return (sideCenter(corners, 4, axis) + sideCenter(corners, 5, axis)) / 2;
  }

  /** A coordinate of the mean of a side's four corners. */
  static double sideCenter(double[] corners, int side, int axis) {
    return ((at(corners, side, 0, axis) + at(corners, side, 2, axis))
            + (at(corners, side, 1, axis) + at(corners, side, 3, axis)))
        / 4;
  }

  /** Negative if the corners are in left-handed order. */
  public static double signedVolume(double[] corners) {
    double sum = 0;
    for (int side = 0; side < 6; side++) {
      for (int axis = 0; axis < 3; axis++) {
        int i = (axis + 1) % 3;
        int j = (axis + 2) % 3;
        double twiceArea =
            diagonal(corners, side, 0, i) * diagonal(corners, side, 1, j)
                - diagonal(corners, side, 0, j) * diagonal(corners, side, 1, i);
        sum += twiceArea * (sideCenter(corners, side, axis) - center(corners, axis));
      }
    }
    return sum / 6;
  }

  private static double diagonal(double[] corners, int side, int from, int axis) {
    return at(corners, side, from + 2, axis) - at(corners, side, from, axis);
  }

  private static double at(double[] corners, int side, int k, int axis) {
    return corners[3 * CellShape.HEXAHEDRON.faceVertex(side, k) + axis];
  }
}
