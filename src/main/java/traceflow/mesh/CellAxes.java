package traceflow.mesh;

import traceflow.failure.BadInputException;

/**
 * A cell's own axes: two along its bedding, and one across it. In a corner-point grid they follow
 * i, j and k. In any other mesh the bedding is the pair of opposite faces that is nearest to level,
 * or a prism's triangles, and each axis takes the name of the global one nearest to it.
 */
public final class CellAxes {
  /** By global axis: the unit vector of the cell's axis of that name. The one for z points down. */
  private final double[][] units = new double[3][3];

  private final CellGeometry cell;

  /** They are those of the cell that the geometry has at the time of {@link #update}. */
  public CellAxes(CellGeometry cell) {
    this.cell = cell;
  }

  /** Refuses a feature for a cell that has no opposite faces. */
  public void require(String feature) {
    boolean isLayered =
        cell.shape() instanceof CellShape shape
            && (shape == CellShape.PRISM || shape.faceCount() == 2 * shape.dimension());
    if (!isLayered && !cell.isCornerPoint()) {
      throw new BadInputException(
          "%s needs hexahedra, prisms or quadrilaterals, but the cell at %s is none; mesh the layers with those"
              .formatted(feature, CellGeometry.describe(cell.centroid())));
    }
  }

  public CellAxes update() {
    for (int at = 0; at < 9; at++) {
      units[at / 3][at % 3] = at % 4 == 0 ? 1 : 0;
    }
    int dimension = cell.axes().count();
    if (cell.isCornerPoint()) {
      setCornerPointAxes();
    } else if (dimension > 1) {
      setNearestAxes(cell.axes().get(0), cell.axes().get(dimension - 1));
    }
    for (int axis = 0; axis < 3; axis++) {
      scale(units[axis], (units[axis][axis] < 0) == (axis == 2) ? 1 : -1);
    }
    return this;
  }

  private void setCornerPointAxes() {
    for (int at = 0; at < 6; at++) {
      units[at / 3][at % 3] =
          cell.sideCenter(at / 3 * 2 + 1, at % 3) - cell.sideCenter(at / 3 * 2, at % 3);
    }
    cross(units[0], units[1], units[2]);
    completeAxes(0, 2);
  }

  private void setNearestAxes(int first, int last) {
    boolean isPrism = cell.shape() == CellShape.PRISM;
    int bedding = isPrism ? 3 : nearestPair(last, -1);
    int along = isPrism ? -1 : nearestPair(first, bedding);
    for (int axis = 0; axis < 3; axis++) {
      units[last][axis] = cell.sectionVector(bedding + 1, axis) - cell.sectionVector(bedding, axis);
      if (along >= 0) {
        units[first][axis] = cell.toFace(along + 1, axis) - cell.toFace(along, axis);
      }
    }
    completeAxes(first, last);
  }

  /** The first of the two opposite faces whose normals are nearest to an axis, but for one pair. */
  private int nearestPair(int axis, int excluded) {
    int nearest = 0;
    double greatest = -1;
    for (int face = 0; face < cell.faceCount(); face += 2) {
      double cosine =
          Math.abs(cell.sectionVector(face + 1, axis) - cell.sectionVector(face, axis))
              / (sectionArea(face) + sectionArea(face + 1));
      if (face != excluded && cosine > greatest) {
        nearest = face;
        greatest = cosine;
      }
    }
    return nearest;
  }

  private double sectionArea(int face) {
    double squared = 0;
    for (int axis = 0; axis < 3; axis++) {
      squared += cell.sectionVector(face, axis) * cell.sectionVector(face, axis);
    }
    return Math.sqrt(squared);
  }

  /** Makes the axes orthonormal, from the normal of the bedding and a direction near the first. */
  private void completeAxes(int first, int last) {
    double[] middle = units[3 - first - last];
    normalize(units[last]);
    cross(units[last], units[first], middle);
    normalize(middle);
    cross(middle, units[last], units[first]);
  }

  /**
   * The side of the cell that a face lies on: 0 and 1 toward lower and higher i or x, 2 and 3 the
   * same for j or y, 4 the top and 5 the bottom.
   */
  public int side(int face) {
    if (cell.isCornerPoint()) {
      return cell.shape().side(face);
    }
    int side = 0;
    double greatest = -1;
    for (int axis = 0; axis < 3; axis++) {
      double outward = 0;
      for (int k = 0; k < 3; k++) {
        outward += cell.sectionVector(face, k) * units[axis][k];
      }
      if (Math.abs(outward) > greatest) {
        side = 2 * axis + (outward > 0 ? 1 : 0);
        greatest = Math.abs(outward);
      }
    }
    return side;
  }

  /** Writes a 3 x 3 tensor that is given along these axes in the global ones. */
  public void toGlobal(double[] own, double[] global) {
    for (int at = 0; at < 9; at++) {
      global[at] = 0;
      for (int k = 0; k < 9; k++) {
        global[at] += units[k / 3][at / 3] * own[k] * units[k % 3][at % 3];
      }
    }
  }

  /**
   * The cell's length along an axis, in m, as Eclipse's DX, DY and DZ: between the centres of two
   * sides, seen from above for x and y, and in depth for z. Along the last axis that the mesh lacks
   * it is the thickness, and along any other 1.
   */
  public double width(int axis) {
    double[] between = new double[3];
    for (int k = 0; k < 3 && cell.isCornerPoint(); k++) {
      between[k] = cell.sideCenter(2 * axis + 1, k) - cell.sideCenter(2 * axis, k);
    }
    for (int face = 0; face < cell.faceCount() && !cell.isCornerPoint(); face++) {
      for (int k = 0; k < 3 && side(face) / 2 == axis; k++) {
        between[k] += (side(face) % 2 == 0 ? -1 : 1) * cell.toFace(face, k);
      }
    }
    return !cell.axes().has(axis)
        ? (axis == cell.axes().get(2) ? cell.sweep().thickness() : 1)
        : axis == 2 ? Math.abs(between[2]) : Math.hypot(between[0], between[1]);
  }

  private static void cross(double[] a, double[] b, double[] product) {
    for (int axis = 0; axis < 3; axis++) {
      product[axis] = a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
    }
  }

  private static void normalize(double[] vector) {
    double length =
        Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    for (int axis = 0; axis < 3; axis++) {
      vector[axis] /= length;
    }
  }

  private static void scale(double[] vector, double factor) {
    for (int axis = 0; axis < 3; axis++) {
      vector[axis] *= factor;
    }
  }
}
