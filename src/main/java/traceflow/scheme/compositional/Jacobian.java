package traceflow.scheme.compositional;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.partition.CellGraph;

/** Newton's matrix, and where each port's terms lie in it. Those are looked up only once. */
final class Jacobian {
  /**
   * Blocks of one kind. A cell's rows have one pattern, so they lie evenly apart.
   *
   * @param firsts where each starts in the matrix's values, or -1 if this rank lacks it
   */
  record Blocks(int[] firsts, int[] strides) {
    Blocks(int count) {
      this(new int[count], new int[count]);
      Arrays.fill(firsts, -1);
    }
  }

  final BlockMatrix matrix;

  /** By cell: its rows by its own concentrations. */
  final Blocks cellByCell;

  /** By port: its cell's rows by the node across it, and by its trace. */
  final Blocks cellByNeighbor;

  final Blocks cellByTrace;

  /** By port: its face's row by its cell. */
  final Blocks faceByCell;

  /** By {@link #pair}: a port's face's row by another trace of its cell. */
  final Blocks faceByTrace;

  private final Reservoir reservoir;
  private final Unknowns unknowns;
  private final LocalDofs dofs;
  private final int n;
  private final int mostFaces;

  /** Receives the blocks of the ports' terms. */
  private interface Visitor {
    void visit(Blocks kind, int block, int row, int rows, int column, int columns);
  }

  /** Collective. */
  Jacobian(Reservoir reservoir, Unknowns unknowns) {
    this.reservoir = reservoir;
    this.unknowns = unknowns;
    dofs = reservoir.dofs;
    n = reservoir.n;
    int cells = reservoir.domain.cellCount();
    int count = dofs.first(cells);
    mostFaces = IntStream.range(0, cells).map(dofs::faceCount).max().orElse(0);
    cellByCell = new Blocks(cells);
    cellByNeighbor = new Blocks(count);
    cellByTrace = new Blocks(count);
    faceByCell = new Blocks(count);
    faceByTrace = new Blocks(Math.multiplyExact(count, mostFaces));
    matrix = new BlockMatrix(unknowns.layout, 1, pattern());
    forEachBlock(
        (kind, block, row, rows, column, columns) -> locate(kind, block, row, rows, column));
  }

  /** Numbers a port with the f-th face of its cell. */
  int pair(int port, int f) {
    return port * mostFaces + f;
  }

  private void forEachBlock(Visitor visitor) {
    CellGraph graph = unknowns.graph;
    for (int cell = 0; cell < reservoir.domain.cellCount(); cell++) {
      int own = unknowns.ofNodes[graph.node(cell)];
      int first = dofs.first(cell);
      visitor.visit(cellByCell, cell, own, n, own, n);
      for (int port = first, faces = dofs.faceCount(cell); port < first + faces; port++) {
        int trace = unknowns.ofFaces[dofs.trace(port)];
        int neighbor = unknowns.ofNodes[graph.nodeOn(dofs.trace(port), -dofs.sign(port))];
        visitor.visit(cellByNeighbor, port, own, n, neighbor, n);
        visitor.visit(cellByTrace, port, own, n, trace, 1);
        visitor.visit(faceByCell, port, trace, 1, own, n);
        for (int f = 0; f < faces; f++) {
          int other = unknowns.ofFaces[dofs.trace(first + f)];
          visitor.visit(faceByTrace, pair(port, f), trace, 1, other, 1);
        }
      }
    }
  }

  private Graph pattern() {
    IntArrayList pairs = new IntArrayList();
    int owned = unknowns.layout.ownedCount();
    IntStream.range(0, owned).forEach(row -> pairs.add(row, row));
    forEachBlock(
        (kind, block, row, rows, column, columns) -> join(pairs, row, rows, column, columns));
    for (int perforation = 0; perforation < unknowns.ofLinkCells.length; perforation++) {
      int well = unknowns.ofWell(reservoir.wells.wellOf(perforation));
      int cell = unknowns.layout.localIndex(unknowns.ofLinkCells[perforation]);
      join(pairs, well, 1, cell, n);
      join(pairs, cell, n, well, 1);
    }
    return Graph.ofEntries(owned, pairs.buffer, pairs.size());
  }

  private boolean holds(int row, int column) {
    return row >= 0 && column >= 0 && unknowns.isOwned(row);
  }

  private void join(IntArrayList pairs, int row, int rows, int column, int columns) {
    for (int k = 0; k < rows * columns && holds(row, column); k++) {
      pairs.add(row + k / columns, column + k % columns);
    }
  }

  private void locate(Blocks kind, int block, int row, int rows, int column) {
    if (holds(row, column)) {
      kind.firsts[block] = matrix.offset(row, column);
      kind.strides[block] = rows > 1 ? matrix.offset(row + 1, column) - kind.firsts[block] : 0;
    }
  }
}
