package traceflow.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A general polygon or polyhedron, with any number of faces and any number of vertices on a face.
 * Unlike a {@link CellShape}, it has no reference element, and so neither a refinement rule nor
 * nodal basis functions.
 */
public final class Polytope implements CellTopology {
  private final int dimension;
  private final int vertexCount;

  /**
   * The faces in compressed rows: face f has the entries from faceStarts[f] to faceStarts[f + 1].
   */
  private final int[] faceStarts;

  private final int[] faceVertices;

  Polytope(int dimension, int[][] faces) {
    this.dimension = dimension;
    faceStarts = new int[faces.length + 1];
    for (int face = 0; face < faces.length; face++) {
      faceStarts[face + 1] = faceStarts[face] + faces[face].length;
    }
    faceVertices = Arrays.stream(faces).flatMapToInt(Arrays::stream).toArray();
    vertexCount = Arrays.stream(faceVertices).max().orElseThrow() + 1;
  }

  /** A polygon whose vertices are numbered in order around it. */
  public static Polytope polygon(int sides) {
    int[][] edges = new int[sides][];
    Arrays.setAll(edges, k -> new int[] {k, (k + 1) % sides});
    return new Polytope(2, edges);
  }

  /** A prism whose vertices are numbered around its base, and then likewise around its top. */
  public static Polytope prism(int sides) {
    int[][] faces = new int[sides + 2][];
    for (int k = 0; k < sides; k++) {
      int next = (k + 1) % sides;
      faces[k] = new int[] {k, next, sides + next, sides + k};
    }
    faces[sides] = IntStream.range(0, sides).map(k -> sides - 1 - k).toArray();
    faces[sides + 1] = IntStream.range(sides, 2 * sides).toArray();
    return new Polytope(3, faces);
  }

  /** A polyhedron. The faces must form a closed surface, and all have the same orientation. */
  public static Polytope polyhedron(int[][] faces) {
    return new Polytope(3, faces);
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public int vertexCount() {
    return vertexCount;
  }

  @Override
  public int faceCount() {
    return faceStarts.length - 1;
  }

  @Override
  public int faceVertexCount(int face) {
    return faceStarts[face + 1] - faceStarts[face];
  }

  @Override
  public int faceVertex(int face, int k) {
    return faceVertices[faceStarts[face] + k];
  }

  /** The sum of {@link #faceVertexCount} over the faces. */
  public int faceVertexTotal() {
    return faceVertices.length;
  }

  @Override
  public boolean isSimplex() {
    return false;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Polytope polytope
        && Arrays.equals(faceStarts, polytope.faceStarts)
        && Arrays.equals(faceVertices, polytope.faceVertices);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(faceStarts) + Arrays.hashCode(faceVertices);
  }
}
