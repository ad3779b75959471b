package traceflow.partition;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.mesh.Mesh;

/**
 * A numbering for systems with an unknown in each cell. A <em>node</em> is a cell, or the outside
 * of a boundary face. A rank's own cells come first, then its outsides, and then as ghosts all
 * other nodes that lie on its faces.
 */
public final class CellGraph {
  /** What lies outside a face that has no node there. */
  public static final int NONE = -1;

  private final Ghosts layout;
  private final int[] cells;
  private final int[] nodeOfCell;

  /** By face and side. */
  private final int[] nodesOfFace;

  /**
   * Collective.
   *
   * @param openings the owned boundary faces that get a node outside
   */
  public CellGraph(Subdomain domain, int[] openings) {
    Mesh mesh = domain.mesh();
    cells = IntStream.range(0, domain.cellCount()).filter(domain::owns).toArray();
    long[] offsets = domain.comm().offsets((long) cells.length + openings.length);
    long first = offsets[domain.comm().rank()];
    double[] global = new double[2 * domain.faceCount()];
    Arrays.fill(global, NONE);
    // A cell's number travels on its first face, which its owner has.
    IntUnaryOperator carrier =
        cell -> side(domain.face(mesh.firstHalfFace(cell)), domain.sign(mesh.firstHalfFace(cell)));
    for (int node = 0; node < cells.length; node++) {
      global[carrier.applyAsInt(cells[node])] = (double) (first + node);
    }
    Halo halo = domain.faces().halo(2);
    halo.update(global);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int halfFace = mesh.firstHalfFace(cell) + 1;
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        global[side(domain.face(halfFace), domain.sign(halfFace))] =
            global[carrier.applyAsInt(cell)];
      }
    }
    for (int k = 0; k < openings.length; k++) {
      global[side(openings[k], -1)] = (double) (first + cells.length + k);
    }
    halo.update(global);
    layout =
        Ghosts.among(
            domain.faces(),
            offsets,
            Arrays.stream(global)
                .filter(node -> node != NONE)
                .mapToLong(node -> (long) node)
                .toArray());
    nodesOfFace =
        Arrays.stream(global)
            .mapToInt(node -> node == NONE ? NONE : layout.localIndex((long) node))
            .toArray();
    nodeOfCell =
        IntStream.range(0, domain.cellCount())
            .map(cell -> nodesOfFace[carrier.applyAsInt(cell)])
            .toArray();
  }

  private static int side(int face, int sign) {
    return 2 * face + (sign > 0 ? 0 : 1);
  }

  public Ghosts layout() {
    return layout;
  }

  public int ownCellCount() {
    return cells.length;
  }

  /** With the ghosts. */
  public int nodeCount() {
    return layout.ownedCount() + layout.ghostCount();
  }

  public int cell(int ownNode) {
    return cells[ownNode];
  }

  public int node(int cell) {
    return nodeOfCell[cell];
  }

  /** The node that a face points out of, for the sign 1, or into. */
  public int nodeOn(int face, int sign) {
    return nodesOfFace[side(face, sign)];
  }
}
