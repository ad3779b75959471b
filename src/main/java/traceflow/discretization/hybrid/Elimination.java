package traceflow.discretization.hybrid;

import java.util.function.IntToDoubleFunction;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.partition.Subdomain;

/**
 * Reduces the equations of all cells and faces to a global linear system, by eliminating either the
 * cells' unknowns or the traces. Its solution is a correction to the guess of the traces.
 */
abstract sealed class Elimination permits StaticCondensation, TraceElimination {
  final LocalDofs dofs;
  final Subdomain domain;
  final FaceState faces;
  final int n;

  /** Each stored cell's n unknowns. */
  final double[] unknowns;

  /** The traces of the cell that was solved last. */
  final int[] cellTraces;

  /** A cell whose equations were singular in the last assembly, or -1. */
  int singularCell;

  /** The sum over the owned rows of (weight x transmissibility x potential)^2. */
  double squaredTerms;

  Elimination(LocalDofs dofs, FaceState faces) {
    this.dofs = dofs;
    this.faces = faces;
    domain = dofs.domain();
    n = faces.n;
    unknowns = new double[n * domain.cellCount()];
    cellTraces = new int[dofs.most()];
  }

  abstract BlockMatrix matrix();

  abstract WellRows wells();

  abstract double[] rightHandSide();

  /** The array for the solver's result. */
  abstract double[] solution();

  /** Weights each equation's residual by a number for its cell. A face takes the larger one. */
  abstract void weighRows(IntToDoubleFunction ofCell);

  /** Sets the matrix and the right-hand side, for the guess of the traces. Collective. */
  abstract void assemble(CellEquations model);

  /**
   * Sets the cells' unknowns, the velocities and the traces' corrections from the solution.
   * Collective.
   */
  abstract void recover(CellEquations model);

  /** The rows before those of the wells. */
  abstract int rowCount();

  /** Locates one of those rows, as in "on a face of the cell at (1, 2)". */
  abstract String place(int row);

  /** Solves a cell's equations for the present traces; false if they are singular. */
  final boolean solve(CellSystem system, int cell) {
    int count = dofs.count(cell);
    for (int f = 0, first = dofs.first(cell); f < count; f++) {
      cellTraces[f] = dofs.trace(first + f);
    }
    return system.solve(faces, cellTraces, count);
  }
}
