package traceflow.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds non-conforming interfaces, where two cells touch but have no face in common, as at hanging
 * or duplicated nodes. There the centroid of one boundary face (the query) lies on or in the cell
 * of an opposing boundary face (the target). The search bisects space recursively, like a k-d tree.
 * The cells must be sorted by id.
 */
public final class NonConformingInterfaces {
  /**
   * The bisection stops at this many query faces, which are then tested against all nearby targets.
   */
  private static final int LEAF_SIZE = 8;

  /** Two points coincide if they are within this fraction of a cell's size. */
  private static final double COINCIDENCE_TOLERANCE = 1e-6;

  /**
   * The widest gap that two different discretisations of one curve are assumed to leave, as a
   * fraction of a face's width.
   */
  public static final double THIN_GAP = 0.1;

  /**
   * A point of a non-conforming interface.
   *
   * @param order the id of the query's cell and the face's number in it, and the same for the
   *     target
   * @param hasDuplicateNodes the two faces coincide, but are made of different nodes
   */
  public record Contact(long[] order, double[] position, boolean hasDuplicateNodes) {}

  private final Mesh mesh;
  private final FaceMatching faces;
  private final int[] halfFaces;
  private final int[] cellOf;
  private final CellGeometry geometry;
  private final CellGeometry other;

  /**
   * Three numbers for each boundary face: its centroid, and below the padded bounding box of its
   * cell.
   */
  private final double[] centers;

  private final double[] boxMin;
  private final double[] boxMax;

  /** The gap that the current search allows between two faces, as a fraction of a face's width. */
  private double gap;

  /** {@code boundaryHalfFaces} are those of this part that lie on the whole mesh's boundary. */
  public NonConformingInterfaces(Mesh mesh, FaceMatching faces, int[] boundaryHalfFaces) {
    this.mesh = mesh;
    this.faces = faces;
    halfFaces = boundaryHalfFaces;
    cellOf = mesh.cellOfHalfFaces();
    geometry = new CellGeometry(mesh);
    other = new CellGeometry(mesh);
    centers = new double[3 * halfFaces.length];
    boxMin = new double[centers.length];
    boxMax = new double[centers.length];
    for (int k = 0; k < halfFaces.length; k++) {
      System.arraycopy(
          geometry.load(cellOf[halfFaces[k]]).faceCentroid(localFace(k)), 0, centers, 3 * k, 3);
      for (int axis = 0; axis < 3; axis++) {
        boxMin[3 * k + axis] = geometry.min(axis) - THIN_GAP * width(k);
        boxMax[3 * k + axis] = geometry.max(axis) + THIN_GAP * width(k);
      }
    }
  }

  private double size() {
    return Math.pow(geometry.volume(), 1.0 / mesh.dimension());
  }

  private int localFace(int k) {
    return halfFaces[k] - mesh.firstHalfFace(cellOf[halfFaces[k]]);
  }

  /** The width of the k-th boundary face, whose cell must be loaded. */
  private double width(int k) {
    return mesh.dimension() == 3
        ? Math.sqrt(geometry.area(localFace(k)))
        : mesh.dimension() == 2 ? geometry.area(localFace(k)) : size();
  }

  /** Finds the first contact, by its order, at which the cells touch or overlap. */
  public Optional<Contact> find() {
    return findAcross(0);
  }

  /**
   * Finds two faces that oppose each other across a thin gap, as where the two sides of a curved
   * interface were meshed separately.
   */
  public Optional<Contact> findThinGap() {
    return findAcross(THIN_GAP);
  }

  private Optional<Contact> findAcross(double gapFraction) {
    gap = gapFraction;
    int[] all = IntStream.range(0, halfFaces.length).toArray();
    return search(all, all);
  }

  /** Bisects the queries' bounding box. Each half keeps the targets whose cells reach into it. */
  private Optional<Contact> search(int[] queries, int[] targets) {
    int widest = 0;
    double width = 0;
    double middle = 0;
    for (int axis = 0; axis < 3 && queries.length > LEAF_SIZE; axis++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int k : queries) {
        low = Math.min(low, centers[3 * k + axis]);
        high = Math.max(high, centers[3 * k + axis]);
      }
      if (high - low > width && (low + high) / 2 < high) {
        widest = axis;
        width = high - low;
        middle = (low + high) / 2;
      }
    }
    return width == 0 ? tryAll(queries, targets) : searchHalves(queries, targets, widest, middle);
  }

  private Optional<Contact> searchHalves(int[] queries, int[] targets, int axis, double cut) {
    Optional<Contact> below =
        search(
            keep(queries, k -> centers[3 * k + axis] <= cut),
            keep(targets, k -> boxMin[3 * k + axis] <= cut));
    Optional<Contact> above =
        search(
            keep(queries, k -> centers[3 * k + axis] > cut),
            keep(targets, k -> boxMax[3 * k + axis] > cut));
    return Stream.concat(below.stream(), above.stream())
        .min(Comparator.comparing(Contact::order, Arrays::compare));
  }

  private static int[] keep(int[] items, IntPredicate test) {
    return Arrays.stream(items).filter(test).toArray();
  }

  private Optional<Contact> tryAll(int[] queries, int[] targets) {
    for (int query : queries) {
      for (int target : targets) {
        if (isNear(query, target) && touches(query, target)) {
          double[] position = Arrays.copyOfRange(centers, 3 * query, 3 * query + 3);
          boolean hasDuplicateNodes =
              IntStream.range(0, 3)
                      .allMatch(
                          axis ->
                              Math.abs(position[axis] - centers[3 * target + axis])
                                  <= COINCIDENCE_TOLERANCE * size())
                  && Math.abs(other.area(localFace(query)) / geometry.area(localFace(target)) - 1)
                      <= COINCIDENCE_TOLERANCE
                  && other.shape().faceVertexCount(localFace(query))
                      == geometry.shape().faceVertexCount(localFace(target));
          long[] order = {
            mesh.cellId(cellOf[halfFaces[query]]),
            localFace(query),
            mesh.cellId(cellOf[halfFaces[target]]),
            localFace(target)
          };
          return Optional.of(new Contact(order, position, hasDuplicateNodes));
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Whether the query is in the bounding box of the target's cell, and the two cells are neither
   * the same nor neighbours.
   */
  private boolean isNear(int query, int target) {
    int cell = cellOf[halfFaces[target]];
    boolean near = cellOf[halfFaces[query]] != cell;
    for (int axis = 0; axis < 3; axis++) {
      near &=
          boxMin[3 * target + axis] <= centers[3 * query + axis]
              && centers[3 * query + axis] <= boxMax[3 * target + axis];
    }
    for (int halfFace = mesh.firstHalfFace(cell);
        near && halfFace < mesh.firstHalfFace(cell + 1);
        halfFace++) {
      near =
          faces.partner(halfFace) == FaceMatching.NONE
              || cellOf[faces.partner(halfFace)] != cellOf[halfFaces[query]];
    }
    return near;
  }

  /**
   * Whether the two normals oppose each other, and the query's centroid is in the target's cell or
   * within the gap of it.
   */
  private boolean touches(int query, int target) {
    geometry.load(cellOf[halfFaces[target]]);
    other.load(cellOf[halfFaces[query]]);
    double product = 0;
    for (int axis = 0; axis < 3; axis++) {
      product +=
          geometry.areaVector(localFace(target), axis) * other.areaVector(localFace(query), axis);
    }
    double area = geometry.area(localFace(target));
    double[] position = other.faceCentroid(localFace(query));
    double distance = geometry.distanceOutside(localFace(target), position) / area;
    for (int axis = 0; axis < 3 && distance > 0 && distance < gap * width(target); axis++) {
      position[axis] -=
          (1 + COINCIDENCE_TOLERANCE)
              * distance
              * geometry.areaVector(localFace(target), axis)
              / area;
    }
    return product < (gap > 0 ? -0.9 : -0.5) * area * other.area(localFace(query))
        && geometry.contains(position);
  }
}
