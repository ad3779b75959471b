package traceflow.mesh;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import traceflow.failure.Numbers;

/**
 * A cursor over the stored geometry of a mesh. {@link #load} moves it to a cell without allocating,
 * and faces are then numbered within that cell. Volumes and areas are those of the mesh's {@link
 * Sweep}, whereas centroids are those of its section.
 */
public final class CellGeometry {
  /** A point within this fraction of a cell's height from a face counts as lying on the face. */
  static final double BOUNDARY_TOLERANCE = 1e-7;

  /** In m. It keeps a transmissibility above 0. */
  private static final double LEAST_DISTANCE = 1e-12;

  private final Mesh mesh;
  private final MeshGeometry stored;
  private final SimplexDecomposition simplices = new SimplexDecomposition(this);
  private final WarpedFaces warpedFaces = new WarpedFaces(this);
  private final Sweep sweep;
  private final Ring ring;

  /** By face: the area vector in the section, and the sweep's factor on it. */
  private final double[] normals;

  private final double[] factors;
  private final double[] faceCenters;
  private final double[] centroid = new double[3];
  private final double[] point = new double[3];
  private final double[] hexahedron = new double[24];
  private CellTopology shape = CellShape.SEGMENT;
  private double[] corners;
  private int cornerCount;
  private int cell;
  private double volume;

  public CellGeometry(Mesh mesh) {
    this(mesh, mesh.sweep());
  }

  private CellGeometry(Mesh mesh, Sweep sweep) {
    this.mesh = mesh;
    this.sweep = sweep;
    ring = new Ring(this, mesh.mostFaces());
    factors = new double[mesh.mostFaces()];
    stored = mesh.geometry();
    corners = new double[3 * mesh.mostVertices()];
    normals = new double[3 * mesh.mostFaces()];
    faceCenters = new double[3 * mesh.mostFaces()];
  }

  /** A cursor that leaves the sweep out, for judging the cells' shapes. */
  public static CellGeometry ofSection(Mesh mesh) {
    return new CellGeometry(mesh, Sweep.UNIT);
  }

  public CellGeometry load(int cell) {
    this.cell = cell;
    shape = mesh.shape(cell);
    volume = sweep.isUnit() ? stored.sections[cell] : stored.volume(cell);
    ring.forget();

    loadCorners();
    // Along an axis that the mesh does not span, all points have the coordinate of any corner.
    int[] axes = stored.axes;
    System.arraycopy(corners, 0, centroid, 0, 3);
    for (int k = 0; k < axes.length; k++) {
      centroid[axes[k]] = stored.cellCentroids[axes.length * cell + k];
    }
    for (int face = 0; face < mesh.faceCount(cell); face++) {
      int halfFace = mesh.firstHalfFace(cell) + face;
      int at = axes.length * stored.faceOfHalfFace[halfFace];
      System.arraycopy(corners, 0, faceCenters, 3 * face, 3);
      for (int k = 0; k < axes.length; k++) {
        normals[3 * face + axes[k]] = stored.signs[halfFace] * stored.areaVectors[at + k];
        faceCenters[3 * face + axes[k]] = stored.faceCentroids[at + k];
      }
      factors[face] = isOnAxis(face) ? 0 : sweep.factor(faceCenters[3 * face]);
    }
    for (int at = 0; at < hexahedron.length && isCornerPoint(); at++) {
      hexahedron[at] = corner(shape.corner(at / 3), at % 3);
    }
    return this;
  }

  /** Those of a fracture segment are its outline's. */
  private void loadCorners() {
    if (mesh.isSegment(cell)) {
      double[] outline = embedding().segment().orElseThrow().outline();
      cornerCount = outline.length / 3;
      corners = outline.length > corners.length ? new double[outline.length] : corners;
      System.arraycopy(outline, 0, corners, 0, outline.length);
      return;
    }
    cornerCount = shape.vertexCount();
    for (int k = 0; k < cornerCount; k++) {
      int vertex = mesh.vertex(cell, k);
      for (int axis = 0; axis < 3; axis++) {
        corners[3 * k + axis] = mesh.coordinate(vertex, axis);
      }
    }
  }

  /** Its faces are numbered from {@link #faceCount} on, and have an area vector and a centroid. */
  public Embedding embedding() {
    return mesh.embedding(cell);
  }

  /** The cell as simplices that meet at its centroid. */
  public List<Simplex> simplices() {
    return simplices.list();
  }

  public Sweep sweep() {
    return sweep;
  }

  /** Only for an axisymmetric mesh. */
  public Ring ring() {
    return ring;
  }

  /** Whether a face lies on the axis of an axisymmetric mesh, where it has no area. */
  public boolean isOnAxis(int face) {
    return sweep.isOnAxis(faceCenters[3 * face], centroid[0]);
  }

  boolean isCornerPoint() {
    return mesh.outline().isCornerPoint() && !mesh.isSegment(cell);
  }

  /** A coordinate of the centre of a corner-point cell's side. */
  double sideCenter(int side, int axis) {
    return Hexahedra.sideCenter(hexahedron, side, axis);
  }

  /** As {@link #toFace}, but in a corner-point cell to the centre of the face's whole side. */
  public double toSide(int face, int axis) {
    return isCornerPoint()
        ? sideCenter(shape.side(face), axis) - centroid[axis]
        : toFace(face, axis);
  }

  /**
   * As {@link #normalDistance}, with {@link #toSide}. It is positive even for a warped side. In a
   * {@link Ring} it is logarithmic.
   */
  public double sideDistance(int face) {
    if (sweep.isAxisymmetric()) {
      return ring.normalDistance(face);
    }
    double product = 0;
    for (int axis = 0; axis < 3; axis++) {
      product += areaVector(face, axis) * toSide(face, axis);
    }
    return isCornerPoint() ? Math.max(Math.abs(product), LEAST_DISTANCE * area(face)) : product;
  }

  /**
   * The cell's extent along a unit vector; for a corner-point cell, that from its top's centre to
   * its bottom's.
   */
  public double thickness(double[] direction) {
    DoubleSummaryStatistics levels = new DoubleSummaryStatistics();
    for (int k = 0; k < (isCornerPoint() ? 2 : cornerCount); k++) {
      double level = 0;
      for (int axis = 0; axis < 3; axis++) {
        level += direction[axis] * (isCornerPoint() ? sideCenter(4 + k, axis) : corner(k, axis));
      }
      levels.accept(level);
    }
    return levels.getMax() - levels.getMin();
  }

  /** A component of the vector from the cell's centroid to a face's centroid, in m. */
  public double toFace(int face, int axis) {
    return faceCenters[3 * face + axis] - centroid[axis];
  }

  /** A face's area times the distance from the cell's centroid to the face's plane, in m3. */
  public double normalDistance(int face) {
    return areaVector(face, 0) * toFace(face, 0)
        + areaVector(face, 1) * toFace(face, 1)
        + areaVector(face, 2) * toFace(face, 2);
  }

  /**
   * Sets a 3 x 3 matrix to the sum over the faces of N r^T, where N is the outward area vector and
   * r is {@link #toFace}. By the divergence theorem this is the volume times the identity, unless a
   * face is warped.
   */
  public void moments(double[] matrix) {
    for (int k = 0; k < 9; k++) {
      boolean present = axes().has(k / 3) && axes().has(k % 3);
      matrix[k] = !present && k % 4 == 0 ? volume() : 0;
      for (int face = 0; face < shape.faceCount() && present; face++) {
        matrix[k] += areaVector(face, k / 3) * toFace(face, k % 3);
      }
    }
  }

  /**
   * Sets a 3 x 3 matrix to the covariance of the cell's points: the mean of (x - c) (x - c)^T, in
   * m2, where c is the centroid. A standard shape takes the mean over its reference element, which
   * is exact if the cell is an affine image of that element.
   */
  public void covariance(double[] matrix) {
    Arrays.fill(matrix, 0, 9, 0);
    if (shape instanceof CellShape standard) {
      NodalRule.of(standard).addCovariance(this, point, matrix);
    } else {
      simplices.addCovariance(matrix);
    }
    // The variance of a uniform distribution over the thickness, and over 1 m of width in 1D.
    for (int k = axes().count(); k < 3; k++) {
      matrix[4 * axes().get(k)] = (k == 2 ? sweep.thickness() * sweep.thickness() : 1) / 12;
    }
  }

  public Axes axes() {
    return mesh.axes();
  }

  public CellTopology shape() {
    return shape;
  }

  public int faceCount() {
    return shape.faceCount();
  }

  public double volume() {
    return volume;
  }

  /** Whether the vertices are in right-handed order, as viewers expect. */
  public boolean isRightHanded() {
    return !stored.leftHanded.get(cell);
  }

  /** A coordinate of the cell's k-th vertex, in m. */
  public double corner(int k, int axis) {
    return corners[3 * k + axis];
  }

  /** The minimum coordinate of the cell's vertices along an axis. */
  public double min(int axis) {
    return -farthest(axis, -1);
  }

  /** The maximum coordinate of the cell's vertices along an axis. */
  public double max(int axis) {
    return farthest(axis, 1);
  }

  private double farthest(int axis, int sign) {
    double most = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < cornerCount; k++) {
      most = Math.max(most, sign * corner(k, axis));
    }
    return most;
  }

  /**
   * Fills the argument of a field or formula: the centroid's x, y and z, then {@link Mesh#origin}.
   */
  public double[] centroidAndOrigin(double[] site) {
    System.arraycopy(centroid, 0, site, 0, 3);
    site[3] = (double) mesh.origin(cell);
    return site;
  }

  /** The centroid, in an array that the next {@link #load} overwrites. */
  public double[] centroid() {
    return centroid;
  }

  /** A component of a face's outward area vector: the unit normal times the area, in m2. */
  public double areaVector(int face, int axis) {
    return factors[face] * normals[3 * face + axis];
  }

  /** The same in the section, where a face on the axis has a direction too. */
  double sectionVector(int face, int axis) {
    return normals[3 * face + axis];
  }

  /** The volume of the cell's section: its length in 1D, and its area in 2D. */
  public double sectionVolume() {
    return stored.sections[cell];
  }

  /** The outward flux of a constant vector through a face. */
  public double flux(int face, double[] vector, int offset) {
    return areaVector(face, 0) * vector[offset]
        + areaVector(face, 1) * vector[offset + 1]
        + areaVector(face, 2) * vector[offset + 2];
  }

  public double area(int face) {
    return Math.sqrt(factors[face] * flux(face, normals, 3 * face));
  }

  /**
   * A face's centroid, in an array that the next call overwrites. Both of the face's cells get the
   * same bits, so that the geometric partitioners assign the face to the same rank from either
   * side.
   */
  public double[] faceCentroid(int face) {
    System.arraycopy(faceCenters, 3 * face, point, 0, 3);
    return point;
  }

  /**
   * Whether a point lies in the cell or on its boundary. Axes that the mesh does not span are
   * ignored. No point lies in a fracture segment.
   */
  public boolean contains(double[] position) {
    if (mesh.isSegment(cell)) {
      return false;
    }
    if (isTriangulated()) {
      return simplices.isNearBoundingBox(position) && simplices.contains(position);
    }
    boolean inside = true;
    for (int face = 0; face < shape.faceCount() && inside; face++) {
      double beyond = distanceOutside(face, position);
      // The bulge is costly to compute, and matters only for points close to the face's plane.
      inside =
          beyond
              <= (Math.abs(beyond) > Math.abs(warpedFaces.warp(face)) ? 0 : bulge(face, position));
    }
    return inside;
  }

  /**
   * Whether points and segments are located by splitting the cell into simplices, because it may be
   * concave. This holds for all cells of a mesh with general polygons or polyhedra, so that
   * neighbours agree on the surface of a warped face. Otherwise a cell is the intersection of its
   * faces' half-spaces; see {@link #distanceOutside} and {@link #bulge}.
   */
  public boolean isTriangulated() {
    return mesh.outline().hasPolytopes();
  }

  /**
   * The parts of a segment that lie in the triangulated cell, in ascending order. Each is a pair of
   * fractions of the segment's length, at which it enters and leaves the cell.
   */
  public List<double[]> intersections(double[] from, double[] to) {
    return simplices.intersections(from, to);
  }

  /**
   * Whether a segment passes through the triangulated cell. Sets span[0] to the fraction of its
   * length at which it first enters, and span[1] to that plus the fraction that lies inside.
   */
  public boolean clip(double[] from, double[] to, double[] span) {
    return simplices.clip(from, to, span);
  }

  /** See {@link WarpedFaces#bulge}. */
  public double bulge(int face, double[] position) {
    return warpedFaces.bulge(face, position);
  }

  /**
   * The signed distance of a point outside a face's plane, less the tolerance, times the face's
   * area in the section.
   */
  public double distanceOutside(int face, double[] position) {
    double sum = -BOUNDARY_TOLERANCE * sectionVolume();
    for (int axis = 0; axis < 3; axis++) {
      sum += sectionVector(face, axis) * (position[axis] - faceCenters[3 * face + axis]);
    }
    return sum;
  }

  /** Whether a point lies on the plane of a face, within the tolerance of {@link #contains}. */
  public boolean isOnPlane(int face, double[] position) {
    return Math.abs(distanceOutside(face, position) + BOUNDARY_TOLERANCE * sectionVolume())
        <= BOUNDARY_TOLERANCE * sectionVolume();
  }

  /** Formats a point for a message. */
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
