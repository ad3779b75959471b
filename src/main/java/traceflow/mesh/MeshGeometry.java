package traceflow.mesh;

import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The stored geometry of a mesh, in flat arrays: the volume and centroid of each cell, and the area
 * vector and centroid of each face. {@link CellGeometry} reads it one cell at a time.
 *
 * <p>The constructor is the only place where these numbers are set. It takes them from {@link
 * VertexGeometry}, which computes them from the vertices' coordinates, and from each cell's {@link
 * Embedding}.
 */
public final class MeshGeometry {
  /** The face of each half-face. */
  final int[] faceOfHalfFace;

  /** For each half-face, 1 if the face's area vector points out of the cell, and otherwise -1. */
  final byte[] signs;

  /** The axes that the mesh spans. The vectors below have a component for each of them only. */
  final int[] axes;

  /** By face. The vector is normal to the face, and its length is its area in the section. */
  final double[] areaVectors;

  final double[] faceCentroids;
  final double[] cellCentroids;

  /** The cells whose vertices are listed in left-handed order. */
  final BitSet leftHanded = new BitSet();

  /** By cell: the volume of its section, and that after the mesh's {@link Sweep}. */
  final double[] sections;

  private final double[] volumes;

  MeshGeometry(Mesh mesh, int faceCount, int[] faceOfHalfFace, byte[] signs) {
    this.faceOfHalfFace = faceOfHalfFace;
    this.signs = signs;
    axes = IntStream.range(0, 3).filter(mesh.axes()::has).toArray();
    int d = axes.length;
    areaVectors = new double[d * faceCount];
    faceCentroids = new double[d * faceCount];
    cellCentroids = new double[d * mesh.cellCount()];
    volumes = new double[mesh.cellCount()];
    sections = mesh.sweep().isUnit() ? volumes : new double[volumes.length];
    VertexGeometry computed = new VertexGeometry(mesh);
    BitSet stored = new BitSet(faceCount);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      storeEmbedding(mesh, cell);
      if (mesh.isSegment(cell)) {
        continue;
      }
      computed.compute(cell);
      sections[cell] = computed.volume();
      volumes[cell] = computed.volume() * mesh.sweep().factor(computed.centroid(0));
      leftHanded.set(cell, !computed.isRightHanded());
      for (int k = 0; k < d; k++) {
        cellCentroids[d * cell + k] = computed.centroid(axes[k]);
      }
      for (int localFace = 0; localFace < mesh.shape(cell).faceCount(); localFace++) {
        int halfFace = mesh.firstHalfFace(cell) + localFace;
        int face = faceOfHalfFace[halfFace];
        for (int k = 0; k < d && !stored.get(face); k++) {
          areaVectors[d * face + k] = signs[halfFace] * computed.outwardArea(localFace, axes[k]);
          faceCentroids[d * face + k] = computed.faceCentroid(localFace, axes[k]);
        }
        stored.set(face);
      }
    }
  }

  private void storeEmbedding(Mesh mesh, int cell) {
    int d = axes.length;
    int halfFace = mesh.firstHalfFace(cell) + mesh.shape(cell).faceCount();
    for (EmbeddedFace face : mesh.embedding(cell).faces()) {
      for (int k = 0; k < d; k++) {
        areaVectors[d * faceOfHalfFace[halfFace] + k] =
            signs[halfFace] * face.area() * face.normal()[axes[k]];
        faceCentroids[d * faceOfHalfFace[halfFace] + k] = face.center()[axes[k]];
      }
      halfFace++;
    }
    if (mesh.isSegment(cell)) {
      FractureSegment segment = mesh.embedding(cell).segment().orElseThrow();
      volumes[cell] = segment.area() * segment.aperture();
      for (int k = 0; k < d; k++) {
        cellCentroids[d * cell + k] = segment.centroid()[axes[k]];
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
