package traceflow.mesh;

import java.util.Arrays;

/**
 * Computes the geometry of one cell at a time from the coordinates of its vertices. That of a 1D or
 * 2D mesh is its section's, before the {@link Sweep}.
 *
 * <p>Each face is evaluated in its canonical vertex order (see {@link Mesh#faceCorners}), so both
 * of its cells, on any rank, get the same area vector and centroid to the bit.
 */
final class VertexGeometry {
  private final Mesh mesh;
  private final double[] corners;
  private final double[] areaVectors;
  private final double[] faceCentroids;
  private final double[] centroid = new double[3];
  private final double[] hexahedron = new double[24];

  /** The corners of the current face, in canonical order. */
  private final int[] ring;

  /** The result of the latest vector operation. */
  private final double[] vector = new double[3];

  private CellTopology shape = CellShape.SEGMENT;

  /** Negative for a left-handed cell. */
  private double signedVolume;

  VertexGeometry(Mesh mesh) {
    this.mesh = mesh;
    corners = new double[3 * mesh.mostVertices()];
    ring = new int[mesh.mostVertices()];
    areaVectors = new double[3 * mesh.mostFaces()];
    faceCentroids = new double[3 * mesh.mostFaces()];
  }

  void compute(int cell) {
    shape = mesh.shape(cell);
    int count = shape.vertexCount();
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k < count; k++) {
        corners[3 * k + axis] = mesh.coordinate(mesh.vertex(cell, k), axis);
        sum += corners[3 * k + axis];
      }
      centroid[axis] = sum / count;
    }
    for (int face = 0; face < shape.faceCount(); face++) {
      int size = mesh.faceCorners(cell, face, ring);
      computeAreaVector(face, size);
      computeFaceCentroid(face, size);
      for (int axis = 0; axis < 3 && isRingReversed(face, size); axis++) {
        areaVectors[3 * face + axis] = -areaVectors[3 * face + axis];
      }
    }
    if (mesh.outline().isCornerPoint()) {
      takeHexahedron();
    } else {
      computeVolumeAndCentroid();
    }
  }

  /** A corner-point cell has the volume and the centre of its eight corners, as in Eclipse. */
  private void takeHexahedron() {
    for (int at = 0; at < hexahedron.length; at++) {
      hexahedron[at] = corner(shape.corner(at / 3), at % 3);
    }
    signedVolume = Hexahedra.signedVolume(hexahedron);
    for (int axis = 0; axis < 3; axis++) {
      centroid[axis] = Hexahedra.center(hexahedron, axis);
    }
  }

  double volume() {
    return Math.abs(signedVolume);
  }

  boolean isRightHanded() {
    return signedVolume > 0;
  }

  double centroid(int axis) {
    return centroid[axis];
  }

  /** A component of a face's area vector, pointing out of the cell. */
  double outwardArea(int face, int axis) {
    return signedVolume < 0 ? -areaVectors[3 * face + axis] : areaVectors[3 * face + axis];
  }

  double faceCentroid(int face, int axis) {
    return faceCentroids[3 * face + axis];
  }

  /**
   * Whether the canonical order runs against the cell's own list of the face. In 1D the canonical
   * normal points along the axis, which is inward at the first vertex of a right-handed segment.
   */
  private boolean isRingReversed(int face, int size) {
    if (size <= 2) {
      return size == 1 ? ring[0] == 0 : ring[0] != shape.faceVertex(face, 0);
    }
    int first = 0;
    while (shape.faceVertex(face, first) != ring[0]) {
      first++;
    }
    return shape.faceVertex(face, (first + 1) % size) != ring[1];
  }

  /**
   * The area vector is the integral of the unit normal. By Stokes' theorem it depends only on the
   * face's edges, so it is well defined for a warped face too.
   */
  private void computeAreaVector(int face, int size) {
    int at = 3 * face;
    if (size <= 2) {
      int x = mesh.axes().get(0);
      int y = mesh.axes().get(1);
      areaVectors[at + x] = size == 1 ? 1 : corner(ring[1], y) - corner(ring[0], y);
      areaVectors[at + y] = corner(ring[0], x) - corner(ring[size - 1], x);
      areaVectors[at + mesh.axes().get(2)] = 0;
      return;
    }
    // Sum over a fan of quadrilaterals, each half the cross product of its diagonals. With an odd
    // number of vertices, the last one degenerates to a triangle.
    Arrays.fill(areaVectors, at, at + 3, 0);
    for (int k = 1; k + 1 < size; k += 2) {
      cross(ring[0], ring[k + 1], ring[k], ring[(k + 2) % size]);
      for (int axis = 0; axis < 3; axis++) {
        areaVectors[at + axis] += vector[axis] / 2;
      }
    }
  }

  private void computeFaceCentroid(int face, int size) {
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0;
      for (int k = 0; k < size; k++) {
        sum += corner(ring[k], axis);
      }
      faceCentroids[3 * face + axis] = sum / size;
    }
    if (size == 4) {
      correctQuadrilateralCentroid(face);
    } else if (size > 4) {
      computePolygonCentroid(face, size);
    }
  }

  /**
   * A quadrilateral's centroid is the mean of its corners plus a shift along each diagonal, toward
   * the larger of the two triangles that the other diagonal cuts it into.
   */
  private void correctQuadrilateralCentroid(int face) {
    cross(ring[0], ring[2], ring[1], ring[3]);
    double x = vector[0];
    double y = vector[1];
    double z = vector[2];
    double square = x * x + y * y + z * z;
    cross(ring[0], ring[1], ring[0], ring[3]);
    double first = (2 * (x * vector[0] + y * vector[1] + z * vector[2]) / square - 1) / 6;
    cross(ring[1], ring[2], ring[1], ring[0]);
    double second = (2 * (x * vector[0] + y * vector[1] + z * vector[2]) / square - 1) / 6;
    for (int axis = 0; axis < 3; axis++) {
      faceCentroids[3 * face + axis] +=
          (first * (corner(ring[0], axis) - corner(ring[2], axis))
                  + second * (corner(ring[1], axis) - corner(ring[3], axis)))
              / 2;
    }
  }

  /**
   * Averages the centroids of the triangles between each edge and the mean of the corners. A
   * triangle's weight is its signed area, projected on the face's plane.
   */
  private void computePolygonCentroid(int face, int size) {
    int at = 3 * face;
    double total = 0;
    Arrays.fill(vector, 0);
    for (int k = 0; k < size; k++) {
      int from = ring[k];
      int to = ring[(k + 1) % size];
      double weight = 0;
      for (int axis = 0; axis < 3; axis++) {
        int i = (axis + 1) % 3;
        int j = (axis + 2) % 3;
        weight +=
            areaVectors[at + axis]
                * (fromFaceCenter(face, from, i) * fromFaceCenter(face, to, j)
                    - fromFaceCenter(face, from, j) * fromFaceCenter(face, to, i));
      }
      total += weight;
      for (int axis = 0; axis < 3; axis++) {
        vector[axis] +=
            weight * (fromFaceCenter(face, from, axis) + fromFaceCenter(face, to, axis));
      }
    }
    for (int axis = 0; axis < 3; axis++) {
      faceCentroids[at + axis] += vector[axis] / (3 * total);
    }
  }

  private double fromFaceCenter(int face, int k, int axis) {
    return corner(k, axis) - faceCentroids[3 * face + axis];
  }

  /**
   * Splits the cell into a pyramid on each face, with the mean of the corners as the common apex.
   * In d dimensions, with N the face's area vector and r the vector from the apex to the face's
   * centroid, a pyramid has the volume N . r / d, and its centroid lies at d / (d + 1) r.
   */
  private void computeVolumeAndCentroid() {
    int d = shape.dimension();
    Arrays.fill(vector, 0);
    signedVolume = 0;
    for (int face = 0; face < shape.faceCount(); face++) {
      double pyramid =
          (areaVectors[3 * face] * toFace(face, 0)
                  + areaVectors[3 * face + 1] * toFace(face, 1)
                  + areaVectors[3 * face + 2] * toFace(face, 2))
              / d;
      signedVolume += pyramid;
      for (int axis = 0; axis < 3; axis++) {
        vector[axis] += pyramid * toFace(face, axis);
      }
    }
    for (int axis = 0; axis < 3 && !shape.isSimplex() && signedVolume != 0; axis++) {
      centroid[axis] += vector[axis] / signedVolume * d / (d + 1);
    }
  }

  private double toFace(int face, int axis) {
    return faceCentroids[3 * face + axis] - centroid[axis];
  }

  private double corner(int k, int axis) {
    return corners[3 * k + axis];
  }

  /** Sets {@link #vector} to (b - a) x (d - c), for four corners. */
  private void cross(int a, int b, int c, int d) {
    double x = corner(b, 0) - corner(a, 0);
    double y = corner(b, 1) - corner(a, 1);
    double z = corner(b, 2) - corner(a, 2);
    double u = corner(d, 0) - corner(c, 0);
    double v = corner(d, 1) - corner(c, 1);
    double w = corner(d, 2) - corner(c, 2);
    vector[0] = y * w - z * v;
    vector[1] = z * u - x * w;
    vector[2] = x * v - y * u;
  }
}
