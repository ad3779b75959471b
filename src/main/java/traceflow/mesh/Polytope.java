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
  /** Added to the side of a face that {@link #isClosed}. */
  public static final int CLOSED = 6;

  /** The shape of a fracture segment, all of whose faces are embedded ones. */
  static final Polytope WITHOUT_FACES = new Polytope(2, new int[0][]);

  private final int dimension;
  private final int vertexCount;

  /**
   * The faces in compressed rows: face f has the entries from faceStarts[f] to faceStarts[f + 1].
   */
  private final int[] faceStarts;

  private final int[] faceVertices;

  /** Empty, or for a corner-point cell: its eight corners, and then each face's side. */
  final int[] hexahedron;

  private Polytope(int dimension, int[][] faces) {
    this(dimension, faces, new int[0]);
  }

  Polytope(int dimension, int[][] faces, int[] hexahedron) {
    this.hexahedron = hexahedron;
    this.dimension = dimension;
    faceStarts = new int[faces.length + 1];
    for (int face = 0; face < faces.length; face++) {
      faceStarts[face + 1] = faceStarts[face] + faces[face].length;
    }
    faceVertices = Arrays.stream(faces).flatMapToInt(Arrays::stream).toArray();
    vertexCount =
        IntStream.concat(Arrays.stream(faceVertices), Arrays.stream(hexahedron).limit(8))
                .max()
                .orElse(-1)
            + 1;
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

  /**
   * A cell of a corner-point grid, whose sides are split or collapsed.
   *
   * @param corners the vertex at each corner of its hexahedron
   * @param sides each face's {@link #side}, plus {@link #CLOSED} if it is that
   */
  public static Polytope cornerPoint(int[][] faces, int[] corners, int[] sides) {
    return new Polytope(
        3, faces, IntStream.concat(Arrays.stream(corners), Arrays.stream(sides)).toArray());
  }

  @Override
  public int side(int face) {
    return hexahedron.length == 0 ? face : hexahedron[8 + face] % CLOSED;
  }

  @Override
  public int corner(int k) {
    return hexahedron.length == 0 ? k : hexahedron[k];
  }

  @Override
  public boolean isClosed(int face) {
    return hexahedron.length > 0 && hexahedron[8 + face] >= CLOSED;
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
        && Arrays.equals(faceVertices, polytope.faceVertices)
        && Arrays.equals(hexahedron, polytope.hexahedron);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(faceStarts) + Arrays.hashCode(faceVertices);
  }
}
