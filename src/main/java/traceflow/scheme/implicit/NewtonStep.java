package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.comm.Timers;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.cpr.CprWeights;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.LineSearch;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.well.Wells;

/**
 * The parts of one iteration of Newton's method, for any fluid model. Every method is collective.
 */
final class NewtonStep {
  final ResidualAssembly residuals;

  /** Met when every weighted residual is within the tolerance, or is rounding error. */
  final Criterion convergence;

  /** The solution x of J x = residual, ghosts included. Newton's step is -x. */
  final double[] correction;

  private final Subdomain domain;
  private final FluidIterate fluid;
  private final Wells wells;
  private final Jacobian jacobian;
  private final double[] flux;
  private final Timers timers;
  private final CprWeights cprWeights;
  private final LinearSolver linearSolver;
  private final LineSearch lineSearch;
  private final Halo halo;
  private final RoundingErrors rounding;

  /** The weighted 2-norm of the iterate's residual. */
  private double norm;

  private double firstNorm;

  /** {@code flux} gets the iterate's fluxes, by trace and component. */
  NewtonStep(
      Connections connections,
      FluidIterate fluid,
      DrivingForces<?> forces,
      Bdf bdf,
      Numerics numerics,
      double[] flux,
      Timers timers) {
    this.fluid = fluid;
    this.flux = flux;
    this.timers = timers;
    domain = connections.domain();
    wells = forces.wells;
    residuals = new ResidualAssembly(connections, fluid, forces, bdf, numerics.upwinding());
    jacobian = residuals.jacobian;
    Ghosts layout = jacobian.map.layout();
    halo = layout.halo(1);
    rounding = new RoundingErrors(domain, fluid, residuals, halo);
    correction = new double[layout.ownedCount() + layout.ghostCount()];
    cprWeights = new CprWeights(jacobian.matrix, jacobian.map.entities());
    Arrays.fill(cprWeights.restriction(), -1);
    linearSolver = numerics.solver().solverFor(jacobian.matrix, cprWeights);
    lineSearch = new LineSearch(NewtonSettings.DEFAULT.maxHalvings(), this::moveAndEvaluate);
    convergence = new Criterion("residual", domain.comm(), residuals::describeRow);
  }

  double norm() {
    return norm;
  }

  String preconditioner() {
    return linearSolver.preconditioner();
  }

  /** Assembles the equations of the step's first iterate. False if that fails. */
  boolean begin(Attempt attempt) {
    residuals.begin();
    norm = evaluate(attempt);
    return !attempt.failed() && updateWellControls(attempt, false);
  }

  /** Solves for the correction, to a weighted residual norm. False if that fails. */
  boolean solve(Attempt attempt, double target) {
    timers.enter(Timers.Stage.PRECONDITIONER);
    updateCprWeights();
    boolean isRegular = linearSolver.update();
    timers.enter(Timers.Stage.SOLVE);
    SolveOutcome outcome =
        isRegular
            ? linearSolver.solve(jacobian.residual, correction, target)
            : SolveOutcome.SINGULAR;
    attempt.countLinearSolve(linearSolver.iterations());
    if (outcome != SolveOutcome.CONVERGED) {
      return attempt.fail(
          outcome.description()
              + " (its residual is largest for "
              + residuals.describeWorstRow()
              + ")");
    }
    timers.enter(Timers.Stage.UPDATE);
    halo.update(correction);
    residuals.wells.takeCorrection(correction);
    residuals.faces.takeCorrection(correction);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      fluid.takeCorrection(cell, correction, jacobian.map.ofNode(jacobian.graph.node(cell)));
    }
    return true;
  }

  /** A face's or a well's row is subtracted, since its diagonal is negative. */
  private void updateCprWeights() {
    CellGraph graph = jacobian.graph;
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      for (int i = 0, row = jacobian.map.ofNode(node); i < jacobian.n; i++, row++) {
        cprWeights.restriction()[row] = fluid.pressureEquationWeight(graph.cell(node), i);
        cprWeights.prolongation()[row] = fluid.changeWithPressure(graph.cell(node), i);
      }
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      for (int i = 0; i < jacobian.m; i++) {
        cprWeights.restriction()[jacobian.map.ofTrace(face) + i] =
            -residuals.faces.fluxPerResidual(face, i)
                * fluid.pressureEquationWeight(domain.firstCell(face), i);
      }
    }
  }

  /**
   * Moves the iterate along the last correction, assembles its equations, and tests the well
   * controls and {@link #convergence}. False if that fails.
   *
   * @param searches whether to shorten the step until the residual's norm falls
   */
  boolean update(Attempt attempt, boolean searches, double tolerance) {
    norm = lineSearch.search(attempt, searches ? norm : Double.MAX_VALUE);
    if (attempt.failed()) {
      return false;
    }
    rounding.update();
    for (int row = 0; row < jacobian.residual.length; row++) {
      double size = Math.abs(residuals.weighted(row));
      convergence.observe(row, size <= tolerance || !(size <= rounding.of(row)) ? size : 0);
    }
    boolean hasConverged = convergence.checkLargest(tolerance);
    return updateWellControls(
        attempt, hasConverged || norm < NewtonSettings.DEFAULT.wellboreResidual());
  }

  /**
   * Fails the attempt if the residual's norm has grown by a factor since the first iteration, and
   * is above that factor. The linear systems of such iterates can take thousands of iterations.
   */
  boolean checkGrowth(Attempt attempt, int index, double factor) {
    firstNorm = index == 0 ? norm : firstNorm;
    return !(norm > factor * Math.max(1, firstNorm)) || attempt.fail("Newton's method diverges");
  }

  private double moveAndEvaluate(Attempt attempt, double length) {
    timers.enter(Timers.Stage.UPDATE);
    residuals.wells.move(length);
    residuals.faces.move(length);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      fluid.move(cell, length);
    }
    return evaluate(attempt);
  }

  /**
   * Evaluates the iterate's properties, and assembles its equations. Returns the residual's norm.
   */
  private double evaluate(Attempt attempt) {
    timers.enter(Timers.Stage.UPDATE);
    if (!fluid.evaluate(attempt)) {
      return Double.POSITIVE_INFINITY;
    }
    timers.enter(Timers.Stage.ASSEMBLY);
    residuals.assemble(flux);
    double squares = 0;
    for (int row = 0; row < jacobian.residual.length; row++) {
      squares += residuals.weighted(row) * residuals.weighted(row);
    }
    return Math.sqrt(domain.comm().sum(squares));
  }

  /** Assembles the equations again if a well's control changes. False if that fails. */
  private boolean updateWellControls(Attempt attempt, boolean isNearSolution) {
    if (!wells.updateControls(residuals.wells.unknowns, isNearSolution)) {
      fluid.wellControlsChanged(attempt);
      residuals.wells.impose();
      norm = evaluate(attempt);
    }
    return !attempt.failed();
  }
}
