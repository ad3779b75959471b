package traceflow.fracture;

import com.carrotsearch.hppc.BitMixer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.mesh.Simplex;
import traceflow.mesh.Vectors;

/**
 * A cell of the matrix, split into simplices so that fractures can be clipped to it whatever its
 * shape.
 */
final class HostCell {
  final int cell;
  final double[] centroid;

  /** The greatest distance of a vertex from the centroid, in m. */
  final double radius;

  private final Mesh mesh;
  private final List<Simplex> simplices;

  /** A part of a fracture, and the simplex that it lies in. */
  record Part(Simplex simplex, Polygon polygon) {
    /** The factor on its area and its edges. */
    double sign() {
      return Math.signum(simplex.volume());
    }
  }

  HostCell(Mesh mesh, CellGeometry geometry, int cell) {
    this.mesh = mesh;
    this.cell = cell;
    centroid = geometry.load(cell).centroid().clone();
    simplices = geometry.simplices();
    double farthest = 0;
    for (Simplex simplex : simplices) {
      for (double[] edge : simplex.edges()) {
        farthest = Math.max(farthest, Vectors.length(edge));
      }
    }
    radius = farthest;
  }

  /** What of a fracture is near enough to lie in the cell, with a length to spare. */
  Polygon nearPart(FlatFracture fracture, double spare) {
    double[] center = fracture.plane.coordinates(centroid);
    double reach = radius + spare;
    return fracture
        .polygon
        .clip(1, 0, reach - center[0], Polygon.INNER)
        .clip(-1, 0, reach + center[0], Polygon.INNER)
        .clip(0, 1, reach - center[1], Polygon.INNER)
        .clip(0, -1, reach + center[1], Polygon.INNER);
  }

  /** The parts of a polygon in the cell. An edge on a face has that face's number as its tag. */
  List<Part> clip(Plane plane, Polygon polygon) {
    List<Part> parts = new ArrayList<>();
    double apex = plane.distance(centroid);
    for (Simplex simplex : simplices) {
      boolean isCut = false;
      for (double[] edge : simplex.edges()) {
        isCut |= (apex > 0) != (apex + Vectors.dot(plane.normal(), edge) > 0);
      }
      if (isCut) {
        parts.add(new Part(simplex, clip(simplex, plane, polygon, true)));
      }
    }
    parts.removeIf(part -> part.polygon().size() == 0);
    return parts;
  }

  /** The parts of a polygon on a face that lies in its plane. */
  List<Part> clipToFace(Plane plane, Polygon polygon, int face) {
    return simplices.stream()
        .filter(simplex -> simplex.face() == face)
        .map(simplex -> new Part(simplex, clip(simplex, plane, polygon, false)))
        .toList();
  }

  /**
   * Keeps what has no negative barycentric coordinate; that of the apex counts only if it is to
   * have a base.
   */
  private Polygon clip(Simplex simplex, Plane plane, Polygon polygon, boolean hasBase) {
    double[] toOrigin = Vectors.minus(plane.origin(), centroid);
    double[] apex = {0, 0, 1};
    Polygon kept = polygon;
    for (double[] gradient : simplex.gradients()) {
      double[] form = {
        Vectors.dot(gradient, plane.u()),
        Vectors.dot(gradient, plane.v()),
        Vectors.dot(gradient, toOrigin)
      };
      kept = kept.clip(form[0], form[1], form[2], Polygon.INNER);
      apex = Vectors.minus(apex, form);
    }
    return hasBase ? kept.clip(apex[0], apex[1], apex[2], simplex.face()) : kept;
  }

  /**
   * The fraction of the line between two points that lies in the cell, and the fraction at that
   * part's middle.
   */
  double[] clipLine(double[] from, double[] to) {
    double[][] ends = {Vectors.minus(from, centroid), Vectors.minus(to, centroid)};
    double length = 0;
    double moment = 0;
    for (Simplex simplex : simplices) {
      double[] span = {0, 1};
      double[] apex = {1, 1};
      for (double[] gradient : simplex.gradients()) {
        double first = Vectors.dot(gradient, ends[0]);
        double last = Vectors.dot(gradient, ends[1]);
        keepNonNegative(first, last, span);
        apex[0] -= first;
        apex[1] -= last;
      }
      keepNonNegative(apex[0], apex[1], span);
      double inside = Math.signum(simplex.volume()) * Math.max(0, span[1] - span[0]);
      length += inside;
      moment += inside == 0 ? 0 : inside * (span[0] + span[1]) / 2;
    }
    return new double[] {length, moment / length};
  }

  private static void keepNonNegative(double first, double last, double[] span) {
    if (first < 0) {
      span[0] = Math.max(span[0], last < 0 ? 1 : first / (first - last));
    } else if (last < 0) {
      span[1] = Math.min(span[1], first / (first - last));
    }
  }

  /** The mean distance of the cell's points from a plane, in m. */
  double meanDistance(Plane plane) {
    double apex = plane.distance(centroid);
    double sum = 0;
    double volume = 0;
    for (Simplex simplex : simplices) {
      double[] values = new double[simplex.edges().length + 1];
      Arrays.setAll(
          values, k -> k == 0 ? apex : apex + Vectors.dot(plane.normal(), simplex.edges()[k - 1]));
      sum += simplex.volume() * meanMagnitude(values);
      volume += simplex.volume();
    }
    return sum / volume;
  }

  /**
   * The mean size of a linear function over a simplex, from its values at the corners. The simplex
   * is split where the function is 0 on an edge, until it has one sign in each part.
   */
  private static double meanMagnitude(double[] values) {
    int least = 0;
    int greatest = 0;
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      least = values[k] < values[least] ? k : least;
      greatest = values[k] > values[greatest] ? k : greatest;
      sum += values[k];
    }
    if (values[least] >= 0 || values[greatest] <= 0) {
      return Math.abs(sum) / values.length;
    }
    double share = values[greatest] / (values[greatest] - values[least]);
    double[] upper = values.clone();
    double[] lower = values.clone();
    upper[least] = 0;
    lower[greatest] = 0;
    return share * meanMagnitude(upper) + (1 - share) * meanMagnitude(lower);
  }

  /** The faces whose vertices are nearer to a fracture's exact plane than its shifted one is. */
  int[] facesOn(FlatFracture fracture) {
    double tolerance = Math.abs(fracture.exactPlane.distance(fracture.plane.origin())) / 2;
    BitSet off = new BitSet();
    double apex = fracture.exactPlane.distance(centroid);
    for (Simplex simplex : simplices) {
      for (double[] edge : simplex.edges()) {
        if (Math.abs(apex + Vectors.dot(fracture.plane.normal(), edge)) > tolerance) {
          off.set(simplex.face());
        }
      }
    }
    return simplices.stream()
        .mapToInt(Simplex::face)
        .distinct()
        .filter(face -> !off.get(face))
        .toArray();
  }

  /** A hash of a face's vertices, which is the same for both of its cells. */
  long key(int face) {
    return IntStream.range(0, mesh.faceVertexCount(cell, face))
        .mapToLong(k -> BitMixer.mix64(mesh.vertexId(mesh.faceVertex(cell, face, k)) + 1))
        .sum();
  }

  int label(int face) {
    return mesh.boundary(mesh.firstHalfFace(cell) + face);
  }
}
