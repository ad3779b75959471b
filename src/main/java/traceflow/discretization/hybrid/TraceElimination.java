package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;

/**
 * Eliminates the traces, where every cell's matrix is diagonal. That leaves the cell-centred system
 * of the two-point flux approximation, with the same solution as {@link StaticCondensation} and, on
 * hexahedra, a fifth of its entries. A cell's row is its balance, with the {@link FaceConnections}
 * in place of its velocities. Its unknowns y are those of {@link TwoPointCell#chooseUnknowns}.
 */
final class TraceElimination extends Elimination {
  private final FaceConnections connections;
  private final WellRows wells;
  private final BlockMatrix matrix;
  private final double[] residual;
  private final double[] solution;
  private final Halo halo;
  private final Halo blockHalo;
  private final int size;

  /** By stored cell: its column, which is its row if this rank owns it. */
  private final int[] columns;

  /** By row: its cell, and where its diagonal block starts. */
  private final int[] cells;

  private final int[] diagonalOffsets;

  /**
   * By degree of freedom of an owned cell: the column on its far side and where that block starts,
   * or -1 on the boundary.
   */
  private final int[] neighbors;

  private final int[] offsets;

  /** By degree of freedom and equation: the factor on its v in the cell's balance. */
  private final double[] fluxFactors;

  /** By column: dZ/dy. By stored cell: du/dy. */
  private final double[] potentialsByUnknown;

  private final double[] cellsByUnknown;

  private final WellRows.Derivatives perforationTerms = this::addPerforationTerms;
  private final double[] block;
  private int currentCell;

  /** Collective. */
  TraceElimination(LocalDofs dofs, FaceState faces) {
    super(dofs, faces);
    size = n * n;
    connections = new FaceConnections(dofs, faces);
    CellGraph graph = new CellGraph(domain, new int[0]);
    DofMap map = new DofMap(dofs, graph, 1, 0);
    wells = new WellRows(dofs, map, n);
    columns =
        IntStream.range(0, domain.cellCount()).map(cell -> map.ofNode(graph.node(cell))).toArray();
    cells = IntStream.range(0, graph.ownedCellCount()).map(graph::cell).toArray();
    neighbors = new int[dofs.first(domain.cellCount())];
    matrix = new BlockMatrix(map.layout(), n, findNeighbors(graph, map));
    diagonalOffsets = new int[cells.length];
    offsets = new int[neighbors.length];
    for (int row = 0; row < cells.length; row++) {
      diagonalOffsets[row] = matrix.offset(row, row);
      for (int dof = dofs.first(cells[row]); dof < dofs.first(cells[row] + 1); dof++) {
        offsets[dof] = neighbors[dof] < 0 ? -1 : matrix.offset(row, neighbors[dof]);
      }
    }

    int columnCount = map.layout().ownedCount() + map.layout().ghostCount();
    residual = new double[matrix.length()];
    solution = new double[n * columnCount];
    halo = map.layout().halo(n);
    blockHalo = map.layout().halo(size);
    fluxFactors = new double[n * neighbors.length];
    potentialsByUnknown = new double[size * columnCount];
    Arrays.setAll(potentialsByUnknown, k -> k % size % (n + 1) == 0 ? 1 : 0);
    cellsByUnknown = new double[size * domain.cellCount()];
    block = new double[size];
  }

  /** Sets {@link #neighbors}, and returns the matrix's pattern. */
  private Graph findNeighbors(CellGraph graph, DofMap map) {
    IntArrayList pairs =
        new IntArrayList(2 * (neighbors.length + cells.length + 2 * dofs.perforations().count()));
    for (int row = 0; row < cells.length; row++) {
      pairs.add(row, row);
      for (int dof = dofs.first(cells[row]); dof < dofs.first(cells[row] + 1); dof++) {
        int trace = dofs.trace(dof);
        if (dofs.perforationOf(trace) >= 0) {
          neighbors[dof] = map.ofTrace(trace);
        } else {
          int node = graph.nodeOn(trace, -dofs.sign(dof));
          neighbors[dof] = node == CellGraph.NONE ? -1 : map.ofNode(node);
        }
        pairs.add(row, neighbors[dof]);
      }
    }
    wells.listBlocks(pairs);
    return Graph.ofEntries(map.layout().ownedCount(), pairs.buffer, pairs.size());
  }

  @Override
  BlockMatrix matrix() {
    return matrix;
  }

  @Override
  WellRows wells() {
    return wells;
  }

  @Override
  double[] rightHandSide() {
    return residual;
  }

  @Override
  double[] solution() {
    return solution;
  }

  @Override
  int rowCount() {
    return cells.length;
  }

  @Override
  String place(int row) {
    return "in " + Places.cell(domain, cells[row]);
  }

  @Override
  void weighRows(IntToDoubleFunction ofCell) {
    for (int row = 0; row < cells.length; row++) {
      Arrays.fill(matrix.weights(), n * row, n * row + n, (float) ofCell.applyAsDouble(cells[row]));
    }
  }

  @Override
  void assemble(CellEquations model) {
    Arrays.fill(matrix.values(), 0);
    Arrays.fill(residual, 0);
    singularCell = -1;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      addCell((TwoPointCell) model.of(cell), cell);
    }
    connections.joinSides();
    blockHalo.update(potentialsByUnknown);
    squaredTerms = 0;
    for (int row = 0; row < cells.length; row++) {
      addFluxes(row);
    }
    wells.finish(matrix, residual);
  }

  /** Solves a cell at the guess of the traces, and adds its accumulation and its sources. */
  private void addCell(TwoPointCell system, int cell) {
    singularCell = solve(system, cell) ? singularCell : cell;
    int column = columns[cell];
    system.chooseUnknowns(potentialsByUnknown, size * column, cellsByUnknown, size * cell);
    for (int i = 0; i < n; i++) {
      unknowns[n * cell + i] = system.unknowns[i];
    }
    boolean isOwned = column < cells.length;
    // All rows then have the unit of the flux m v, as the weights of the residuals assume.
    double scale = dofs.count(cell) == 0 ? 1 : 1 / system.fluxWeight(0);
    for (int e = 0, dof = dofs.first(cell), count = dofs.count(cell); e < count; e++, dof++) {
      int trace = cellTraces[e];
      connections.setSide(trace, dofs.sign(dof), system, e);
      for (int i = 0; i < n; i++) {
        fluxFactors[n * dof + i] = scale * system.fluxWeight(e) * faces.mobility[n * trace + i];
      }
      if (isOwned && dofs.perforationOf(trace) >= 0) {
        currentCell = cell;
        wells.add(dofs.perforationOf(trace), perforationTerms, e, system.velocity, faces.mobility);
      }
    }
    if (isOwned) {
      SmallMatrices.addProduct(
          scale,
          system.storage,
          0,
          cellsByUnknown,
          size * cell,
          matrix.values(),
          diagonalOffsets[column],
          n);
      SmallMatrices.addScaled(scale, system.source, 0, residual, n * column, n);
      SmallMatrices.addTimesVector(
          -scale, system.storage, 0, system.unknowns, 0, residual, n * column, n);
    }
  }

  /** A perforation's two blocks in its well's row: those of its cell and of the BHP. */
  private void addPerforationTerms(
      int e, double[] factors, double[] values, int[] blocks, int first) {
    connections.scaledTransmissibility(cellTraces[e], factors, 0, block);
    SmallMatrices.addProduct(
        -1, block, 0, potentialsByUnknown, size * columns[currentCell], values, blocks[first], n);
    SmallMatrices.addScaled(1, block, 0, values, blocks[first + 1], size);
  }

  private void addFluxes(int row) {
    double[] values = matrix.values();
    int first = dofs.first(cells[row]);
    int end = dofs.first(cells[row] + 1);
    double sum = 0;
    for (int dof = first; dof < end; dof++) {
      int trace = dofs.trace(dof);
      connections.scaledTransmissibility(trace, fluxFactors, n * dof, block);
      SmallMatrices.addProduct(
          1, block, 0, potentialsByUnknown, size * row, values, diagonalOffsets[row], n);
      if (offsets[dof] >= 0) {
        SmallMatrices.addProduct(
            -1, block, 0, potentialsByUnknown, size * neighbors[dof], values, offsets[dof], n);
      }
      for (int i = 0; i < n; i++) {
        residual[n * row + i] -=
            dofs.sign(dof) * fluxFactors[n * dof + i] * connections.velocity(trace, i);
        sum += block[i * (n + 1)] * faces.guess[n * trace + i];
      }
    }
    double term = matrix.weights()[n * row] * sum;
    squaredTerms += term * term;
  }

  @Override
  void recover(CellEquations model) {
    wells.takeCorrections(solution, faces.correction);
    halo.update(solution);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      int at = n * columns[cell];
      SmallMatrices.addTimesVector(
          1, cellsByUnknown, size * cell, solution, at, unknowns, n * cell, n);
      // From here on, the solution holds the changes of the potentials.
      for (int i = 0; i < n; i++) {
        block[i] = solution[at + i];
        solution[at + i] = 0;
      }
      SmallMatrices.addTimesVector(1, potentialsByUnknown, n * at, block, 0, solution, at, n);
    }
    connections.recoverFaces(solution, columns);
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int cell = dofs.ownedCellOf(perforation);
      if (cell >= 0) {
        connections.recoverPerforation(
            dofs.traceOf(perforation),
            solution,
            n * columns[cell],
            wells.velocities,
            n * perforation);
      }
    }
    wells.shareVelocities();
  }
}
