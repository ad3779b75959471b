package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.flow.compositional.CellFluids;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.cpr.CprWeights;
import traceflow.model.CompositionalModel;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.LineSearch;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.compositional.CompositionalScheme;

/**
 * Backward Euler steps by Newton's method, for the concentrations, the pressure traces and the
 * BHPs. The moles then move by the last iterate's fluxes, so they are conserved whatever the
 * tolerance, and the next step corrects the remaining residual.
 */
final class ImplicitScheme extends CompositionalScheme {
  private final NewtonSettings settings = NewtonSettings.DEFAULT;
  private final ResidualAssembly residuals;
  private final NewtonUpdate iterate;
  private final CprWeights cprWeights;
  private final LinearSolver linearSolver;
  private final LineSearch lineSearch;
  private final Criterion residual;
  private final NonlinearSolver newton;
  private final double tolerance;

  /** The weighted 2-norm of the iterate's residual. */
  private double norm;

  /** Collective. */
  ImplicitScheme(Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    residuals = new ResidualAssembly(connections, model, state, forces, streams);
    solution.add(residuals.traces);
    iterate = new NewtonUpdate(domain, state, residuals, settings);
    Jacobian jacobian = residuals.jacobian;
    cprWeights = new CprWeights(jacobian.matrix, jacobian.map.entities());
    // The pressure equation is the balance of the total moles. A cell's sum then mirrors its faces'
    // rows, which suits multigrid better than volumes do.
    Arrays.setAll(cprWeights.restriction(), row -> jacobian.map.faceOfRow(row) < 0 ? 1 : -1);
    linearSolver = numerics.solver().solverFor(jacobian.matrix, cprWeights);
    tolerance = numerics.solver().tolerance().orElse(settings.residual());
    lineSearch = new LineSearch(settings.maxHalvings(), this::moveAndEvaluate);
    residual = new Criterion("residual", comm, residuals::describeRow);
    newton =
        new NonlinearSolver(
            "Newton's method",
            numerics.maxIterations(),
            monitor,
            this::newtonIteration,
            residual,
            forces.wells.convergence);
  }

  @Override
  protected void solveStep(Attempt attempt) {
    iterate.begin();
    residuals.begin(attempt.step);
    norm = evaluate(attempt);
    if (attempt.failed() || !updateWellControls(attempt)) {
      return;
    }
    if (newton.solve(attempt, 1) && advanceMoles(attempt, Double.POSITIVE_INFINITY)) {
      finishStep(attempt);
      if (newton.iterations() > settings.easyIterations()) {
        attempt.limitStep(
            settings.slowStepFactor() * attempt.step, () -> "Newton's method converges slowly");
      }
    }
  }

  private boolean newtonIteration(Attempt attempt, int index) {
    if (!solveLinearSystem(attempt)) {
      return false;
    }
    iterate.takeCorrection();
    norm = lineSearch.search(attempt, norm);
    if (attempt.failed() || !updateWellControls(attempt)) {
      return false;
    }
    for (int row = 0; row < residuals.residual.length; row++) {
      residual.observe(row, Math.abs(residuals.weighted(row)));
    }
    residual.checkLargest(tolerance);
    return true;
  }

  private double moveAndEvaluate(Attempt attempt, double length) {
    timers.enter(Timers.Stage.UPDATE);
    iterate.move(length);
    return evaluate(attempt);
  }

  /** Flashes the iterate and assembles its equations. Returns the residual's norm. Collective. */
  private double evaluate(Attempt attempt) {
    timers.enter(Timers.Stage.UPDATE);
    if (!iterate.flash(attempt)) {
      return Double.POSITIVE_INFINITY;
    }
    timers.enter(Timers.Stage.ASSEMBLY);
    residuals.assemble(iterate.concentrations, attempt.step, flux);
    double squares = 0;
    for (int row = 0; row < residuals.residual.length; row++) {
      squares += residuals.weighted(row) * residuals.weighted(row);
    }
    return Math.sqrt(comm.sum(squares));
  }

  /** Assembles the equations again if a well's control changes. False if that fails. */
  private boolean updateWellControls(Attempt attempt) {
    if (!forces.wells.updateControls(residuals.wells.unknowns)) {
      forces.wells.impose(residuals.wells.unknowns);
      norm = evaluate(attempt);
    }
    return !attempt.failed();
  }

  private boolean solveLinearSystem(Attempt attempt) {
    timers.enter(Timers.Stage.PRECONDITIONER);
    updateCprWeights();
    boolean isRegular = linearSolver.update();
    timers.enter(Timers.Stage.SOLVE);
    SolveOutcome outcome =
        isRegular
            ? linearSolver.solve(
                residuals.residual, iterate.correction, settings.linearReduction() * norm)
            : SolveOutcome.SINGULAR;
    attempt.countLinearSolve(linearSolver.iterations());
    return outcome == SolveOutcome.CONVERGED
        || attempt.fail(
            outcome.description()
                + " (its residual is largest for "
                + residuals.describeWorstRow()
                + ")");
  }

  /** CPR's pressure correction changes a cell's concentrations at fixed mole fractions. */
  private void updateCprWeights() {
    CellFluids fluid = state.trial;
    CellGraph graph = residuals.jacobian.graph;
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      int cell = graph.cell(node);
      for (int i = 0, row = residuals.jacobian.map.ofNode(node); i < n; i++, row++) {
        cprWeights.prolongation()[row] = fluid.concentration(cell, i) / fluid.bulkModulus(cell);
      }
    }
  }

  @Override
  public String preconditioner() {
    return linearSolver.preconditioner();
  }
}
