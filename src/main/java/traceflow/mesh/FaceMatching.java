package traceflow.mesh;

import com.carrotsearch.hppc.BitMixer;
import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Pairs the half-faces of a mesh: two belong to one face if they have the same vertices, or are
 * embedded faces with the same id.
 */
public final class FaceMatching {
  /** The partner of a half-face on the boundary of the mesh, or of this rank's part of it. */
  public static final int NONE = -1;

  private final Mesh mesh;
  private final int[] cellOfHalfFace;

  /**
   * A hash table with a linked list for each vertex v, which starts at heads[v] and follows {@link
   * #next}. It holds the first half-face of each face whose lowest vertex is v.
   */
  private final int[] heads;

  private final int[] next;

  /** A hash of each listed half-face's vertices, which avoids most comparisons of vertex lists. */
  private final int[] hashes;

  private final int[] partners;
  private final int[] candidateVertices;
  private int nonManifoldHalfFace = NONE;

  public FaceMatching(Mesh mesh) {
    this.mesh = mesh;
    cellOfHalfFace = mesh.cellOfHalfFaces();
    heads = new int[mesh.vertexCount()];
    next = new int[mesh.halfFaceCount()];
    hashes = new int[mesh.halfFaceCount()];
    partners = new int[mesh.halfFaceCount()];
    candidateVertices = new int[mesh.mostVertices()];
    Arrays.fill(heads, NONE);
    Arrays.fill(partners, NONE);
    int[] vertices = new int[mesh.mostVertices()];
    LongIntHashMap embedded = new LongIntHashMap();
    for (int cell = 0, halfFace = 0; cell < mesh.cellCount(); cell++) {
      for (int face = 0; face < mesh.shape(cell).faceCount(); face++, halfFace++) {
        add(halfFace, vertices, listVertices(halfFace, vertices));
      }
      for (EmbeddedFace face : mesh.embedding(cell).faces()) {
        if (!embedded.putIfAbsent(face.id(), halfFace)) {
          partners[halfFace] = embedded.get(face.id());
          partners[partners[halfFace]] = halfFace;
        }
        halfFace++;
      }
    }
  }

  private int listVertices(int halfFace, int[] vertices) {
    int cell = cellOfHalfFace[halfFace];
    int face = halfFace - mesh.firstHalfFace(cell);
    int count = mesh.faceVertexCount(cell, face);
    for (int k = 0; k < count; k++) {
      vertices[k] = mesh.faceVertex(cell, face, k);
    }
    return count;
  }

  private void add(int halfFace, int[] vertices, int count) {
    int other = find(vertices, count);
    if (other == NONE) {
      hashes[halfFace] = hash(vertices, count);
      next[halfFace] = heads[vertices[0]];
      heads[vertices[0]] = halfFace;
    } else if (partners[other] == NONE) {
      partners[other] = halfFace;
      partners[halfFace] = other;
    } else {
      nonManifoldHalfFace = halfFace;
    }
  }

  /** The first half-face with exactly these vertices, or {@link #NONE}. Sorts them in place. */
  public int find(int[] vertices, int count) {
    Arrays.sort(vertices, 0, count);
    int hash = hash(vertices, count);
    int halfFace = heads[vertices[0]];
    while (halfFace != NONE
        && !(hashes[halfFace] == hash && hasVertices(halfFace, vertices, count))) {
      halfFace = next[halfFace];
    }
    return halfFace;
  }

  private boolean hasVertices(int halfFace, int[] sorted, int count) {
    int ownCount = listVertices(halfFace, candidateVertices);
    Arrays.sort(candidateVertices, 0, ownCount);
    return Arrays.equals(candidateVertices, 0, ownCount, sorted, 0, count);
  }

  private static int hash(int[] sorted, int count) {
    int hash = 0;
    for (int k = 0; k < count; k++) {
      hash = BitMixer.mixPhi(hash + sorted[k]);
    }
    return hash;
  }

  /** The half-face on the other side of the same face, or {@link #NONE}. */
  public int partner(int halfFace) {
    return partners[halfFace];
  }

  /** The cell that a half-face belongs to. */
  public int cell(int halfFace) {
    return cellOfHalfFace[halfFace];
  }

  /** The half-faces that have no partner. */
  public int[] boundaryHalfFaces() {
    return IntStream.range(0, partners.length)
        .filter(halfFace -> partners[halfFace] == NONE)
        .toArray();
  }

  /** A half-face whose face belongs to more than two cells. A valid mesh has none. */
  public OptionalInt nonManifoldHalfFace() {
    return nonManifoldHalfFace == NONE ? OptionalInt.empty() : OptionalInt.of(nonManifoldHalfFace);
  }
}
