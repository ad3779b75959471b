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
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * The linear equations of all cells and faces, and their solution. A {@link TraceSystem} reduces
 * them to the traces, and a {@link CellCentredSystem} to the cells' unknowns.
 *
 * <p>The unknown is the correction to a guess, so the solver's tolerance is relative to the
 * pressure's change and not to a large background pressure.
 */
public abstract sealed class HybridSystem implements StepState
    permits TraceSystem, CellCentredSystem {
  /**
   * A residual below this multiple of |diagonal| |potential| is rounding error, and counts as zero.
   */
  private static final double ROUNDING = 1e-17;

  /** No absolute tolerance asks for a greater reduction, which doubles could not give. */
  private static final double GREATEST_REDUCTION = 1e-14;

  /** The names in a checkpoint of the traces, and of their change over the last step. */
  static final String TRACES = "traces";

  static final String TRACE_CHANGES = "traces.change";

  final LocalDofs dofs;
  final Subdomain domain;
  final FaceState faces;
  final int n;
  final int owned;
  final Halo halo;
  final double[] unknowns;

  /** The owned boundary faces that are degrees of freedom. */
  final int[] openBoundary;

  /** A cell whose equations were singular in the last assembly, or -1. */
  int singularCell = -1;

  /** From the last assembly: the sum over the owned rows of (weight diagonal potential)^2. */
  double squaredTerms;

  private final Timers timers;

  /** The velocities are state, since their directions choose the next step's upwinding. */
  private final StateArray velocities;

  private final double[] sums = new double[3];

  /** Collective. */
  HybridSystem(LocalDofs dofs, int n, boolean hasTraces, Timers timers) {
    this.dofs = dofs;
    this.n = n;
    this.timers = timers;
    domain = dofs.domain();
    owned = domain.ownedFaceCount();
    faces = new FaceState(dofs, n, hasTraces);
    halo = domain.faces().halo(n);
    velocities = StateArray.onFaces("velocities", n, faces.velocity);
    unknowns = new double[n * domain.cellCount()];
    openBoundary =
        Arrays.stream(domain.boundaryFaces()).filter(face -> !dofs.isNoFlow(face)).toArray();
  }

  public abstract WellRows wells();

  /** The matrix of the last solve. */
  public abstract BlockMatrix matrix();

  /** The right-hand side of the last solve. */
  public abstract double[] rightHandSide();

  public abstract LinearSolver solver();

  /** Gives the cells' n initial potentials, as a guess for the first solve. */
  public abstract void startFrom(double[] potentials);

  /** Sets the weight of an error in a flux of each cell, and of one in a well's equation. */
  public abstract void weighRows(IntToDoubleFunction ofCell, double ofWell);

  /** Guesses the last step's solution, plus a multiple of its change over that step. */
  abstract void guess(double extrapolation);

  /** Guesses this attempt's last solution, if it has had one. */
  abstract void guessAgain();

  /** Sets the matrix and the right-hand side. Collective. */
  abstract void assemble(CellEquations model);

  /** The array for the solver's result. */
  abstract double[] solution();

  /** Sets the cells' unknowns and the velocities from that result. Collective. */
  abstract void recover(CellEquations model);

  /** The rows before those of the wells. */
  abstract int rowCount();

  /** Locates one of those rows, as in "on a face of the cell at (1, 2)". */
  abstract String place(int row);

  public final FaceState faces() {
    return faces;
  }

  /** Each stored cell's n unknowns, from the last solve. */
  public final double[] unknowns() {
    return unknowns;
  }

  /**
   * Solves for the cells' unknowns and the velocities. If that fails, so does the attempt.
   * Collective.
   *
   * @param extrapolation the multiple of the last step's change that is added to guess the traces
   */
  public final boolean solve(
      CellEquations model, double extrapolation, LinearTolerance tolerance, Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    guess(extrapolation);
    return solveFromGuess(model, tolerance, attempt);
  }

  /** As {@link #solve}, from the traces of this attempt's last solve if it has had one. */
  public final boolean solveAgain(CellEquations model, LinearTolerance tolerance, Attempt attempt) {
    timers.enter(Timers.Stage.ASSEMBLY);
    guessAgain();
    return solveFromGuess(model, tolerance, attempt);
  }

  private boolean solveFromGuess(CellEquations model, LinearTolerance tolerance, Attempt attempt) {
    halo.update(faces.mobility);
    assemble(model);
    double target = target(tolerance);

    timers.enter(Timers.Stage.PRECONDITIONER);
    SolveOutcome outcome = SolveOutcome.SINGULAR;
    if (target >= 0 && solver().update()) {
      timers.enter(Timers.Stage.SOLVE);
      outcome = solver().solve(rightHandSide(), solution(), target);
    }

    timers.enter(Timers.Stage.UPDATE);
    attempt.countLinearSolve(solver().iterations());
    if (outcome != SolveOutcome.CONVERGED) {
      SolveOutcome reason = Double.isNaN(target) ? SolveOutcome.NOT_FINITE : outcome;
      return attempt.fail(reason.description() + describeWorstRow(model));
    }
    recover(model);
    return true;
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
    sums[1] = squaredTerms;
    sums[2] = singularCell < 0 ? 0 : 1;
    domain.comm().allReduce(sums, 3, Reduction.SUM);
    double initial = Math.sqrt(sums[0]);
    double relative = Math.max(tolerance.relative() * initial, ROUNDING * Math.sqrt(sums[1]));
    return sums[2] > 0
        ? -1
        : Math.min(relative, Math.max(tolerance.absolute(), GREATEST_REDUCTION * initial));
  }

  /** Collective. */
  private String describeWorstRow(CellEquations model) {
    Communicator comm = domain.comm();
    if (comm.any(singularCell >= 0)) {
      return " in " + comm.firstNonEmpty(singularCell < 0 ? "" : Places.cell(domain, singularCell));
    }
    WorstEntry worst = new WorstEntry(comm, k -> model.equationName(k % n) + " " + place(k / n));
    for (int k = 0; k < n * rowCount(); k++) {
      worst.observe(k, Math.abs(matrix().weights()[k] * rightHandSide()[k]));
    }
    String place = worst.describe();
    return place.isEmpty() ? "" : " (its residual is largest for " + place + ")";
  }

  /** Sets the faces' fluxes from the velocities and the present mobilities. Collective. */
  public final void updateFluxes() {
    double[] flux = faces.flux;
    double[] mobility = faces.mobility;
    double[] velocity = faces.velocity;
    for (int k = 0; k < velocity.length; k++) {
      flux[k] = mobility[k] * velocity[k];
    }
    for (int face : openBoundary) {
      for (int i = 0, k = n * face; i < n; i++, k++) {
        flux[k] = faces.kinds[k] == FaceState.BALANCE ? faces.fixedValue(face, i) : flux[k];
      }
    }
    halo.update(flux);
  }

  @Override
  public void reset() {
    velocities.reset();
  }

  @Override
  public void accept() {
    velocities.accept();
  }

  @Override
  public void visit(StateVisitor visitor) {
    velocities.visit(visitor);
  }
}
