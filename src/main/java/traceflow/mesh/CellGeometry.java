package traceflow.mesh;

import java.util.Arrays;
import traceflow.failure.Numbers;

/**
 * The geometry of one cell at a time; {@link #load} moves to another without allocating. A mesh of
 * fewer than three dimensions is 1 m across in the missing ones.
 */
public final class CellGeometry {
  /** The share of a cell's height within which a point lies on its border. */
  private static final double BORDER = 1e-7;

  private final Mesh mesh;
  private final double[] corners = new double[3 * CellShape.MAX_VERTICES];
  private final double[] center = new double[3];
  private final double[] normals = new double[3 * CellShape.MAX_FACES];
  private final double[] faceCenters = new double[3 * CellShape.MAX_FACES];
  private final int[] ring = new int[4];
  private final double[] point = new double[3];
  private CellShape shape = CellShape.SEGMENT;
  private double signedVolume;
  private long origin;

  public CellGeometry(Mesh mesh) {
    this.mesh = mesh;
  }

  public CellGeometry load(int cell) {
    shape = mesh.shape(cell);
    origin = mesh.origin(cell);
    int count = shape.vertexCount();
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k < count; k++) {
        corners[3 * k + axis] = mesh.coordinate(mesh.vertex(cell, k), axis);
        sum += corners[3 * k + axis];
      }
      center[axis] = sum / count;
    }
    for (int face = 0; face < shape.faceCount(); face++) {
      findNormal(face);
      findFaceCenter(face, mesh.faceCorners(cell, face, ring));
    }
    sumCones();
    for (int k = 0; k < 3 * shape.faceCount() && signedVolume < 0; k++) {
      normals[k] = -normals[k];
    }
    return this;
  }

  /** The integral of the unit normal, which only the face's edges decide. */
  private void findNormal(int face) {
    int count = shape.faceVertexCount(face);
    int a = shape.faceVertex(face, 0);
    if (count > 2) {
      cross(
          a,
          shape.faceVertex(face, 2),
          shape.faceVertex(face, 1),
          count == 3 ? a : shape.faceVertex(face, 3));
    } else {
      int b = shape.faceVertex(face, count - 1);
      Axes axes = mesh.axes();
      point[axes.get(0)] =
          2 * (count == 1 ? 2 * a - 1 : corner(b, axes.get(1)) - corner(a, axes.get(1)));
      point[axes.get(1)] = 2 * (corner(a, axes.get(0)) - corner(b, axes.get(0)));
      point[axes.get(2)] = 0;
    }
    for (int axis = 0; axis < 3; axis++) {
      normals[3 * face + axis] = point[axis] / 2;
    }
  }

  /** Sets the point to (b - a) x (d - c), for four corners. */
  private void cross(int a, int b, int c, int d) {
    double x = corner(b, 0) - corner(a, 0);
    double y = corner(b, 1) - corner(a, 1);
    double z = corner(b, 2) - corner(a, 2);
    double u = corner(d, 0) - corner(c, 0);
    double v = corner(d, 1) - corner(c, 1);
    double w = corner(d, 2) - corner(c, 2);
    point[0] = y * w - z * v;
    point[1] = z * u - x * w;
    point[2] = x * v - y * u;
  }

  private void findFaceCenter(int face, int count) {
    double first = 0;
    double second = 0;
    if (count == 4) {
      // The centroid leaves the corners' mean along each diagonal, toward the larger triangle.
      cross(ring[0], ring[2], ring[1], ring[3]);
      double x = point[0];
      double y = point[1];
      double z = point[2];
      double square = x * x + y * y + z * z;
      cross(ring[0], ring[1], ring[0], ring[3]);
      first = (2 * (x * point[0] + y * point[1] + z * point[2]) / square - 1) / 6;
      cross(ring[1], ring[2], ring[1], ring[0]);
      second = (2 * (x * point[0] + y * point[1] + z * point[2]) / square - 1) / 6;
    }
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum += corner(ring[k], axis);
      }
      faceCenters[3 * face + axis] = sum / count;
      if (count == 4) {
        faceCenters[3 * face + axis] +=
            (first * (corner(ring[0], axis) - corner(ring[2], axis))
                    + second * (corner(ring[1], axis) - corner(ring[3], axis)))
                / 2;
      }
    }
  }

  /** Finds the volume and the centroid from the cones between the corners' mean and the faces. */
  private void sumCones() {
    int d = shape.dimension();
    Arrays.fill(point, 0);
    signedVolume = 0;
    for (int face = 0; face < shape.faceCount(); face++) {
      double cone = normalDistance(face) / d;
      signedVolume += cone;
      for (int axis = 0; axis < 3; axis++) {
        point[axis] += cone * toFace(face, axis);
      }
    }
    for (int axis = 0; axis < 3 && !shape.isSimplex() && signedVolume != 0; axis++) {
      center[axis] += point[axis] / signedVolume * d / (d + 1);
    }
  }

  /** A component of the way from the cell's centroid to a face's. */
  public double toFace(int face, int axis) {
    return faceCenters[3 * face + axis] - center[axis];
  }

  /** A face's area times the distance of its plane from the centroid. */
  public double normalDistance(int face) {
    return normal(face, 0) * toFace(face, 0)
        + normal(face, 1) * toFace(face, 1)
        + normal(face, 2) * toFace(face, 2);
  }

  /**
   * Sets a 3 x 3 matrix to the sum over the faces of normal arm^T. That is the volume times the
   * identity, unless a face is warped.
   */
  public void moments(double[] matrix) {
    for (int k = 0; k < 9; k++) {
      boolean present = axes().has(k / 3) && axes().has(k % 3);
      matrix[k] = !present && k % 4 == 0 ? volume() : 0;
      for (int face = 0; face < shape.faceCount() && present; face++) {
        matrix[k] += normal(face, k / 3) * toFace(face, k % 3);
      }
    }
  }

  public Axes axes() {
    return mesh.axes();
  }

  public CellShape shape() {
    return shape;
  }

  public int faceCount() {
    return shape.faceCount();
  }

  public double volume() {
    return Math.abs(signedVolume);
  }

  /** Whether the vertices are in right-handed order, as viewers expect. */
  public boolean isRightHanded() {
    return signedVolume > 0;
  }

  public double corner(int k, int axis) {
    return corners[3 * k + axis];
  }

  /** The least coordinate of any corner. */
  public double least(int axis) {
    return -farthest(axis, -1);
  }

  public double greatest(int axis) {
    return farthest(axis, 1);
  }

  private double farthest(int axis, int sign) {
    double most = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < shape.vertexCount(); k++) {
      most = Math.max(most, sign * corner(k, axis));
    }
    return most;
  }

  /** Sets the centroid, followed by the number of the cell that this one was refined from. */
  public double[] centroidAndOrigin(double[] site) {
    System.arraycopy(center, 0, site, 0, 3);
    site[3] = (double) origin;
    return site;
  }

  /** The centroid, in an array that the next {@link #load} overwrites. */
  public double[] center() {
    return center;
  }

  /** A component of a face's outward normal, whose length is the face's area. */
  public double normal(int face, int axis) {
    return normals[3 * face + axis];
  }

  /** The outward flux of a constant vector through a face. */
  public double flux(int face, double[] vector, int offset) {
    return normal(face, 0) * vector[offset]
        + normal(face, 1) * vector[offset + 1]
        + normal(face, 2) * vector[offset + 2];
  }

  public double area(int face) {
    return Math.sqrt(flux(face, normals, 3 * face));
  }

  /**
   * A face's centroid, in an array that the next call overwrites. It is the same to the bit from
   * both sides, so that both agree on the face's rank.
   */
  public double[] faceCenter(int face) {
    System.arraycopy(faceCenters, 3 * face, point, 0, 3);
    return point;
  }

  /** Whether a point lies in the cell or on its border. Axes that the mesh lacks play no part. */
  public boolean contains(double[] place) {
    boolean inside = true;
    for (int face = 0; face < shape.faceCount() && inside; face++) {
      double beyond = distanceOutside(face, place);
      // Few points lie so near a face's plane that its bulge, which is dear, decides.
      inside = beyond <= (Math.abs(beyond) > Math.abs(warp(face)) ? 0 : bulge(face, place));
    }
    return inside;
  }

  /**
   * How far a warped face stands out of its plane under a point, times its area. The face is the
   * bilinear surface m + u a + v b + u v w, for u and v between -1 and 1.
   */
  public double bulge(int face, double[] place) {
    double u = 0;
    double v = 0;
    double height = warp(face);
    // Newton's method for the u and v under the point, by triple products with the normal.
    for (int count = 0; count < 4 && height != 0; count++) {
      double byU = 0;
      double byV = 0;
      double jacobian = 0;
      for (int axis = 0; axis < 3; axis++) {
        for (int turn = 1; turn < 3; turn++) {
          int i = (axis + turn) % 3;
          int j = (axis + 3 - turn) % 3;
          double weight = (3 - 2 * turn) * normal(face, axis);
          double alongU = mode(face, i, -1, 1, 1) + v * mode(face, i, 1, -1, 1);
          double alongV = mode(face, j, -1, -1, 1) + u * mode(face, j, 1, -1, 1);
          byU += weight * (place[i] - onFace(face, i, u, v)) * alongV;
          byV += weight * alongU * (place[j] - onFace(face, j, u, v));
          jacobian += weight * alongU * alongV;
        }
      }
      u = Math.max(-1, Math.min(1, u + byU / jacobian));
      v = Math.max(-1, Math.min(1, v + byV / jacobian));
    }
    return u * v * height;
  }

  /** The bulge at a face's first corner, which no other point exceeds. */
  private double warp(int face) {
    double height = 0;
    for (int axis = 0; axis < 3 && shape.faceVertexCount(face) == 4; axis++) {
      height += normal(face, axis) * mode(face, axis, 1, -1, 1);
    }
    return height;
  }

  private double onFace(int face, int axis, double u, double v) {
    return mode(face, axis, 1, 1, 1)
        + u * mode(face, axis, -1, 1, 1)
        + v * mode(face, axis, -1, -1, 1)
        + u * v * mode(face, axis, 1, -1, 1);
  }

  /** The mean of a face's four corners with signs: those of the first three, and their product. */
  private double mode(int face, int axis, int first, int second, int third) {
    return (first * corner(shape.faceVertex(face, 0), axis)
            + second * corner(shape.faceVertex(face, 1), axis)
            + third * corner(shape.faceVertex(face, 2), axis)
            + first * second * third * corner(shape.faceVertex(face, 3), axis))
        / 4;
  }

  /** How far a point lies outside a face's plane and its border, times the face's area. */
  public double distanceOutside(int face, double[] place) {
    double sum = -BORDER * volume();
    for (int axis = 0; axis < 3; axis++) {
      sum += normal(face, axis) * (place[axis] - faceCenters[3 * face + axis]);
    }
    return sum;
  }

  /** Whether a point lies on the plane of a face, as near as {@link #contains} can tell. */
  public boolean isOnPlane(int face, double[] place) {
    return Math.abs(distanceOutside(face, place) + BORDER * volume()) <= BORDER * volume();
  }

  /** A point as messages show it. */
  public static String describe(double[] point) {
    return "("
        + Numbers.brief(point[0])
        + ", "
        + Numbers.brief(point[1])
        + ", "
        + Numbers.brief(point[2])
        + ")";
  }
}
