package traceflow.mesh;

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
  private final double[] edges = new double[9];
  private final double[] normals = new double[3 * CellShape.MAX_FACES];
  private final double[] sorted = new double[CellShape.MAX_VERTICES];
  private final double[] point = new double[3];
  private CellShape shape = CellShape.SEGMENT;
  private double signedVolume;

  public CellGeometry(Mesh mesh) {
    this.mesh = mesh;
  }

  public CellGeometry load(int cell) {
    shape = mesh.shape(cell);
    int dimension = shape.dimension();
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k <= dimension; k++) {
        corners[3 * k + axis] = mesh.coordinate(mesh.vertex(cell, k), axis);
        sum += corners[3 * k + axis];
      }
      center[axis] = sum / (dimension + 1);
      // Unit vectors complete the edges of a segment or a triangle to a basis of space.
      for (int k = 0; k < 3; k++) {
        edges[3 * k + axis] =
            k < dimension ? corners[3 * k + 3 + axis] - corners[axis] : k == axis ? 1 : 0;
      }
    }
    double determinant = edges[0] * cross(0, 0) + edges[1] * cross(0, 1) + edges[2] * cross(0, 2);
    int factorial = dimension == 3 ? 6 : dimension;
    signedVolume = determinant / factorial;
    // The normal of face f is -d |K| times the gradient of the f-th barycentric coordinate.
    double scale = -Math.signum(determinant) * dimension / factorial;
    for (int axis = 0; axis < 3; axis++) {
      normals[axis] = 0;
      for (int face = 1; face <= dimension; face++) {
        normals[3 * face + axis] = axis < dimension ? scale * cross(face - 1, axis) : 0;
        normals[axis] -= normals[3 * face + axis];
      }
    }
    return this;
  }

  /** A component of the cross product of the two edges other than the k-th. */
  private double cross(int k, int axis) {
    int a = 3 * ((k + 1) % 3);
    int b = 3 * ((k + 2) % 3);
    int i = (axis + 1) % 3;
    int j = (axis + 2) % 3;
    return edges[a + i] * edges[b + j] - edges[a + j] * edges[b + i];
  }

  public CellShape shape() {
    return shape;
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
    int count = shape.faceVertexCount(face);
    for (int axis = 0; axis < 3; axis++) {
      for (int k = 0; k < count; k++) {
        double value = corner(shape.faceVertex(face, k), axis);
        int place = k;
        for (; place > 0 && sorted[place - 1] > value; place--) {
          sorted[place] = sorted[place - 1];
        }
        sorted[place] = value;
      }
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum += sorted[k];
      }
      point[axis] = sum / count;
    }
    return point;
  }

  /** Whether a point lies in the cell or on its border. Axes that the mesh lacks play no part. */
  public boolean contains(double[] place) {
    for (int face = 0; face < shape.faceCount(); face++) {
      if (flux(face, place, 0) - flux(face, faceCenter(face), 0) > BORDER * volume()) {
        return false;
      }
    }
    return true;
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
