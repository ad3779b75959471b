package traceflow.discretization.hybrid;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StepState;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The linear equations of all cells and faces, and their solution. {@link StaticCondensation}
 * reduces them to a system for the traces, and {@link TraceElimination} to one for the cells.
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
  private final int owned;
  private final int n;
  private final Timers timers;
  private final FaceState faces;
  private final BoundaryRows boundaries;
  private final Elimination elimination;
  private final LinearSolver solver;
  private final Halo halo;

  /** By owned face and equation: the traces of the last accepted step, and their change over it. */
  private final double[] accepted;

  private final double[] lastChange;

  /** The velocities are state too, since their directions choose the next step's upwinding. */
  private final StateArray velocities;

  private final double[] guess;
  private final double[] correction;
  private final double[] sums = new double[3];

  /** Whether this attempt has had a solve. */
  private boolean isSolved;

  /**
   * Collective.
   *
   * @param isCellCentred whether to eliminate the traces. Every cell must then be a {@link
   *     ScalarCell} or a {@link PairCell} with a diagonal matrix
   */
  public TraceSystem(
      LocalDofs dofs, int n, boolean isCellCentred, SolverSettings settings, Timers timers) {
    this.n = n;
    this.timers = timers;
    domain = dofs.domain();
    owned = domain.ownedFaceCount();
    faces = new FaceState(dofs, n);
    boundaries = new BoundaryRows(dofs, faces);
    elimination =
        isCellCentred ? new TraceElimination(dofs, faces) : new StaticCondensation(dofs, faces);
    solver = settings.solverFor(elimination.matrix());
    halo = domain.faces().halo(n);
    accepted = new double[n * owned];
    lastChange = new double[n * owned];
    velocities = StateArray.onFaces("velocities", n, faces.velocity);
    guess = faces.guess;
    correction = faces.correction;
  }

  /** Sets the weight of an error in each cell's balances, and in a well's equation. */
  public void weighRows(IntToDoubleFunction ofCell, double ofWell) {
    elimination.weighRows(ofCell);
    Arrays.fill(matrix().weights(), n * elimination.rowCount(), matrix().length(), (float) ofWell);
  }

  public WellRows wells() {
    return elimination.wells();
  }

  public FaceState faces() {
    return faces;
  }

  /** Each stored cell's n unknowns, from the last solve. */
  public double[] unknowns() {
    return elimination.unknowns;
  }

  /** The matrix of the last solve. */
  public BlockMatrix matrix() {
    return elimination.matrix();
  }

  /** The right-hand side of the last solve. */
  public double[] rightHandSide() {
    return elimination.rightHandSide();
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
    elimination.assemble(model);
    double target = target(tolerance);

    timers.enter(Timers.Stage.PRECONDITIONER);
    SolveOutcome outcome = SolveOutcome.SINGULAR;
    if (target >= 0 && solver.update()) {
      timers.enter(Timers.Stage.SOLVE);
      outcome = solver.solve(rightHandSide(), elimination.solution(), target);
    }
    timers.enter(Timers.Stage.UPDATE);
    attempt.countLinearSolve(solver.iterations());
    if (outcome != SolveOutcome.CONVERGED) {
      SolveOutcome reason = Double.isNaN(target) ? SolveOutcome.NOT_FINITE : outcome;
      return attempt.fail(reason.description() + describeWorstRow(model));
    }
    elimination.recover(model);
    isSolved = true;
    return true;
  }

  private void completeGuess() {
    boundaries.setGuess(guess);
    halo.update(guess);
    halo.update(faces.mobility);
    wells().begin(guess);
    Arrays.fill(correction, 0);
  }

  /** Collective. */
  private String describeWorstRow(CellEquations model) {
    Communicator comm = domain.comm();
    int singularCell = elimination.singularCell;
    if (comm.any(singularCell >= 0)) {
      return " in " + comm.firstNonEmpty(singularCell < 0 ? "" : Places.cell(domain, singularCell));
    }
    WorstEntry worst =
        new WorstEntry(comm, k -> model.equationName(k % n) + " " + elimination.place(k / n));
    for (int k = 0; k < n * elimination.rowCount(); k++) {
      worst.observe(k, Math.abs(matrix().weights()[k] * rightHandSide()[k]));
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

  /** The weighted residual norm to reach. It is negative if a cell on any rank was singular. */
  private double target(LinearTolerance tolerance) {
    float[] weights = matrix().weights();
    double[] residual = rightHandSide();
    double squares = 0;
    for (int k = 0; k < residual.length; k++) {
      double entry = weights[k] * residual[k];
      squares += entry * entry;
    }
    sums[0] = squares;
    sums[1] = elimination.squaredTerms;
    sums[2] = elimination.singularCell < 0 ? 0 : 1;
    domain.comm().allReduce(sums, 3, Reduction.SUM);
    double initial = Math.sqrt(sums[0]);
    double relative = Math.max(tolerance.relative() * initial, ROUNDING * Math.sqrt(sums[1]));
    return sums[2] > 0
        ? -1
        : Math.min(relative, Math.max(tolerance.absolute(), GREATEST_REDUCTION * initial));
  }

  /** A cell's equations, solved for the last traces. */
  public CellSystem solved(CellEquations model, int cell) {
    CellSystem system = model.of(cell);
    elimination.solve(system, cell);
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
