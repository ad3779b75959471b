package traceflow.input.mesh;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import traceflow.failure.BadInputException;
import traceflow.mesh.Polytope;

/**
 * Turns the face lists of a polyhedron in a file into a {@link Polytope}. It checks that they form
 * one closed surface, and gives them all the orientation of the first, since files may list each
 * face in either direction.
 */
final class Polyhedron {
  /** The faces, in the file's point numbers. */
  private final int[][] faces;

  private final Function<String, BadInputException> error;

  /**
   * For each edge, the faces that have it: f + 1 if face f runs up the edge, and -(f + 1) if down.
   */
  private final Map<List<Integer>, IntArrayList> facesOfEdge = new HashMap<>();

  private final IntArrayList points = new IntArrayList();
  private final Polytope shape;

  /** {@code error} turns the description of a defect into an exception that names the cell. */
  Polyhedron(int[][] faces, Function<String, BadInputException> error) {
    this.faces = faces;
    this.error = error;
    if (faces.length < 4) {
      throw error.apply(
          "the polyhedron has %d faces, and needs at least 4 to be closed; export the mesh again"
              .formatted(faces.length));
    }
    for (int face = 0; face < faces.length; face++) {
      addEdges(face);
    }
    shape = numberVertices(orientations());
  }

  Polytope shape() {
    return shape;
  }

  /** The file's point for each vertex of {@link #shape}. */
  int[] points() {
    return points.toArray();
  }

  private void addEdges(int face) {
    int[] ring = faces[face];
    if (ring.length < 3 || Arrays.stream(ring).distinct().count() < ring.length) {
      throw error.apply(
          "face %d of the polyhedron %s; remove collapsed edges and faces"
              .formatted(
                  face, ring.length < 3 ? "has fewer than 3 points" : "lists a point twice"));
    }
    for (int k = 0; k < ring.length; k++) {
      facesOfEdge.computeIfAbsent(edge(face, k), first -> new IntArrayList()).add(use(face, k));
    }
  }

  /** The two points of a face's k-th edge, the lower one first. */
  private List<Integer> edge(int face, int k) {
    int from = faces[face][k];
    int to = faces[face][(k + 1) % faces[face].length];
    return List.of(Math.min(from, to), Math.max(from, to));
  }

  /** The entry of {@link #facesOfEdge} for a face's k-th edge. */
  private int use(int face, int k) {
    return faces[face][k] < faces[face][(k + 1) % faces[face].length] ? face + 1 : -(face + 1);
  }

  /**
   * Returns 1 for each face that keeps its direction, and -1 for each that must be reversed. On an
   * oriented closed surface, every edge has two faces, which traverse it in opposite directions. A
   * breadth-first search from the first face applies that rule.
   */
  private int[] orientations() {
    int[] signs = new int[faces.length];
    signs[0] = 1;
    IntArrayList queue = IntArrayList.from(0);
    for (int next = 0; next < queue.size(); next++) {
      int face = queue.get(next);
      for (int k = 0; k < faces[face].length; k++) {
        int otherUse = otherUse(face, k);
        int neighbor = Math.abs(otherUse) - 1;
        int sign = (otherUse > 0) == (use(face, k) > 0) ? -signs[face] : signs[face];
        if (signs[neighbor] == 0) {
          signs[neighbor] = sign;
          queue.add(neighbor);
        } else if (signs[neighbor] != sign) {
          throw error.apply(
              "the surface of the polyhedron intersects itself; check the order of the points in its faces");
        }
      }
    }
    if (queue.size() < faces.length) {
      throw error.apply(
          "the faces of the polyhedron form several separate surfaces; split it into cells without cavities");
    }
    return signs;
  }

  /** The entry of {@link #facesOfEdge} for the face on the other side of a face's k-th edge. */
  private int otherUse(int face, int k) {
    List<Integer> edge = edge(face, k);
    IntArrayList uses = Objects.requireNonNull(facesOfEdge.get(edge));
    if (uses.size() != 2) {
      throw error.apply(
          "the polyhedron is not closed: the edge between points %d and %d belongs to %d of its faces, not 2; %s"
              .formatted(
                  edge.get(0),
                  edge.get(1),
                  uses.size(),
                  uses.size() == 1
                      ? "add the missing face, or list a hanging node in every face whose edge it lies on"
                      : "remove repeated and interior faces"));
    }
    return uses.get(uses.get(0) == use(face, k) ? 1 : 0);
  }

  /** Numbers the vertices in order of first appearance, so that like cells get equal face lists. */
  private Polytope numberVertices(int[] signs) {
    IntIntHashMap vertexOfPoint = new IntIntHashMap();
    int[][] lists = new int[faces.length][];
    for (int face = 0; face < faces.length; face++) {
      int count = faces[face].length;
      lists[face] = new int[count];
      for (int k = 0; k < count; k++) {
        int point = faces[face][signs[face] > 0 ? k : count - 1 - k];
        if (vertexOfPoint.putIfAbsent(point, points.size())) {
          points.add(point);
        }
        lists[face][k] = vertexOfPoint.get(point);
      }
    }
    return Polytope.polyhedron(lists);
  }
}
