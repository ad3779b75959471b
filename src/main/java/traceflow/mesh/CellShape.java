package traceflow.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The kinds of cell, with their vertices in Gmsh's order. In the tables a digit is a vertex, and a
 * word of digits in a child is the middle of those vertices.
 */
public enum CellShape {
  SEGMENT(1, "1 0", "0 01, 01 1", "10"),
  TRIANGLE(2, "12 20 01", "0 01 02, 01 1 12, 02 12 2, 12 02 01", "102"),

  /** Bey's (1995) order of the children keeps them within three shapes at any depth. */
  TETRAHEDRON(
      3,
      "123 032 013 021",
      "0 01 02 03, 01 1 12 13, 02 12 2 23, 03 13 23 3, "
          + "01 02 03 13, 01 02 12 13, 02 03 13 23, 02 12 13 23",
      "1023"),
  QUADRILATERAL(2, "30 12 01 23", "0 01 0123 03, 01 1 12 0123, 03 0123 23 3, 0123 12 2 23", "0321"),
  HEXAHEDRON(
      3,
      "0473 1265 0154 3762 0321 4567",
      "0 01 0123 03 04 0154 01236745 0374, 01 1 12 0123 0154 15 1265 01236745, "
          + "03 0123 23 3 0374 01236745 2376 37, 0123 12 2 23 01236745 1265 26 2376, "
          + "04 0154 01236745 0374 4 45 4567 47, 0154 15 1265 01236745 45 5 56 4567, "
          + "0374 01236745 2376 37 47 4567 67 7, 01236745 1265 26 2376 4567 56 6 67",
      "03214765"),
  PRISM(
      3,
      "1254 0352 0143 021 345",
      "0 01 02 03 0143 0253, 01 1 12 0143 14 1254, 02 12 2 0253 1254 25, 12 02 01 1254 0253 0143, "
          + "03 0143 0253 3 34 35, 0143 14 1254 34 4 45, 0253 1254 25 35 45 5, 1254 0253 0143 45 35 34",
      "021354"),

  /** Its children are six pyramids and four tetrahedra. */
  PYRAMID(
      3,
      "0321 014 124 234 304",
      "0 01 0123 03 04, 01 1 12 0123 14, 0123 12 2 23 24, 03 0123 23 3 34, 04 14 24 34 4, 04 34 24 14 0123, "
          + "01 04 14 0123, 12 14 24 0123, 23 24 34 0123, 03 34 04 0123",
      "03214");

  public static final int MAX_VERTICES = 8;
  public static final int MAX_FACES = 6;

  private final int dimension;

  /**
   * The vertices of each face, anticlockwise as seen from outside a right-handed cell. Face f of a
   * simplex is opposite vertex f.
   */
  @SuppressWarnings("ImmutableEnumChecker")
  private final int[][] faces;

  /**
   * The vertices, and then the edges, faces and bodies whose middles refinement adds. In each of
   * these, the vertices that are half its length apart lie opposite each other.
   */
  @SuppressWarnings("ImmutableEnumChecker")
  final int[][] nodes;

  @SuppressWarnings("ImmutableEnumChecker")
  final int[][] children;

  private final String mirror;

  CellShape(int dimension, String faces, String children, String mirror) {
    this.dimension = dimension;
    this.mirror = mirror;
    this.faces = words(faces).map(CellShape::digits).toArray(int[][]::new);
    List<String> names =
        words(children.replace(",", ""))
            .distinct()
            .sorted(
                Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
            .toList();
    nodes = names.stream().map(CellShape::digits).toArray(int[][]::new);
    this.children =
        Stream.of(children.split(", ", -1))
            .map(child -> words(child).mapToInt(names::indexOf).toArray())
            .toArray(int[][]::new);
  }

  private static Stream<String> words(String text) {
    return Stream.of(text.split(" ", -1));
  }

  private static int[] digits(String word) {
    return word.chars().map(digit -> digit - '0').toArray();
  }

  public static CellShape simplex(int dimension) {
    return dimension == 1 ? SEGMENT : dimension == 2 ? TRIANGLE : TETRAHEDRON;
  }

  /** The shape of a dimension with this many vertices, which must exist. */
  public static CellShape of(int dimension, int vertices) {
    for (CellShape shape : values()) {
      if (shape.dimension == dimension && shape.vertexCount() == vertices) {
        return shape;
      }
    }
    throw new IllegalArgumentException(vertices + " vertices in " + dimension + "D");
  }

  public int dimension() {
    return dimension;
  }

  public boolean isSimplex() {
    return vertexCount() == dimension + 1;
  }

  public int vertexCount() {
    return children[0].length;
  }

  public int faceCount() {
    return faces.length;
  }

  public int faceVertexCount(int face) {
    return faces[face].length;
  }

  /** Which of the cell's vertices is the k-th of a face. */
  public int faceVertex(int face, int k) {
    return faces[face][k];
  }

  /** The k-th vertex in an order of the other handedness. */
  public int mirrored(int k) {
    return mirror.charAt(k) - '0';
  }

  CellShape childShape(int child) {
    return children[child].length == vertexCount() ? this : simplex(dimension);
  }

  /** The face of this shape that holds a child's face, or -1 if that lies inside. */
  int parentFace(int child, int childFace) {
    int touched = 0;
    for (int k : childShape(child).faces[childFace]) {
      touched |= mask(nodes[children[child][k]]);
    }
    for (int face = 0; face < faces.length; face++) {
      if ((touched & ~mask(faces[face])) == 0) {
        return face;
      }
    }
    return -1;
  }

  private static int mask(int[] vertices) {
    return Arrays.stream(vertices).map(vertex -> 1 << vertex).sum();
  }
}
