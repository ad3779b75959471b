package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SmallMatrices;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.CellGraph;
import traceflow.partition.StateVisitor;

/**
 * The global system for the cells' unknowns, where every cell's matrix is diagonal and the traces
 * can be eliminated. It has the same solution as the {@link TraceSystem} and, on hexahedra, a fifth
 * of its entries. A cell's row is its balance, with the {@link FaceConnections} in place of its
 * velocities. The unknowns y are those of {@link TwoPointCell#chooseUnknowns}, and are guessed as
 * 0.
 */
public final class CellCentredSystem extends HybridSystem {
  private static final double[] NONE = {};

  private final FaceConnections connections;
  private final WellRows wells;
  private final BlockMatrix matrix;
  private final LinearSolver solver;
  private final double[] residual;
  private final double[] solution;
  private final Halo solutionHalo;
  private final Halo blockHalo;
  private final int size;

  /** By stored cell: its column, which is its row if this rank owns it. */
  private final int[] columns;

  /** By row: its cell, and where its diagonal block starts. */
  private final int[] cells;

  private final int[] diagonalOffsets;

  /**
   * By degree of freedom of an owned cell: where the block of its far side starts, and with two
   * equations that block's column; -1 on the boundary.
   */
  private final int[] offsets;

  private final int[] neighbors;

  /**
   * By degree of freedom: its {@link TwoPointCell#fluxWeight} over that of its cell's first. It is
   * empty unless the equations {@link CellEquations#weighsFluxes}.
   */
  private double[] fluxWeights = NONE;

  /** The factors on a face's n velocities in a cell's balance. */
  private final double[] factors;

  /** By column: dZ/dy. By stored cell: du/dy. */
  private final double[] potentialsByUnknown;

  private final double[] cellsByUnknown;

  private final WellRows.Derivatives perforationTerms = this::addPerforationTerms;
  private final double[] block;
  private int currentCell;

  /**
   * Every cell of the equations must be a {@link TwoPointCell}, with a diagonal matrix. Collective.
   */
  public CellCentredSystem(LocalDofs dofs, int n, SolverSettings settings, Timers timers) {
    super(dofs, n, false, timers);
    size = n * n;
    connections = new FaceConnections(dofs, faces, openBoundary);
    CellGraph graph = new CellGraph(domain, new int[0]);
    DofMap map = new DofMap(dofs, graph, 1, 0);
    wells = new WellRows(dofs, map, n);
    columns =
        IntStream.range(0, domain.cellCount()).map(cell -> map.ofNode(graph.node(cell))).toArray();
    cells = IntStream.range(0, graph.ownedCellCount()).map(graph::cell).toArray();
    int[] farSides = new int[dofs.first(domain.cellCount())];
    matrix = new BlockMatrix(map.layout(), n, findPattern(graph, map, farSides));
    solver = settings.solverFor(matrix);
    neighbors = n == 1 ? new int[0] : farSides;
    diagonalOffsets = new int[cells.length];
    offsets = new int[farSides.length];
    for (int row = 0; row < cells.length; row++) {
      diagonalOffsets[row] = matrix.offset(row, row);
      for (int dof = dofs.first(cells[row]); dof < dofs.first(cells[row] + 1); dof++) {
        offsets[dof] = farSides[dof] < 0 ? -1 : matrix.offset(row, farSides[dof]);
      }
    }

    int columnCount = map.layout().ownedCount() + map.layout().ghostCount();
    residual = new double[matrix.length()];
    solution = new double[n * columnCount];
    solutionHalo = map.layout().halo(n);
    blockHalo = map.layout().halo(size);
    factors = new double[n];
    potentialsByUnknown = new double[size * columnCount];
    Arrays.setAll(potentialsByUnknown, k -> k % size % (n + 1) == 0 ? 1 : 0);
    cellsByUnknown = new double[size * domain.cellCount()];
    block = new double[size];
  }

  /** Also sets the column on the far side of each degree of freedom. */
  private Graph findPattern(CellGraph graph, DofMap map, int[] farSides) {
    IntArrayList pairs =
        new IntArrayList(2 * (farSides.length + cells.length + 2 * dofs.perforations().count()));
    for (int row = 0; row < cells.length; row++) {
      pairs.add(row, row);
      for (int dof = dofs.first(cells[row]); dof < dofs.first(cells[row] + 1); dof++) {
        int trace = dofs.trace(dof);
        if (dofs.perforationOf(trace) >= 0) {
          farSides[dof] = map.ofTrace(trace);
        } else {
          int node = graph.nodeOn(trace, -dofs.sign(dof));
          farSides[dof] = node == CellGraph.NONE ? -1 : map.ofNode(node);
        }
        pairs.add(row, farSides[dof]);
      }
    }
    wells.listBlocks(pairs);
    return Graph.ofEntries(map.layout().ownedCount(), pairs.buffer, pairs.size());
  }

  @Override
  public BlockMatrix matrix() {
    return matrix;
  }

  @Override
  public WellRows wells() {
    return wells;
  }

  @Override
  public double[] rightHandSide() {
    return residual;
  }

  @Override
  public LinearSolver solver() {
    return solver;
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
  public void startFrom(double[] potentials) {}

  @Override
  void guess(double extrapolation) {}

  @Override
  void guessAgain() {}

  @Override
  public void weighRows(IntToDoubleFunction ofCell, double ofWell) {
    float[] weights = matrix.weights();
    for (int k = 0; k < weights.length; k++) {
      weights[k] = (float) (k / n < cells.length ? ofCell.applyAsDouble(cells[k / n]) : ofWell);
    }
  }

  @Override
  void assemble(CellEquations model) {
    Arrays.fill(matrix.values(), 0);
    Arrays.fill(residual, 0);
    wells.clear();
    connections.clear();
    if (model.weighsFluxes() && fluxWeights.length == 0) {
      fluxWeights = new double[offsets.length];
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      addCell((TwoPointCell) model.of(cell), cell);
    }
    connections.joinSides();
    if (n > 1) {
      blockHalo.update(potentialsByUnknown);
    }
    double squares = 0;
    for (int row = 0; row < cells.length; row++) {
      double term =
          matrix.weights()[n * row]
              * unknowns[n * cells[row]]
              * (n == 1 ? addScalarFluxes(row) : addFluxes(row));
      squares += term * term;
    }
    squaredTerms = squares;
    wells.finish(matrix, residual);
  }

  /** Adds a cell's accumulation and sources. Its unknowns hold its potential until the solve. */
  private void addCell(TwoPointCell system, int cell) {
    int column = columns[cell];
    int first = dofs.first(cell);
    int faceCount = dofs.faceCount(cell);
    system.chooseUnknowns(potentialsByUnknown, size * column, cellsByUnknown, size * cell);
    unknowns[n * cell] = system.value[0];
    connections.addSides(system, first, faceCount);
    for (int e = faceCount; e < dofs.count(cell) && column < cells.length; e++) {
      int perforation = dofs.perforationOf(dofs.trace(first + e));
      currentCell = cell;
      connections.setPerforation(system, e, perforation, wells);
      wells.add(perforation, perforationTerms, e, system.velocity, faces.mobility);
    }
    if (column < cells.length) {
      // All rows then have the unit of the flux m v, as the weights of the residuals assume.
      double scale = dofs.count(cell) == 0 ? 1 : 1 / system.fluxWeight(0);
      for (int e = 0, count = dofs.count(cell); e < count && fluxWeights.length > 0; e++) {
        fluxWeights[first + e] = scale * system.fluxWeight(e);
      }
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
    }
  }

  /** A perforation's two blocks in its well's row: those of its cell and of the BHP. */
  private void addPerforationTerms(
      int e, double[] factors, double[] values, int[] blocks, int first) {
    connections.scaledTransmissibility(dofs.trace(dofs.first(currentCell) + e), factors, block);
    SmallMatrices.addProduct(
        -1, block, 0, potentialsByUnknown, size * columns[currentCell], values, blocks[first], n);
    SmallMatrices.addScaled(1, block, 0, values, blocks[first + 1], size);
  }

  /**
   * Adds the fluxes to a cell's row, and returns the sum of their derivatives by its potentials.
   */
  private double addFluxes(int row) {
    double[] values = matrix.values();
    double sum = 0;
    for (int dof = dofs.first(cells[row]), end = dofs.first(cells[row] + 1); dof < end; dof++) {
      int trace = dofs.trace(dof);
      for (int i = 0; i < n; i++) {
        factors[i] = factor(dof, n * trace + i);
      }
      connections.scaledTransmissibility(trace, factors, block);
      SmallMatrices.addProduct(
          1, block, 0, potentialsByUnknown, size * row, values, diagonalOffsets[row], n);
      if (offsets[dof] >= 0) {
        SmallMatrices.addProduct(
            -1, block, 0, potentialsByUnknown, size * neighbors[dof], values, offsets[dof], n);
      }
      for (int i = 0; i < n; i++) {
        residual[n * row + i] -= dofs.sign(dof) * factors[i] * connections.velocity(trace, i);
        sum += block[i * (n + 1)];
      }
    }
    return sum;
  }

  private double factor(int dof, int at) {
    return fluxWeights.length == 0 ? faces.mobility[at] : fluxWeights[dof] * faces.mobility[at];
  }

  /** As {@link #addFluxes} for one equation, whose unknown is its potential. */
  private double addScalarFluxes(int row) {
    double[] values = matrix.values();
    double sum = 0;
    double outflow = 0;
    for (int dof = dofs.first(cells[row]), end = dofs.first(cells[row] + 1); dof < end; dof++) {
      int trace = dofs.trace(dof);
      double factor = factor(dof, trace);
      double entry = factor * connections.transmissibility(trace, 0);
      sum += entry;
      outflow += dofs.sign(dof) * factor * connections.velocity(trace, 0);
      if (offsets[dof] >= 0) {
        values[offsets[dof]] -= entry;
      }
    }
    values[diagonalOffsets[row]] += sum;
    residual[row] -= outflow;
    return sum;
  }

  @Override
  void recover(CellEquations model) {
    wells.takeCorrections(solution);
    solutionHalo.update(solution);
    Arrays.fill(unknowns, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      int at = n * columns[cell];
      SmallMatrices.addTimesVector(
          1, cellsByUnknown, size * cell, solution, at, unknowns, n * cell, n);
      if (n > 1) {
        // From here on, the solution holds the changes of the potentials.
        System.arraycopy(solution, at, block, 0, n);
        Arrays.fill(solution, at, at + n, 0);
        SmallMatrices.addTimesVector(1, potentialsByUnknown, n * at, block, 0, solution, at, n);
      }
    }
    connections.setVelocities(solution, columns);
    for (int k = 0; k < wells.velocities.length; k++) {
      int cell = dofs.ownedCellOf(k / n);
      if (cell >= 0) {
        int trace = dofs.traceOf(k / n);
        double change = solution[n * columns[cell] + k % n] - wells.correction(k / n);
        wells.velocities[k] =
            connections.velocity(trace, k % n)
                + connections.transmissibility(trace, k % n) * change;
      }
    }
    wells.shareVelocities();
  }

  /** A checkpoint from a trace system has traces, which are not needed. */
  @Override
  public void visit(StateVisitor visitor) {
    visitor.guess(TRACES, 0, NONE);
    visitor.guess(TRACE_CHANGES, 0, NONE);
    super.visit(visitor);
  }
}
