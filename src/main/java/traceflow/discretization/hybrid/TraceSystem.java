package traceflow.discretization.hybrid;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The global system for the traces, after static condensation of the cells' unknowns: equation 6 of
 * Solovsky and Fucik (2017). A face's row states that the velocities of its two cells cancel. Both
 * use the same mobility, which therefore drops out, so the row stays regular where a phase
 * vanishes. A rank assembles the rows of its own faces, from the cells that it stores.
 *
 * <p>The unknown is the correction to a guess of the traces, so the solver's tolerance is relative
 * to the pressure's change and not to a large background pressure.
 */
public final class TraceSystem implements StepState {
  /** A residual below this multiple of |diagonal| |trace| is rounding error, and counts as zero. */
  private static final double ROUNDING = 1e-17;

  /** No absolute tolerance asks for a greater reduction, which doubles could not give. */
  private static final double GREATEST_REDUCTION = 1e-14;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final DofMap map;
  private final WellRows wells;
  private final int owned;
  private final int n;
  private final Timers timers;
  private final FaceState faces;
  private final BlockMatrix matrix;
  private final LinearSolver solver;
  private final Halo halo;

  /** Where each block that a cell adds to starts in the matrix, in the order of assembly. */
  private final int[] offsets;

  private final int[] diagonalOffsets;

  private final BoundaryRows boundaries;

  /** By owned face and equation: the traces of the last accepted step, and their change over it. */
  private final double[] accepted;

  private final double[] lastChange;

  /** The velocities are state too, since their directions choose the next step's upwinding. */
  private final StateArray velocities;

  private final double[] guess;
  private final double[] correction;
  private final double[] residual;
  private final double[] unknowns;

  /** Work arrays: the traces of one cell, and the factor on its v in each equation of one face. */
  private final int[] cellTraces;

  private final double[] rowFactors;
  private final double[] sums = new double[3];

  /** Whether this attempt has had a solve. */
  private boolean isSolved;

  /** A cell whose equations were singular in the last assembly, or -1. */
  private int singularCell;

  /** Collective. */
  public TraceSystem(LocalDofs dofs, int n, SolverSettings settings, Timers timers) {
    this.dofs = dofs;
    this.n = n;
    this.timers = timers;
    domain = dofs.domain();
    owned = domain.ownedFaceCount();
    faces = new FaceState(dofs, n);
    map = new DofMap(dofs);
    wells = new WellRows(dofs, map, n);
    boundaries = new BoundaryRows(dofs, faces);
    IntArrayList pairs = cellBlocks();
    offsets = new int[pairs.size() / 2];
    Arrays.stream(boundaries.noFlowFaces).forEach(face -> pairs.add(face, face));
    wells.listBlocks(pairs);
    matrix =
        new BlockMatrix(
            map.layout(),
            n,
            Graph.ofEntries(map.layout().ownedCount(), pairs.buffer, pairs.size()));
    Arrays.setAll(offsets, k -> matrix.offset(pairs.get(2 * k), pairs.get(2 * k + 1)));
    pairs.release();
    diagonalOffsets = IntStream.range(0, owned).map(f -> matrix.offset(f, f)).toArray();
    solver = settings.solverFor(matrix);
    halo = domain.faces().halo(n);
    accepted = new double[n * owned];
    lastChange = new double[n * owned];
    velocities = StateArray.onFaces("velocities", n, faces.velocity);
    guess = faces.guess;
    correction = faces.correction;
    residual = new double[matrix.length()];
    unknowns = new double[n * domain.cellCount()];
    cellTraces = new int[dofs.most()];
    rowFactors = new double[n];
  }

  /** The row and the column of each block that a cell adds to, in the order of assembly. */
  private IntArrayList cellBlocks() {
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

  public WellRows wells() {
    return wells;
  }

  public FaceState faces() {
    return faces;
  }

  /** Each stored cell's n unknowns, from the last solve. */
  public double[] unknowns() {
    return unknowns;
  }

  /** The matrix of the last solve. */
  public BlockMatrix matrix() {
    return matrix;
  }

  /** The right-hand side of the last solve. */
  public double[] rightHandSide() {
    return residual;
  }

  public LinearSolver solver() {
    return solver;
  }

  /** Sets the initial traces to the means of the cells' n potentials. */
  public void startFrom(double[] potentials) {
    for (int face = 0; face < owned; face++) {
      int first = domain.firstCell(face);
      int second = domain.lastCell(face);
      for (int i = 0; i < n; i++) {
        accepted[face * n + i] = (potentials[first * n + i] + potentials[second * n + i]) / 2;
      }
    }
  }

  /** Guesses the traces of the last step, plus a multiple of their change over that step. */
  private void extrapolate(double multiple) {
    for (int k = 0; k < accepted.length; k++) {
      guess[k] = accepted[k] + multiple * lastChange[k];
    }
  }

  /**
   * Solves for the traces, and from them for the cells' unknowns and the velocities. If that fails,
   * so does the attempt. Collective.
   *
   * @param extrapolation the multiple of the last step's change that is added to form the guess
   */
  public boolean solve(
      CellEquations model, double extrapolation, LinearTolerance tolerance, Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    extrapolate(extrapolation);
    return solveFromGuess(model, tolerance, attempt);
  }

  /** As {@link #solve}, from the traces of this attempt's last solve if it has had one. */
  public boolean solveAgain(CellEquations model, LinearTolerance tolerance, Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    for (int k = 0; k < accepted.length; k++) {
      guess[k] = isSolved ? guess[k] + correction[k] : accepted[k];
    }
    return solveFromGuess(model, tolerance, attempt);
  }

  private boolean solveFromGuess(CellEquations model, LinearTolerance tolerance, Attempt attempt) {
    completeGuess();
    assemble(model);
    boundaries.impose(matrix, diagonalOffsets, residual, model.balancesFluxes());
    wells.finish(matrix, residual);
    double target = target(tolerance);

    timers.enter(Timers.Stage.PRECONDITIONER);
    SolveOutcome outcome = SolveOutcome.SINGULAR;
    if (target >= 0 && solver.update()) {
      timers.enter(Timers.Stage.SOLVE);
      outcome = solver.solve(residual, correction, target);
    }
    timers.enter(Timers.Stage.UPDATE);
    attempt.countLinearSolve(solver.iterations());
    if (outcome != SolveOutcome.CONVERGED) {
      SolveOutcome reason = Double.isNaN(target) ? SolveOutcome.NOT_FINITE : outcome;
      return attempt.fail(reason.description() + describeWorstRow(model));
    }
    recover(model);
    isSolved = true;
    return true;
  }

  private void completeGuess() {
    boundaries.setGuess(guess);
    halo.update(guess);
    halo.update(faces.mobility);
    wells.begin(guess);
    Arrays.fill(correction, 0);
  }

  /** Collective. */
  private String describeWorstRow(CellEquations model) {
    Communicator comm = domain.comm();
    if (comm.any(singularCell >= 0)) {
      return " in " + comm.firstNonEmpty(singularCell < 0 ? "" : Places.cell(domain, singularCell));
    }
    WorstEntry worst =
        new WorstEntry(comm, k -> model.equationName(k % n) + " on " + Places.face(domain, k / n));
    for (int k = 0; k < accepted.length; k++) {
      worst.observe(k, Math.abs(matrix.weights()[k] * residual[k]));
    }
    String place = worst.describe();
    return place.isEmpty() ? "" : " (its residual is largest for " + place + ")";
  }

  @Override
  public void reset() {
    velocities.reset();
    isSolved = false;
  }

  @Override
  public void accept() {
    velocities.accept();
    for (int k = 0; k < accepted.length; k++) {
      lastChange[k] = guess[k] - accepted[k] + correction[k];
      accepted[k] = guess[k] + correction[k];
    }
  }

  @Override
  public void visit(StateVisitor visitor) {
    visitor.faces("traces", n, accepted);
    visitor.faces("traces.change", n, lastChange);
    velocities.visit(visitor);
  }

  private void assemble(CellEquations model) {
    double[] values = matrix.values();
    Arrays.fill(values, 0);
    Arrays.fill(residual, 0);
    boolean balancesFluxes = model.balancesFluxes();
    singularCell = -1;
    int block = 0;
    for (int c = 0; c < domain.cellCount(); c++) {
      int count = loadTraces(c);
      CellSystem cell = model.of(c);
      if (!cell.solve(faces, cellTraces, count)) {
        singularCell = c;
        return;
      }
      cell.differentiate();
      for (int e = 0; e < count; e++) {
        int face = cellTraces[e];
        if (face < owned) {
          for (int i = 0, k = face * n; i < n; i++, k++) {
            rowFactors[i] = balancesFluxes ? faces.mobility[k] : 1;
            residual[k] += rowFactors[i] * cell.velocity[e * n + i];
          }
          cell.addRow(e, rowFactors, values, offsets, block);
          block += count;
        } else if (dofs.perforationOf(face) >= 0 && domain.owns(c)) {
          wells.add(dofs.perforationOf(face), cell, e, faces.mobility);
        }
      }
    }
  }

  /** Lists the traces of a cell's local degrees of freedom, and returns their number. */
  private int loadTraces(int cell) {
    int count = dofs.count(cell);
    for (int f = 0, first = dofs.first(cell); f < count; f++) {
      cellTraces[f] = dofs.trace(first + f);
    }
    return count;
  }

  /** The weighted residual norm to reach. It is negative if a cell on any rank was singular. */
  private double target(LinearTolerance tolerance) {
    float[] weights = matrix.weights();
    double[] values = matrix.values();
    double squares = 0;
    double roundingSquares = 0;
    for (int i = 0; i < n; i++) {
      for (int face = 0; face < diagonalOffsets.length; face++) {
        int k = face * n + i;
        double entry = weights[k] * residual[k];
        double term = weights[k] * values[diagonalOffsets[face] + i * (n + 1)] * guess[k];
        squares += entry * entry;
        roundingSquares += term * term;
      }
    }
    for (int k = n * owned; k < residual.length; k++) {
      squares += weights[k] * residual[k] * weights[k] * residual[k];
    }
    sums[0] = squares;
    sums[1] = roundingSquares;
    sums[2] = singularCell < 0 ? 0 : 1;
    domain.comm().allReduce(sums, 3, Reduction.SUM);
    double initial = Math.sqrt(sums[0]);
    double relative = Math.max(tolerance.relative() * initial, ROUNDING * Math.sqrt(sums[1]));
    return sums[2] > 0
        ? -1
        : Math.min(relative, Math.max(tolerance.absolute(), GREATEST_REDUCTION * initial));
  }

  /** Back-substitutes the traces into each cell, for its unknowns and velocities. */
  private void recover(CellEquations model) {
    wells.takeCorrections(correction);
    halo.update(correction);
    Arrays.fill(faces.velocity, 0);
    for (int c = 0; c < domain.cellCount(); c++) {
      CellSystem cell = solved(model, c);
      int count = dofs.count(c);
      for (int i = 0; i < n; i++) {
        unknowns[c * n + i] = cell.unknowns[i];
      }
      for (int e = 0; e < count; e++) {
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
    dofs.sumOverRanks(wells.velocities);
  }

  /** A cell's equations, solved for the last traces. */
  public CellSystem solved(CellEquations model, int cell) {
    int count = loadTraces(cell);
    CellSystem system = model.of(cell);
    system.solve(faces, cellTraces, count);
    return system;
  }

  /** Sets the faces' fluxes from the velocities and the present mobilities. Collective. */
  public void updateFluxes() {
    for (int face = 0, k = 0; face < owned; face++) {
      boolean inner = domain.secondCell(face) != Subdomain.OUTSIDE;
      for (int i = 0; i < n; i++, k++) {
        faces.flux[k] =
            inner || faces.kinds[k] != FaceState.BALANCE
                ? faces.mobility[k] * faces.velocity[k]
                : faces.fixedValue(face, k % n);
      }
    }
    halo.update(faces.flux);
  }
}
