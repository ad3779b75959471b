package traceflow.partition;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.halo.Ghosts;
import traceflow.linalg.Graph;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;

/**
 * A rank's faces, and every cell that has one of them. The other faces of those cells are ghosts,
 * numbered after the owned ones. A face points out of its first cell, the one with the lower id.
 *
 * <p>A cell that several ranks store is computed on each from the same face values, so only face
 * values are ever exchanged.
 */
public final class Subdomain {
  /** The second cell of a boundary face. */
  public static final int OUTSIDE = -1;

  private final Mesh mesh;
  private final Ghosts faces;
  private final int[] faceOfHalfFace;
  private final byte[] signs;
  private final int[] cellsOfFace;
  private final double[] volumes;

  Subdomain(Mesh mesh, Ghosts faces, int[] faceOfHalfFace, byte[] signs) {
    this.mesh = mesh;
    this.faces = faces;
    this.faceOfHalfFace = faceOfHalfFace;
    this.signs = signs;
    cellsOfFace = new int[2 * faces.ownedCount()];
    Arrays.fill(cellsOfFace, OUTSIDE);
    volumes = new double[mesh.cellCount()];
    CellGeometry geometry = new CellGeometry(mesh);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      volumes[cell] = geometry.load(cell).volume();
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
    return volumes.length;
  }

  public int ownedFaceCount() {
    return faces.ownedCount();
  }

  /** Owned faces and ghosts. */
  public int faceCount() {
    return faces.ownedCount() + faces.ghostCount();
  }

  public int face(int halfFace) {
    return faceOfHalfFace[halfFace];
  }

  /** 1 if the slot's face points out of the slot's cell, otherwise -1. */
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

  /** Which of a cell's faces this is. */
  public int faceInCell(int cell, int face) {
    int halfFace = mesh.firstHalfFace(cell);
    while (faceOfHalfFace[halfFace] != face) {
      halfFace++;
    }
    return halfFace - mesh.firstHalfFace(cell);
  }

  /** In m3. */
  public double volume(int cell) {
    return volumes[cell];
  }

  /** True on exactly one of the ranks that store the cell: the one that counts it in sums. */
  public boolean owns(int cell) {
    return faceOfHalfFace[mesh.firstHalfFace(cell)] < faces.ownedCount();
  }

  /** The owned faces that lie on the boundary. */
  public int[] boundaryFaces() {
    return IntStream.range(0, ownedFaceCount())
        .filter(face -> secondCell(face) == OUTSIDE)
        .toArray();
  }

  /** Those of them that are in some group. */
  public int[] labelledFaces() {
    return Arrays.stream(boundaryFaces())
        .filter(face -> boundaryLabel(face) != Labels.NONE)
        .toArray();
  }

  public int boundaryLabel(int ownedFace) {
    int cell = firstCell(ownedFace);
    return mesh.boundary(mesh.firstHalfFace(cell) + faceInCell(cell, ownedFace));
  }

  /** Which faces share a cell with each owned face: the pattern of the trace system's rows. */
  public Graph faceGraph() {
    return Graph.ofCliques(ownedFaceCount(), cellCount(), mesh::firstHalfFace, faceOfHalfFace);
  }
}
