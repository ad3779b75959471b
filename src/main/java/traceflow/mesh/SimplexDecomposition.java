package traceflow.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Splits a cell into simplices that meet at its centroid: a triangle on each edge in 2D, and in 3D
 * a tetrahedron on each edge of each face, with the face's centroid as its fourth corner. The cell
 * need not be convex, but it must be star-shaped with respect to its centroid.
 */
final class SimplexDecomposition {
  private final CellGeometry cell;

  /** The rows are the edges of the current simplex that start at the cell's centroid. */
  private final double[] edges = new double[9];

  /** The cofactors of {@link #edges}: row i is the cross product of the two other edges. */
  private final double[] cofactors = new double[9];

  /** The parameters at which the latest segment enters and leaves the current simplex. */
  private double entry;

  private double exit;

  SimplexDecomposition(CellGeometry cell) {
    this.cell = cell;
  }

  private int dimension() {
    return cell.shape().dimension();
  }

  private int simplexCount(int face) {
    return dimension() == 2 ? 1 : cell.shape().faceVertexCount(face);
  }

  /**
   * Moves to the k-th simplex on a face, and returns the determinant of its edges. In 2D the third
   * edge is the unit vector normal to the mesh.
   */
  private double select(int face, int k) {
    CellTopology shape = cell.shape();
    int from = shape.faceVertex(face, k);
    int to = shape.faceVertex(face, (k + 1) % shape.faceVertexCount(face));
    for (int axis = 0; axis < 3; axis++) {
      boolean spanned = dimension() == 3 || axis != cell.axes().get(2);
      edges[axis] = spanned ? cell.corner(from, axis) - cell.centroid()[axis] : 0;
      edges[3 + axis] = spanned ? cell.corner(to, axis) - cell.centroid()[axis] : 0;
      edges[6 + axis] = dimension() == 3 ? cell.toFace(face, axis) : spanned ? 0 : 1;
    }
    for (int at = 0; at < 9; at++) {
      int a = (at / 3 + 1) % 3 * 3;
      int b = (at / 3 + 2) % 3 * 3;
      int i = (at + 1) % 3;
      int j = (at + 2) % 3;
      cofactors[at] = edges[a + i] * edges[b + j] - edges[a + j] * edges[b + i];
    }
    return edges[0] * cofactors[0] + edges[1] * cofactors[1] + edges[2] * cofactors[2];
  }

  /** Those that have a volume. */
  List<Simplex> list() {
    int d = dimension();
    List<Simplex> all = new ArrayList<>();
    double total = 0;
    for (int face = 0; face < cell.faceCount(); face++) {
      for (int k = 0; k < simplexCount(face); k++) {
        double determinant = select(face, k);
        double[][] own = new double[d][];
        double[][] gradients = new double[d][];
        Arrays.setAll(own, i -> Vectors.at(edges, i));
        Arrays.setAll(gradients, i -> Vectors.times(1 / determinant, Vectors.at(cofactors, i)));
        if (determinant != 0) {
          all.add(new Simplex(face, determinant / (d == 2 ? 2 : 6), own, gradients));
          total += determinant;
        }
      }
    }
    if (total < 0) {
      all.replaceAll(
          simplex ->
              new Simplex(simplex.face(), -simplex.volume(), simplex.edges(), simplex.gradients()));
    }
    return all;
  }

  /** Whether a segment meets a simplex. If it does, sets {@link #entry} and {@link #exit}. */
  private boolean intersects(int face, int k, double[] from, double[] to) {
    double determinant = select(face, k);
    entry = 0;
    exit = determinant == 0 ? -1 : 1;
    double apexAtFrom = 1;
    double apexAtTo = 1;
    for (int i = 0; i < dimension() && entry <= exit; i++) {
      double atFrom = cofactorProduct(i, from) / determinant;
      double atTo = cofactorProduct(i, to) / determinant;
      keepNonNegative(atFrom, atTo);
      apexAtFrom -= atFrom;
      apexAtTo -= atTo;
    }
    keepNonNegative(apexAtFrom, apexAtTo);
    return entry <= exit;
  }

  /** The i-th barycentric coordinate of a point times the determinant, by Cramer's rule. */
  private double cofactorProduct(int i, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      sum += cofactors[3 * i + axis] * (point[axis] - cell.centroid()[axis]);
    }
    return sum;
  }

  /**
   * Narrows [entry, exit] to where a barycentric coordinate, given at both ends, is not negative.
   */
  private void keepNonNegative(double atFrom, double atTo) {
    double first = atFrom + CellGeometry.BOUNDARY_TOLERANCE;
    double last = atTo + CellGeometry.BOUNDARY_TOLERANCE;
    if (first < 0 && last < 0) {
      exit = -1;
    } else if (first < 0) {
      entry = Math.max(entry, first / (first - last));
    } else if (last < 0) {
      exit = Math.min(exit, first / (first - last));
    }
  }

  boolean contains(double[] point) {
    for (int face = 0; face < cell.faceCount(); face++) {
      for (int k = 0; k < simplexCount(face); k++) {
        if (intersects(face, k, point, point)) {
          return true;
        }
      }
    }
    return false;
  }

  /** See {@link CellGeometry#intersections}. */
  List<double[]> intersections(double[] from, double[] to) {
    List<double[]> intervals = new ArrayList<>();
    for (int face = 0; face < cell.faceCount(); face++) {
      for (int k = 0; k < simplexCount(face); k++) {
        if (intersects(face, k, from, to)) {
          intervals.add(new double[] {entry, exit});
        }
      }
    }
    intervals.sort(Comparator.comparingDouble(interval -> interval[0]));
    List<double[]> merged = new ArrayList<>();
    for (double[] interval : intervals) {
      if (merged.isEmpty() || interval[0] > merged.get(merged.size() - 1)[1]) {
        merged.add(interval);
      } else {
        double[] last = merged.get(merged.size() - 1);
        last[1] = Math.max(last[1], interval[1]);
      }
    }
    return merged;
  }

  /**
   * Adds the mean of x x^T over the cell to a 3 x 3 matrix, with x measured from the centroid. Over
   * a simplex with the edges e_i from there, the mean is (sum of e_i e_i^T + s s^T) / ((d + 1) (d +
   * 2)), where s is the sum of the e_i.
   */
  void addCovariance(double[] matrix) {
    int d = dimension();
    double[] moments = new double[9];
    double total = 0;
    for (int face = 0; face < cell.faceCount(); face++) {
      for (int k = 0; k < simplexCount(face); k++) {
        double weight = select(face, k);
        total += weight;
        for (int at = 0; at < 9; at++) {
          double products = 0;
          double rowSum = 0;
          double columnSum = 0;
          for (int i = 0; i < d; i++) {
            products += edges[3 * i + at / 3] * edges[3 * i + at % 3];
            rowSum += edges[3 * i + at / 3];
            columnSum += edges[3 * i + at % 3];
          }
          moments[at] += weight * (products + rowSum * columnSum);
        }
      }
    }
    for (int at = 0; at < 9; at++) {
      matrix[at] += moments[at] / (total * (d + 1) * (d + 2));
    }
  }

  boolean isNearBoundingBox(double[] position) {
    for (int axis = 0; axis < 3; axis++) {
      double low = cell.min(axis);
      double high = cell.max(axis);
      double margin = 10 * CellGeometry.BOUNDARY_TOLERANCE * (high - low);
      if (cell.axes().has(axis)
          && (position[axis] < low - margin || position[axis] > high + margin)) {
        return false;
      }
    }
    return true;
  }

  /** See {@link CellGeometry#clip}. */
  boolean clip(double[] from, double[] to, double[] span) {
    List<double[]> parts = intersections(from, to);
    span[0] = parts.isEmpty() ? 0 : parts.get(0)[0];
    span[1] = span[0];
    for (double[] part : parts) {
      span[1] += part[1] - part[0];
    }
    return span[0] < span[1];
  }
}
