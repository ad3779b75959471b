package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import traceflow.comm.Timers;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.StateVisitor;

/**
 * The global system for the traces, after static condensation of the cells' unknowns: equation 6 of
 * Solovsky and Fucik (2017). A face's row states that the velocities of its two cells cancel. Both
 * use the same mobility, which therefore drops out, so the row stays regular where a phase
 * vanishes. A rank assembles the rows of its own faces, from the cells that it stores.
 */
public final class TraceSystem extends HybridSystem {
  /**
   * Added to the mobility in a row's weight. The residual of an immobile phase causes no volume
   * error, but its upwind direction must still be found.
   */
  private static final double LEAST_MOBILITY = 1e-3;

  private final WellRows wells;
  private final BoundaryRows boundaries;
  private final BlockMatrix matrix;
  private final double[] residual;
  private final LinearSolver solver;

  /** By owned face and equation: the traces of the last accepted step, and their change over it. */
  private final double[] accepted;

  private final double[] lastChange;

  /** Where each block that a cell adds to starts in the matrix, in the order of assembly. */
  private final int[] offsets;

  private final int[] diagonalOffsets;

  /** By owned face: the weight of an error in its flux. Empty if all rows have the weight 1. */
  private float[] fluxWeights = {};

  /** The factor on a cell's v in each equation of one face. */
  private final double[] rowFactors;

  /** The traces of the cell that was solved last. */
  private final int[] cellTraces;

  /** Whether this attempt has had a solve. */
  private boolean isSolved;

  /** Collective. */
  public TraceSystem(LocalDofs dofs, int n, SolverSettings settings, Timers timers) {
    super(dofs, n, true, timers);
    DofMap map = new DofMap(dofs);
    wells = new WellRows(dofs, map, n);
    boundaries = new BoundaryRows(dofs, faces);

    IntArrayList pairs = cellBlocks(map);
    offsets = new int[pairs.size() / 2];
    Arrays.stream(boundaries.noFlowFaces).forEach(face -> pairs.add(face, face));
    wells.listBlocks(pairs);
    matrix =
        new BlockMatrix(
            map.layout(),
            n,
            Graph.ofEntries(map.layout().ownedCount(), pairs.buffer, pairs.size()));
    for (int k = 0; k < offsets.length; k++) {
      offsets[k] = matrix.offset(pairs.get(2 * k), pairs.get(2 * k + 1));
    }
    pairs.release();
    diagonalOffsets = IntStream.range(0, owned).map(f -> matrix.offset(f, f)).toArray();
    residual = new double[matrix.length()];
    solver = settings.solverFor(matrix);
    accepted = new double[n * owned];
    lastChange = new double[n * owned];
    cellTraces = new int[dofs.most()];
    rowFactors = new double[n];
  }

  /** The row and the column of each block that a cell adds to, in the order of assembly. */
  private IntArrayList cellBlocks(DofMap map) {
    int blocks =
        IntStream.range(0, domain.cellCount()).map(c -> dofs.count(c) * dofs.count(c)).sum();
    IntArrayList pairs =
        new IntArrayList(
            2
                * (blocks
                    + boundaries.noFlowFaces.length
                    + dofs.most() * dofs.perforations().count()));
    for (int c = 0; c < domain.cellCount(); c++) {
      for (int e = dofs.first(c); e < dofs.first(c + 1); e++) {
        for (int f = dofs.first(c); f < dofs.first(c + 1) && dofs.trace(e) < owned; f++) {
          pairs.add(dofs.trace(e), map.ofTrace(dofs.trace(f)));
        }
      }
    }
    return pairs;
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

  /** Sets the initial traces to the means of the cells' potentials. */
  @Override
  public void startFrom(double[] potentials) {
    for (int face = 0; face < owned; face++) {
      int first = domain.firstCell(face);
      int second = domain.lastCell(face);
      for (int i = 0; i < n; i++) {
        accepted[face * n + i] = (potentials[first * n + i] + potentials[second * n + i]) / 2;
      }
    }
  }

  @Override
  void guess(double extrapolation) {
    for (int k = 0; k < accepted.length; k++) {
      faces.guess[k] = accepted[k] + extrapolation * lastChange[k];
    }
  }

  @Override
  void guessAgain() {
    for (int k = 0; k < accepted.length; k++) {
      faces.guess[k] = isSolved ? faces.guess[k] + faces.correction[k] : accepted[k];
    }
  }

  @Override
  double[] solution() {
    return faces.correction;
  }

  @Override
  int rowCount() {
    return owned;
  }

  @Override
  String place(int row) {
    return "on " + Places.face(domain, row);
  }

  /** A face takes the larger of its cells' weights. */
  @Override
  public void weighRows(IntToDoubleFunction ofCell, double ofWell) {
    Arrays.fill(matrix.weights(), n * owned, matrix.length(), (float) ofWell);
    fluxWeights = new float[owned];
    for (int face = 0; face < owned; face++) {
      fluxWeights[face] =
          (float)
              Math.max(
                  ofCell.applyAsDouble(domain.firstCell(face)),
                  ofCell.applyAsDouble(domain.lastCell(face)));
    }
  }

  @Override
  void assemble(CellEquations model) {
    boundaries.setGuess(faces.guess);
    halo.update(faces.guess);
    for (int k = 0; k < wells.velocities.length; k++) {
      faces.guess[n * dofs.traceOf(0) + k] = wells.trace(k / n, k % n);
    }
    Arrays.fill(faces.correction, 0);
    wells.clear();
    addCells(model);
    boundaries.impose(matrix, diagonalOffsets, residual, model.balancesFluxes());
    wells.finish(matrix, residual);
    weigh(model.balancesFluxes());
  }

  private void addCells(CellEquations model) {
    double[] values = matrix.values();
    Arrays.fill(values, 0);
    Arrays.fill(residual, 0);
    boolean balancesFluxes = model.balancesFluxes();
    singularCell = -1;
    int block = 0;
    for (int c = 0; c < domain.cellCount(); c++) {
      CellSystem cell = model.of(c);
      if (!solveCell(cell, c)) {
        singularCell = c;
        return;
      }
      cell.differentiate();
      for (int e = 0, count = dofs.count(c); e < count; e++) {
        int face = cellTraces[e];
        if (face < owned) {
          for (int i = 0, k = face * n; i < n; i++, k++) {
            rowFactors[i] = balancesFluxes ? faces.mobility[k] : 1;
            residual[k] += rowFactors[i] * cell.velocity[e * n + i];
          }
          cell.addRow(e, rowFactors, values, offsets, block);
          block += count;
        } else if (dofs.perforationOf(face) >= 0 && domain.owns(c)) {
          wells.add(dofs.perforationOf(face), cell, e, cell.velocity, faces.mobility);
        }
      }
    }
  }

  /**
   * The residual of a row that balances velocities is multiplied by the mobility to give a flux.
   */
  private void weigh(boolean balancesFluxes) {
    float[] weights = matrix.weights();
    double[] values = matrix.values();
    double sum = 0;
    for (int i = 0; i < n; i++) {
      for (int face = 0, k = i; face < owned; face++, k += n) {
        if (fluxWeights.length > 0) {
          weights[k] =
              (balancesFluxes ? 1 : (float) (faces.mobility[k] + LEAST_MOBILITY))
                  * fluxWeights[face];
        }
        double term = weights[k] * values[diagonalOffsets[face] + i * (n + 1)] * faces.guess[k];
        sum += term * term;
      }
    }
    squaredTerms = sum;
  }

  /** Back-substitutes the traces into each cell. */
  @Override
  void recover(CellEquations model) {
    wells.takeCorrections(faces.correction);
    for (int k = 0; k < wells.velocities.length; k++) {
      faces.correction[n * dofs.traceOf(0) + k] = wells.correction(k / n);
    }
    halo.update(faces.correction);
    Arrays.fill(faces.velocity, 0);
    for (int c = 0; c < domain.cellCount(); c++) {
      CellSystem cell = solved(model, c);
      for (int i = 0; i < n; i++) {
        unknowns[c * n + i] = cell.unknowns[i];
      }
      for (int e = 0, count = dofs.count(c); e < count; e++) {
        int face = cellTraces[e];
        if (face < owned) {
          int sign = dofs.sign(dofs.first(c) + e);
          double weight = sign > 0 ? faces.firstShares[face] : faces.firstShares[face] - 1.0;
          for (int i = 0; i < n; i++) {
            faces.velocity[face * n + i] += weight * cell.velocity[e * n + i];
          }
        } else if (dofs.perforationOf(face) >= 0 && domain.owns(c)) {
          System.arraycopy(cell.velocity, e * n, wells.velocities, dofs.perforationOf(face) * n, n);
        }
      }
    }
    wells.shareVelocities();
    isSolved = true;
  }

  /** A cell's equations, solved for the last traces. */
  public CellSystem solved(CellEquations model, int cell) {
    CellSystem system = model.of(cell);
    solveCell(system, cell);
    return system;
  }

  /** Returns false if the cell's equations are singular. */
  private boolean solveCell(CellSystem system, int cell) {
    int count = dofs.count(cell);
    for (int f = 0, first = dofs.first(cell); f < count; f++) {
      cellTraces[f] = dofs.trace(first + f);
    }
    return system.solve(faces, cellTraces, count);
  }

  @Override
  public void reset() {
    super.reset();
    isSolved = false;
  }

  @Override
  public void accept() {
    super.accept();
    for (int k = 0; k < accepted.length; k++) {
      lastChange[k] = faces.guess[k] - accepted[k] + faces.correction[k];
      accepted[k] = faces.guess[k] + faces.correction[k];
    }
  }

  @Override
  public void visit(StateVisitor visitor) {
    visitor.guess(TRACES, n, accepted);
    visitor.guess(TRACE_CHANGES, n, lastChange);
    super.visit(visitor);
  }
}
