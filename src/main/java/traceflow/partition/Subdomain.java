package traceflow.partition;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.Graph;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshGeometry;

/**
 * The faces that a rank owns, and every cell that has one of them. The other faces of those cells
 * are ghost faces, numbered after the owned ones. A face's normal points out of its first cell,
 * which is the one with the lower global id.
 *
 * <p>A cell that several ranks store is computed redundantly on each, from the same face values, so
 * the halo exchange carries face values only.
 */
public final class Subdomain {
  /** The second cell of a boundary face. */
  public static final int OUTSIDE = -1;

  private final Mesh mesh;
  private final Ghosts faces;
  private final int[] faceOfHalfFace;
  private final byte[] signs;
  private final int[] cellsOfFace;
  private final MeshGeometry geometry;
  private final BitSet impermeableFaces;

  Subdomain(Mesh mesh, Ghosts faces, int[] faceOfHalfFace, byte[] signs, BitSet impermeableFaces) {
    this.impermeableFaces = impermeableFaces;
    this.mesh = mesh.withGeometry(faces.ownedCount() + faces.ghostCount(), faceOfHalfFace, signs);
    geometry = this.mesh.geometry();
    this.faces = faces;
    this.faceOfHalfFace = faceOfHalfFace;
    this.signs = signs;
    cellsOfFace = new int[2 * faces.ownedCount()];
    Arrays.fill(cellsOfFace, OUTSIDE);

    for (int cell = 0; cell < mesh.cellCount(); cell++) {

      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        if (faceOfHalfFace[halfFace] < faces.ownedCount()) {
          cellsOfFace[2 * faceOfHalfFace[halfFace] + (signs[halfFace] > 0 ? 0 : 1)] = cell;
        }
      }
    }
  }

  public Mesh mesh() {
    return mesh;
  }

  public Ghosts faces() {
    return faces;
  }

  public Communicator comm() {
    return faces.comm();
  }

  public int cellCount() {
    return mesh.cellCount();
  }

  public int ownedFaceCount() {
    return faces.ownedCount();
  }

  /** The number of owned and ghost faces together. */
  public int faceCount() {
    return faces.ownedCount() + faces.ghostCount();
  }

  public int face(int halfFace) {
    return faceOfHalfFace[halfFace];
  }

  /** 1 if the face's normal points out of the half-face's cell, and otherwise -1. */
  public int sign(int halfFace) {
    return signs[halfFace];
  }

  public int firstCell(int ownedFace) {
    return cellsOfFace[2 * ownedFace];
  }

  /** The cell that an owned face points into, or {@link #OUTSIDE}. */
  public int secondCell(int ownedFace) {
    return cellsOfFace[2 * ownedFace + 1];
  }

  /** The second cell of an inner face, and the only one of a boundary face. */
  public int lastCell(int ownedFace) {
    return secondCell(ownedFace) == OUTSIDE ? firstCell(ownedFace) : secondCell(ownedFace);
  }

  /** The position of a face among a cell's faces. The cell must have that face. */
  public int faceInCell(int cell, int face) {
    int halfFace = mesh.firstHalfFace(cell);
    while (faceOfHalfFace[halfFace] != face) {
      halfFace++;
    }
    return halfFace - mesh.firstHalfFace(cell);
  }

  /** The bulk volume of a cell, in m3. */
  public double volume(int cell) {
    return geometry.volume(cell);
  }

  /**
   * Whether this rank owns a cell, which it does if it owns the cell's first face. Only the owner
   * counts a cell in global sums.
   */
  public boolean owns(int cell) {
    return faceOfHalfFace[mesh.firstHalfFace(cell)] < faces.ownedCount();
  }

  /** The owned faces that lie on the boundary. */
  public int[] boundaryFaces() {
    return IntStream.range(0, ownedFaceCount())
        .filter(face -> secondCell(face) == OUTSIDE)
        .toArray();
  }

  /** Whether an owned face is on the boundary, and no condition may open it. */
  public boolean isImpermeable(int ownedFace) {
    return impermeableFaces.get(ownedFace);
  }

  /** The owned boundary faces that are in at least one group. */
  public int[] labelledFaces() {
    return Arrays.stream(boundaryFaces())
        .filter(face -> boundaryLabel(face) != Labels.NONE)
        .toArray();
  }

  /**
   * Whether an owned boundary face is in a group. A fracture's edge at a corner is in those of both
   * sides.
   */
  public boolean isInGroup(int ownedFace, String group) {
    int cell = firstCell(ownedFace);
    int embedded = faceInCell(cell, ownedFace) - mesh.shape(cell).faceCount();
    Labels labels = mesh.outline().boundaries();
    return labels.has(boundaryLabel(ownedFace), group)
        || (embedded >= 0
            && labels.has(mesh.embedding(cell).faces().get(embedded).otherBoundary(), group));
  }

  public int boundaryLabel(int ownedFace) {
    int cell = firstCell(ownedFace);
    return mesh.boundary(mesh.firstHalfFace(cell) + faceInCell(cell, ownedFace));
  }

  /**
   * For each owned face, the faces that have a cell in common with it: the sparsity pattern of the
   * trace system.
   */
  public Graph faceGraph() {
    return Graph.ofCliques(ownedFaceCount(), cellCount(), mesh::firstHalfFace, faceOfHalfFace);
  }
}
