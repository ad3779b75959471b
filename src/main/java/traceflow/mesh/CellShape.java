package traceflow.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The seven standard cell shapes, with their vertices in Gmsh's order. Each has a reference
 * element, which refinement, quadrature and the file formats need.
 *
 * <p>Three strings define a shape, with one digit for each vertex: its faces, its children under
 * uniform refinement, and the vertex order of its mirror image. In a child, a group of digits such
 * as 01 is a new vertex at the mean of those vertices.
 */
public enum CellShape implements CellTopology {
  SEGMENT(1, "1 0", "0 01, 01 1", "10"),
  TRIANGLE(2, "12 20 01", "0 01 02, 01 1 12, 02 12 2, 12 02 01", "102"),

  /**
   * With the children in the order of Bey (1995), repeated refinement gives at most three classes
   * of similar tetrahedra.
   */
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

  private final int dimension;

  /** The vertices of each face. Face f of a simplex is opposite vertex f. */
  @SuppressWarnings("ImmutableEnumChecker")
  private final int[][] faces;

  /**
   * The nodes of the refined cell, each as the list of vertices whose mean it is: first the
   * vertices themselves, then the centres of edges, of quadrilaterals and of a hexahedron. In a
   * list of length n, the entries k and k + n / 2 are diagonally opposite.
   */
  @SuppressWarnings("ImmutableEnumChecker")
  final int[][] nodes;

  /** The vertices of each child, as indices into {@link #nodes}. */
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

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public boolean isSimplex() {
    return vertexCount() == dimension + 1;
  }

  @Override
  public int vertexCount() {
    return children[0].length;
  }

  @Override
  public int faceCount() {
    return faces.length;
  }

  @Override
  public int faceVertexCount(int face) {
    return faces[face].length;
  }

  @Override
  public int faceVertex(int face, int k) {
    return faces[face][k];
  }

  /** The k-th vertex in the order that reverses the cell's handedness. */
  public int mirrored(int k) {
    return mirror.charAt(k) - '0';
  }

  CellShape childShape(int child) {
    return children[child].length == vertexCount() ? this : simplex(dimension);
  }

  /** The face of the parent that contains a child's face, or -1 if that is inside the parent. */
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
