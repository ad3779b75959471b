package traceflow.scheme.implicit;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.partition.CellGraph;

/** Newton's matrix, and where each dof's terms lie in it. Those are looked up only once. */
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

  final CellGraph graph;
  final DofMap map;
  final BlockMatrix matrix;

  /** By cell: its rows by its own concentrations. */
  final Blocks cellByCell;

  /** By dof: its cell's rows by the node across it, and by its trace. */
  final Blocks cellByNeighbor;

  final Blocks cellByTrace;

  /** By dof: its face's row by its cell. */
  final Blocks faceByCell;

  /** By {@link #pair}: a dof's face's row by another trace of its cell. */
  final Blocks faceByTrace;

  private final LocalDofs dofs;
  final int n;
  private final int mostFaces;

  /** Receives the blocks of the ports' terms. */
  private interface Visitor {
    void visit(Blocks kind, int block, int row, int rows, int column, int columns);
  }

  /** Collective. */
  Jacobian(LocalDofs dofs, CellGraph graph, int n) {
    this.dofs = dofs;
    this.graph = graph;
    this.n = n;
    map = new DofMap(dofs, graph, n);
    int cells = dofs.domain().cellCount();
    int count = dofs.first(cells);
    mostFaces = IntStream.range(0, cells).map(dofs::faceCount).max().orElse(0);
    cellByCell = new Blocks(cells);
    cellByNeighbor = new Blocks(count);
    cellByTrace = new Blocks(count);
    faceByCell = new Blocks(count);
    faceByTrace = new Blocks(Math.multiplyExact(count, mostFaces));
    matrix = new BlockMatrix(map.layout(), 1, pattern());
    forEachBlock(
        (kind, block, row, rows, column, columns) -> locate(kind, block, row, rows, column));
  }

  /** Numbers a dof with the f-th face of its cell. */
  int pair(int dof, int f) {
    return dof * mostFaces + f;
  }

  private void forEachBlock(Visitor visitor) {

    for (int cell = 0; cell < dofs.domain().cellCount(); cell++) {
      int own = map.ofNode(graph.node(cell));
      int first = dofs.first(cell);
      visitor.visit(cellByCell, cell, own, n, own, n);
      for (int dof = first, faces = dofs.faceCount(cell); dof < first + faces; dof++) {
        int trace = map.ofTrace(dofs.trace(dof));
        int neighbor = map.ofNode(graph.nodeOn(dofs.trace(dof), -dofs.sign(dof)));
        visitor.visit(cellByNeighbor, dof, own, n, neighbor, n);
        visitor.visit(cellByTrace, dof, own, n, trace, 1);
        visitor.visit(faceByCell, dof, trace, 1, own, n);
        for (int f = 0; f < faces; f++) {
          int other = map.ofTrace(dofs.trace(first + f));
          visitor.visit(faceByTrace, pair(dof, f), trace, 1, other, 1);
        }
      }
    }
  }

  private Graph pattern() {
    IntArrayList pairs = new IntArrayList();
    int owned = map.layout().ownedCount();
    IntStream.range(0, owned).forEach(row -> pairs.add(row, row));
    forEachBlock(
        (kind, block, row, rows, column, columns) -> join(pairs, row, rows, column, columns));
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int well = map.ofWell(dofs.perforations().wells()[perforation]);
      int cell = map.ofPerforation(perforation)[0];
      join(pairs, well, 1, cell, n);
      join(pairs, cell, n, well, 1);
    }
    return Graph.ofEntries(owned, pairs.buffer, pairs.size());
  }

  private boolean holds(int row, int column) {
    return column != DofMap.ABSENT && map.isOwned(row);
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
