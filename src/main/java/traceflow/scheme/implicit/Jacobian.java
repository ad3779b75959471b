package traceflow.scheme.implicit;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.flow.LinearizedProperties;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.CellGraph;
import traceflow.scheme.ProblemSize;

/**
 * The Jacobian matrix of the fully implicit scheme, with the positions of its blocks. The positions
 * are computed once, so that assembly does not search the sparsity pattern for them.
 */
public final class Jacobian {
  /**
   * The positions of dense blocks of one kind. All rows of a cell have the same sparsity pattern,
   * so the rows of a block are a constant stride apart.
   *
   * @param firsts the index of each block's first entry in the matrix's values, or -1 if this rank
   *     does not store the block
   * @param strides the distance between consecutive rows of each block
   */
  record Blocks(int[] firsts, int[] strides) {
    Blocks(int count) {
      this(new int[count], new int[count]);
      Arrays.fill(firsts, -1);
    }

    /** Where a row of a block starts in the matrix's values. */
    int row(int block, int i) {
      return firsts[block] + i * strides[block];
    }

    boolean isStored(int block) {
      return firsts[block] >= 0;
    }
  }

  public final CellGraph graph;
  public final DofMap map;
  public final BlockMatrix matrix;

  /** By owned row. A balance is in mol/s, or in m3/s at reference conditions. */
  public final double[] residual;

  /** For each cell, the derivatives of its balances with respect to its own unknowns. */
  final Blocks cellByCell;

  /**
   * For each half-face, the derivatives of its cell's balances with respect to the neighbor's
   * unknowns.
   */
  final Blocks cellByNeighbor;

  /**
   * For each half-face, the derivatives of its cell's balances with respect to the face's traces.
   */
  final Blocks cellByTrace;

  /**
   * For each half-face, the derivatives of the face's flux continuity equation with respect to the
   * cell's unknowns.
   */
  final Blocks faceByCell;

  /**
   * For each {@link #pair}, the derivative of the first face's flux continuity equation with
   * respect to the second face's traces.
   */
  final Blocks faceByTrace;

  private final LocalDofs dofs;
  final int n;

  /** The traces on each face. */
  final int m;

  private final int mostFaces;

  /** Receives a block's kind and index, its first row and column, and its size. */
  private interface Visitor {
    void visit(Blocks kind, int block, int row, int rows, int column, int columns);
  }

  /** Collective. */
  Jacobian(LocalDofs dofs, CellGraph graph, int n, int m) {
    this.m = m;
    this.dofs = dofs;
    this.graph = graph;
    this.n = n;
    map = new DofMap(dofs, graph, n, m);
    int cells = dofs.domain().cellCount();
    int count = dofs.first(cells);
    mostFaces = IntStream.range(0, cells).map(dofs::faceCount).max().orElse(0);
    cellByCell = new Blocks(cells);
    cellByNeighbor = new Blocks(count);
    int withTraces = m == 0 ? 0 : count;
    cellByTrace = new Blocks(withTraces);
    faceByCell = new Blocks(withTraces);
    faceByTrace = new Blocks(Math.multiplyExact(withTraces, mostFaces));
    matrix = new BlockMatrix(map.layout(), 1, pattern());
    residual = new double[matrix.length()];
    forEachBlock(this::locate);
  }

  /**
   * The heap that Newton's method needs for each cell, in bytes, with m traces on a face. An entry
   * of the matrix takes 24 bytes with its column, its ILU factor and its place in CPR's pressure
   * system. That system and its multigrid take about 75 for each of their own.
   */
  static double bytesPerCell(ProblemSize size, int m) {
    int n = size.n();
    int k = size.faces();
    double faceEntries = m == 0 ? 0 : k * (k - 0.5);
    double entries = (k + 1) * n * n + 2 * k * n * m + faceEntries * m * m;
    double pressureEntries = m == 0 ? k + 1 : 3 * k + 1 + faceEntries;
    int vectors =
        size.solver().method() == SolverSettings.Method.GMRES ? size.solver().restart() + 11 : 15;
    double positions = 8 * k * (m == 0 ? 1 : 3 + k);
    double properties = (LinearizedProperties.COMPONENTS + 2 * n) * (n + 1) + k * (2 + 3.5 * m);
    return 24 * entries
        + 75 * pressureEntries
        + positions
        + Double.BYTES * (properties + vectors * (n + m * k / 2.0));
  }

  /** The index of the pair of a half-face and the f-th face of the same cell. */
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
        visitor.visit(cellByTrace, dof, own, n, trace, m);
        visitor.visit(faceByCell, dof, trace, m, own, n);
        for (int f = 0; f < faces; f++) {
          int other = map.ofTrace(dofs.trace(first + f));
          visitor.visit(faceByTrace, pair(dof, f), trace, m, other, m);
        }
      }
    }
  }

  private Graph pattern() {
    IntArrayList pairs = new IntArrayList();
    int owned = map.layout().ownedCount();
    IntStream.range(0, owned).forEach(row -> pairs.add(row, row));
    forEachBlock(
        (kind, block, row, rows, column, columns) ->
            addToPattern(pairs, row, rows, column, columns));
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      int cell = graph.cell(node);
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int beyond = graph.nodeBeyond(dofs.trace(dof), -dofs.sign(dof));
        if (beyond != CellGraph.NONE) {
          addToPattern(pairs, map.ofNode(node), n, map.ofNode(beyond), n);
        }
      }
    }
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int well = map.ofWell(dofs.perforations().wells()[perforation]);
      int cell = map.ofPerforation(perforation)[0];
      addToPattern(pairs, well, 1, cell, n);
      addToPattern(pairs, cell, n, well, 1);
    }
    return Graph.ofEntries(owned, pairs.buffer, pairs.size());
  }

  /** Gives a trace's row a diagonal entry alone, which keeps that trace as it is. */
  void holdTrace(int face, int i) {
    int row = map.ofTrace(face) + i;
    matrix.values()[matrix.offset(row, row)] = -1;
  }

  private boolean isStored(int row, int column) {
    return column != DofMap.ABSENT && map.isOwned(row);
  }

  private void addToPattern(IntArrayList pairs, int row, int rows, int column, int columns) {
    for (int k = 0; k < rows * columns && isStored(row, column); k++) {
      pairs.add(row + k / columns, column + k % columns);
    }
  }

  private void locate(Blocks kind, int block, int row, int rows, int column, int columns) {
    if (rows * columns > 0 && isStored(row, column)) {
      kind.firsts[block] = matrix.offset(row, column);
      kind.strides[block] = rows > 1 ? matrix.offset(row + 1, column) - kind.firsts[block] : 0;
    }
  }
}
