package traceflow.partition;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;

/**
 * The parallel numbering of a system with unknowns in the cells. A <em>node</em> is a cell, or the
 * exterior side of an open boundary face. A rank numbers its owned cells first, then its exterior
 * nodes, and then, as ghosts, all other nodes next to its faces.
 */
public final class CellGraph {
  /** The node on the exterior side of a boundary face that is not open. */
  public static final int NONE = -1;

  private final Ghosts layout;
  private final int[] cells;
  private final int[] nodeOfCell;

  /** Two entries for each face: the nodes on its first and its second side. */
  private final int[] nodesOfFace;

  /** The same for the nodes beyond those. Empty unless the graph is wide. */
  private final int[] nodesBeyond;

  /**
   * Collective.
   *
   * @param openFaces the owned boundary faces that get an exterior node
   */
  public CellGraph(Subdomain domain, int[] openFaces) {
    this(domain, openFaces, false);
  }

  /** A wide graph, of a 1D mesh, also has each {@link #nodeBeyond} a face. Collective. */
  public CellGraph(Subdomain domain, int[] openFaces, boolean isWide) {
    Mesh mesh = domain.mesh();
    cells = IntStream.range(0, domain.cellCount()).filter(domain::owns).toArray();
    long[] offsets = domain.comm().offsets((long) cells.length + openFaces.length);
    long first = offsets[domain.comm().rank()];
    double[] global = new double[2 * domain.faceCount()];
    Arrays.fill(global, NONE);
    // The halo exchange carries face values, so a cell's number is sent on its first face,
    // which has the same owner as the cell.
    IntUnaryOperator firstSide =
        cell -> side(domain.face(mesh.firstHalfFace(cell)), domain.sign(mesh.firstHalfFace(cell)));
    for (int node = 0; node < cells.length; node++) {
      global[firstSide.applyAsInt(cells[node])] = (double) (first + node);
    }
    Halo halo = domain.faces().halo(2);
    halo.update(global);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int halfFace = mesh.firstHalfFace(cell) + 1;
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        global[side(domain.face(halfFace), domain.sign(halfFace))] =
            global[firstSide.applyAsInt(cell)];
      }
    }
    for (int k = 0; k < openFaces.length; k++) {
      global[side(openFaces[k], -1)] = (double) (first + cells.length + k);
    }
    halo.update(global);
    double[] beyond = isWide ? beyond(domain, global, halo) : new double[0];
    layout =
        Ghosts.among(
            domain.faces(),
            offsets,
            DoubleStream.concat(Arrays.stream(global), Arrays.stream(beyond))
                .filter(node -> node != NONE)
                .mapToLong(node -> (long) node)
                .toArray());
    nodesOfFace = local(global);
    nodesBeyond = local(beyond);
    nodeOfCell =
        IntStream.range(0, domain.cellCount())
            .map(cell -> nodesOfFace[firstSide.applyAsInt(cell)])
            .toArray();
  }

  private static double[] beyond(Subdomain domain, double[] global, Halo halo) {
    double[] beyond = new double[global.length];
    Arrays.fill(beyond, NONE);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      int first = domain.mesh().firstHalfFace(cell);
      for (int near = first, far = first + 1; far >= first; near++, far--) {
        beyond[side(domain.face(near), domain.sign(near))] =
            global[side(domain.face(far), -domain.sign(far))];
      }
    }
    halo.update(beyond);
    return beyond;
  }

  private int[] local(double[] global) {
    return Arrays.stream(global)
        .mapToInt(node -> node == NONE ? NONE : layout.localIndex((long) node))
        .toArray();
  }

  private static int side(int face, int sign) {
    return 2 * face + (sign > 0 ? 0 : 1);
  }

  public Ghosts layout() {
    return layout;
  }

  public int ownedCellCount() {
    return cells.length;
  }

  /** The number of owned and ghost nodes together. */
  public int nodeCount() {
    return layout.ownedCount() + layout.ghostCount();
  }

  public int cell(int ownNode) {
    return cells[ownNode];
  }

  public int node(int cell) {
    return nodeOfCell[cell];
  }

  /** The node that a face's normal points out of (sign 1) or into (sign -1). */
  public int nodeOn(int face, int sign) {
    return nodesOfFace[side(face, sign)];
  }

  /** The other neighbour of that node along the line, if the graph is wide; or {@link #NONE}. */
  public int nodeBeyond(int face, int sign) {
    return nodesBeyond.length == 0 ? NONE : nodesBeyond[side(face, sign)];
  }
}
