package traceflow.mesh;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds where cells touch without sharing a face: the centre of a boundary face lies on or in a
 * cell across from it.
 */
public final class NonConformingInterfaces {
  /** Up to this many centres are tried against each cell near them. */
  private static final int FEW = 8;

  /** The share of a cell's size within which two points are one. */
  private static final double SAME = 1e-6;

  /** The share of a face's width by which the chords of one curve, cut in two ways, may part. */
  private static final double SLIVER = 0.1;

  /**
   * One such place.
   *
   * @param isDoubled the two faces coincide, and only their nodes differ
   */
  public record Contact(int cell, double[] place, boolean isDoubled) {}

  private final Mesh mesh;
  private final FaceMatching faces;
  private final int[] halfFaces;
  private final int[] cellOf;
  private final CellGeometry geometry;
  private final CellGeometry other;

  /** By boundary face: its centre, and the least and greatest coordinates of its cell. */
  private final double[] centers;

  private final double[] least;
  private final double[] greatest;

  /** The share of a face's width that may lie between two that touch. */
  private double gap;

  public NonConformingInterfaces(Mesh mesh, FaceMatching faces) {
    this.mesh = mesh;
    this.faces = faces;
    halfFaces = faces.boundaryHalfFaces();
    cellOf = mesh.cellOfHalfFaces();
    geometry = new CellGeometry(mesh);
    other = new CellGeometry(mesh);
    centers = new double[3 * halfFaces.length];
    least = new double[centers.length];
    greatest = new double[centers.length];
    for (int k = 0; k < halfFaces.length; k++) {
      System.arraycopy(
          geometry.load(cellOf[halfFaces[k]]).faceCenter(side(k)), 0, centers, 3 * k, 3);
      for (int axis = 0; axis < 3; axis++) {
        least[3 * k + axis] = geometry.least(axis) - SLIVER * width(k);
        greatest[3 * k + axis] = geometry.greatest(axis) + SLIVER * width(k);
      }
    }
  }

  private double size() {
    return Math.pow(geometry.volume(), 1.0 / mesh.dimension());
  }

  private int side(int k) {
    return halfFaces[k] - mesh.firstHalfFace(cellOf[halfFaces[k]]);
  }

  /** Of a face of the loaded cell. */
  private double width(int k) {
    return mesh.dimension() == 3
        ? Math.sqrt(geometry.area(side(k)))
        : mesh.dimension() == 2 ? geometry.area(side(k)) : size();
  }

  public Optional<Contact> find() {
    return findAcross(0);
  }

  /** The same across a thin gap, as a curved border leaves whose two sides were meshed apart. */
  public Optional<Contact> findSliver() {
    return findAcross(SLIVER);
  }

  private Optional<Contact> findAcross(double share) {
    gap = share;
    int[] all = IntStream.range(0, halfFaces.length).toArray();
    return search(all, all);
  }

  /**
   * Halves the space of the centres, and takes along the hosts whose cells reach into each half.
   */
  private Optional<Contact> search(int[] guests, int[] hosts) {
    int widest = 0;
    double width = 0;
    double middle = 0;
    for (int axis = 0; axis < 3 && guests.length > FEW; axis++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int k : guests) {
        low = Math.min(low, centers[3 * k + axis]);
        high = Math.max(high, centers[3 * k + axis]);
      }
      if (high - low > width && (low + high) / 2 < high) {
        widest = axis;
        width = high - low;
        middle = (low + high) / 2;
      }
    }
    return width == 0 ? tryAll(guests, hosts) : searchHalves(guests, hosts, widest, middle);
  }

  private Optional<Contact> searchHalves(int[] guests, int[] hosts, int axis, double cut) {
    return search(
            keep(guests, k -> centers[3 * k + axis] <= cut),
            keep(hosts, k -> least[3 * k + axis] <= cut))
        .or(
            () ->
                search(
                    keep(guests, k -> centers[3 * k + axis] > cut),
                    keep(hosts, k -> greatest[3 * k + axis] > cut)));
  }

  private static int[] keep(int[] items, IntPredicate test) {
    return Arrays.stream(items).filter(test).toArray();
  }

  private Optional<Contact> tryAll(int[] guests, int[] hosts) {
    for (int host : hosts) {
      for (int guest : guests) {
        if (isNear(guest, host) && touches(guest, host)) {
          double[] place = Arrays.copyOfRange(centers, 3 * guest, 3 * guest + 3);
          boolean isDoubled =
              IntStream.range(0, 3)
                      .allMatch(
                          axis -> Math.abs(place[axis] - centers[3 * host + axis]) <= SAME * size())
                  && Math.abs(other.area(side(guest)) / geometry.area(side(host)) - 1) <= SAME;
          return Optional.of(new Contact(cellOf[halfFaces[guest]], place, isDoubled));
        }
      }
    }
    return Optional.empty();
  }

  /** Within the box around another cell, which is not a neighbour. */
  private boolean isNear(int guest, int host) {
    int cell = cellOf[halfFaces[host]];
    boolean near = cellOf[halfFaces[guest]] != cell;
    for (int axis = 0; axis < 3; axis++) {
      near &=
          least[3 * host + axis] <= centers[3 * guest + axis]
              && centers[3 * guest + axis] <= greatest[3 * host + axis];
    }
    for (int halfFace = mesh.firstHalfFace(cell);
        near && halfFace < mesh.firstHalfFace(cell + 1);
        halfFace++) {
      near =
          faces.partner(halfFace) == FaceMatching.NONE
              || cellOf[faces.partner(halfFace)] != cellOf[halfFaces[guest]];
    }
    return near;
  }

  /** Whether the two faces look at each other, and the guest's centre is in the host's cell. */
  private boolean touches(int guest, int host) {
    geometry.load(cellOf[halfFaces[host]]);
    other.load(cellOf[halfFaces[guest]]);
    double product = 0;
    for (int axis = 0; axis < 3; axis++) {
      product += geometry.normal(side(host), axis) * other.normal(side(guest), axis);
    }
    double area = geometry.area(side(host));
    double[] place = other.faceCenter(side(guest));
    double distance = geometry.distanceOutside(side(host), place) / area;
    for (int axis = 0; axis < 3 && distance > 0 && distance < gap * width(host); axis++) {
      place[axis] -= (1 + SAME) * distance * geometry.normal(side(host), axis) / area;
    }
    return product < (gap > 0 ? -0.9 : -0.5) * area * other.area(side(guest))
        && geometry.contains(place);
  }
}
