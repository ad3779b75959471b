package traceflow.mesh;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Finds the slots of a mesh that are the same face. */
public final class FaceMatching {
  /**
   * The partner of a slot that has none here: it is on the boundary, or on the edge of this part.
   */
  public static final int NONE = -1;

  /** The slots whose lowest vertex is v form a chain that starts at {@code heads[v]}. */
  private final int[] heads;

  private final int[] next;

  /**
   * Each chained slot's second and third lowest vertices, which tell the faces of a valid mesh
   * apart.
   */
  private final long[] keys;

  private final int[] partners;
  private int overfullHalfFace = NONE;

  public FaceMatching(Mesh mesh) {
    heads = new int[mesh.vertexCount()];
    next = new int[mesh.halfFaceCount()];
    keys = new long[mesh.halfFaceCount()];
    partners = new int[mesh.halfFaceCount()];
    Arrays.fill(heads, NONE);
    Arrays.fill(partners, NONE);
    int[] corners = new int[CellShape.MAX_VERTICES];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      CellShape shape = mesh.shape(cell);
      for (int face = 0; face < shape.faceCount(); face++) {
        int count = shape.faceVertexCount(face);
        for (int k = 0; k < count; k++) {
          corners[k] = mesh.vertex(cell, shape.faceVertex(face, k));
        }
        add(mesh.firstHalfFace(cell) + face, corners, count);
      }
    }
  }

  private void add(int halfFace, int[] corners, int count) {
    int other = find(corners, count);
    if (other == NONE) {
      keys[halfFace] = key(corners, count);
      next[halfFace] = heads[corners[0]];
      heads[corners[0]] = halfFace;
    } else if (partners[other] == NONE) {
      partners[other] = halfFace;
      partners[halfFace] = other;
    } else {
      overfullHalfFace = halfFace;
    }
  }

  /** The first slot with these vertices, or {@link #NONE}. Sorts them. */
  public int find(int[] corners, int count) {
    Arrays.sort(corners, 0, count);
    long key = key(corners, count);
    int halfFace = heads[corners[0]];
    while (halfFace != NONE && keys[halfFace] != key) {
      halfFace = next[halfFace];
    }
    return halfFace;
  }

  private static long key(int[] sorted, int count) {
    return (count > 1 ? (long) sorted[1] << 32 : 0) | (count > 2 ? sorted[2] : 0);
  }

  /** The slot on the other side, or {@link #NONE}. */
  public int partner(int halfFace) {
    return partners[halfFace];
  }

  /** The slots that have no partner. */
  public int[] boundaryHalfFaces() {
    return IntStream.range(0, partners.length)
        .filter(halfFace -> partners[halfFace] == NONE)
        .toArray();
  }

  /** A slot whose face has more than two cells, which no valid mesh has. */
  public OptionalInt overfullHalfFace() {
    return overfullHalfFace == NONE ? OptionalInt.empty() : OptionalInt.of(overfullHalfFace);
  }
}
