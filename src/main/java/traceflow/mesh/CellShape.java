package traceflow.mesh;

import java.util.Arrays;

/** The kinds of cell, with their faces and their uniform refinement. */
public enum CellShape {
  SEGMENT(1, new int[][] {{1}, {0}}, new int[][] {{0, 1}}, new int[][] {{0, 2}, {2, 1}}),
  TRIANGLE(
      2,
      new int[][] {{1, 2}, {0, 2}, {0, 1}},
      new int[][] {{0, 1}, {0, 2}, {1, 2}},
      new int[][] {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}, {5, 4, 3}}),
  /** Bey's (1995) order of the children keeps them within three shapes at any depth. */
  TETRAHEDRON(
      3,
      new int[][] {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}},
      new int[][] {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}},
      new int[][] {
        {0, 4, 5, 6}, {4, 1, 7, 8}, {5, 7, 2, 9}, {6, 8, 9, 3},
        {4, 5, 6, 8}, {4, 5, 7, 8}, {5, 6, 8, 9}, {5, 7, 8, 9}
      });

  public static final int MAX_VERTICES = 4;
  public static final int MAX_FACES = 4;

  private final int dimension;

  /** The vertices of each face. Face f of a simplex is opposite vertex f. */
  @SuppressWarnings("ImmutableEnumChecker")
  private final int[][] faces;

  /** The edges whose midpoints refinement adds; they are numbered after the vertices. */
  @SuppressWarnings("ImmutableEnumChecker")
  final int[][] edges;

  @SuppressWarnings("ImmutableEnumChecker")
  final int[][] children;

  CellShape(int dimension, int[][] faces, int[][] edges, int[][] children) {
    this.dimension = dimension;
    this.faces = faces;
    this.edges = edges;
    this.children = children;
  }

  public static CellShape simplex(int dimension) {
    return dimension == 1 ? SEGMENT : dimension == 2 ? TRIANGLE : TETRAHEDRON;
  }

  public int dimension() {
    return dimension;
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

  /** The face of this shape that holds a child's face, or -1 if that lies inside. */
  int parentFace(int child, int childFace) {
    int touched = 0;
    for (int k : faces[childFace]) {
      int node = children[child][k];
      touched |= node < vertexCount() ? 1 << node : mask(edges[node - vertexCount()]);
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
