package traceflow.mesh;

import java.util.BitSet;

/**
 * The stored geometry of a mesh, in flat arrays: the volume and centroid of each cell, and the area
 * vector and centroid of each face. {@link CellGeometry} reads it one cell at a time.
 *
 * <p>The constructor is the only place where these numbers are set. It takes them from {@link
 * VertexGeometry}, which computes them from the vertices' coordinates.
 */
public final class MeshGeometry {
  /** The face of each half-face. */
  final int[] faceOfHalfFace;

  /** For each half-face, 1 if the face's area vector points out of the cell, and otherwise -1. */
  final byte[] signs;

  /** Three components for each face. The vector is normal to the face, and its length is in m2. */
  final double[] areaVectors;

  final double[] faceCentroids;
  final double[] cellCentroids;

  /** The cells whose vertices are listed in left-handed order. */
  final BitSet leftHanded = new BitSet();

  private final double[] volumes;

  MeshGeometry(Mesh mesh, int faceCount, int[] faceOfHalfFace, byte[] signs) {
    this.faceOfHalfFace = faceOfHalfFace;
    this.signs = signs;
    areaVectors = new double[3 * faceCount];
    faceCentroids = new double[3 * faceCount];
    cellCentroids = new double[3 * mesh.cellCount()];
    volumes = new double[mesh.cellCount()];
    VertexGeometry computed = new VertexGeometry(mesh);
    BitSet stored = new BitSet(faceCount);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      computed.compute(cell);
      volumes[cell] = computed.volume();
      leftHanded.set(cell, !computed.isRightHanded());
      for (int axis = 0; axis < 3; axis++) {
        cellCentroids[3 * cell + axis] = computed.centroid(axis);
      }
      for (int localFace = 0; localFace < mesh.faceCount(cell); localFace++) {
        int halfFace = mesh.firstHalfFace(cell) + localFace;
        int face = faceOfHalfFace[halfFace];
        for (int axis = 0; axis < 3 && !stored.get(face); axis++) {
          areaVectors[3 * face + axis] = signs[halfFace] * computed.outwardArea(localFace, axis);
          faceCentroids[3 * face + axis] = computed.faceCentroid(localFace, axis);
        }
        stored.set(face);
      }
    }
  }

  /** For a mesh whose faces have no numbers yet. They are numbered in order of first appearance. */
  static MeshGeometry of(Mesh mesh, FaceMatching matching) {
    int[] faces = new int[mesh.halfFaceCount()];
    byte[] signs = new byte[faces.length];
    int faceCount = 0;
    for (int halfFace = 0; halfFace < faces.length; halfFace++) {
      int partner = matching.partner(halfFace);
      boolean isFirst = partner == FaceMatching.NONE || halfFace < partner;
      faces[halfFace] = isFirst ? faceCount++ : faces[partner];
      signs[halfFace] = (byte) (isFirst ? 1 : -1);
    }
    return new MeshGeometry(mesh, faceCount, faces, signs);
  }

  /** The volume of a cell, in m3. */
  public double volume(int cell) {
    return volumes[cell];
  }
}
