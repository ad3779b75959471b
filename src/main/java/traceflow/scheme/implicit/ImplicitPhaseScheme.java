package traceflow.scheme.implicit;

import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.time.Attempt;
import traceflow.flow.FlowReport;
import traceflow.flow.PositivityLimiter;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.twophase.TwoPhaseScheme;

/**
 * Fully implicit steps of two immiscible phases by Newton's method, for each cell's saturation and
 * pressure, the phases' pressure traces and the BHPs. The phases then move by the last iterate's
 * fluxes, so they are conserved whatever the tolerance, and its residual becomes a volume error.
 *
 * <p>Rounding of the pressures can leave more of that than a step may have. The last correction is
 * then applied to the fluxes linearly, which keeps all its digits.
 */
final class ImplicitPhaseScheme extends TwoPhaseScheme {
  /** The factor of {@link NewtonStep#checkGrowth}. */
  private static final double DIVERGENCE = 100;

  private final NewtonSettings.Phases settings = NewtonSettings.DEFAULT.phases();
  private final StateArray flux;
  private final NewtonStep step;
  private final UpwindEquations faces;
  private final PositivityLimiter limiter;
  private final NonlinearSolver newton;
  private final FlowReport report;
  private final Halo halo;
  private final PhaseIterate fluid;
  private final double tolerance;
  private double stepTolerance;

  /** Whether the last iterate met every criterion but that of the volume error. */
  private boolean hasConverged;

  /** Collective. */
  ImplicitPhaseScheme(Subdomain domain, TwoPhaseModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, false, timers);
    LocalDofs dofs = connections.dofs();
    flux = solution.add(StateArray.onFaces("fluxes", 2, new double[2 * dofs.traceCount()]));
    tolerance = numerics.solver().tolerance().orElse(settings.residual());
    fluid =
        new PhaseIterate(
            connections,
            model,
            state,
            properties,
            forces.boundaries,
            limits,
            pressureLevel,
            this::updatePressureLevel);
    step = new NewtonStep(connections, fluid, forces, bdf, numerics, flux.trial, timers);
    faces = (UpwindEquations) step.residuals.faces;
    solution.add(faces.state());
    limiter =
        new PositivityLimiter(
            dofs,
            state.inventory,
            forces.sources,
            (cell, phase) -> state.leastAmount(cell, phase) - PoreStorage.ROUNDING / 2);
    newton =
        new NonlinearSolver(
            "Newton's method",
            numerics.maxIterations(),
            monitor,
            this::iterate,
            step.convergence,
            forces.wells.convergence,
            tolerances.volumeError);
    halo = domain.faces().halo(2);
    report = newReport();
  }

  @Override
  protected void solveStep(Attempt attempt) {
    hasConverged = false;
    tolerances.limitTarget(tolerance);
    updatePressureLevel(attempt);
    if (!step.begin(attempt)) {
      return;
    }
    // In a short step any residual is a small saturation, but the pressures must still be solved
    // for.
    stepTolerance =
        Math.min(
            tolerance,
            Math.max(settings.leastResidual(), settings.residualReduction() * step.norm()));
    fluid.setNegligible(stepTolerance / 10);
    if (newton.solve(attempt, 1)) {
      finishStep(attempt);
      settings.pace().limitNextStep(attempt, newton.iterations());
    }
  }

  private boolean iterate(Attempt attempt, int index) {
    if (!step.solve(attempt, linearTarget())) {
      return false;
    }
    if (hasConverged) {
      faces.correctFluxes(step.correction, flux.trial);
      step.residuals.wells.correctRates(step.correction);
      if (!movePhases(attempt)) {
        return false;
      }
      if (tolerances.volumeError.isSatisfied()) {
        step.convergence.waive();
        forces.wells.convergence.waive();
        return true;
      }
    }
    if (hasConverged || index >= settings.plainIterations()) {
      // What remains may be a phase that passes through a cell at a negligible saturation.
      fluid.setNegligible(0);
    }
    if (!step.update(
        attempt,
        index >= settings.plainIterations() && !hasConverged,
        index < settings.strictIterations() ? stepTolerance : tolerance)) {
      return false;
    }
    if (!step.checkGrowth(attempt, index, DIVERGENCE)) {
      return false;
    }
    hasConverged = step.convergence.isSatisfied() && forces.wells.convergence.isSatisfied();
    return !hasConverged || movePhases(attempt);
  }

  /** In the norm of the weighted residuals, which are saturations. */
  private double linearTarget() {
    double wanted =
        hasConverged
            ? tolerances.target()
            : Math.min(settings.linearReduction() * step.norm(), settings.linearResidual());
    return Math.max(
        Math.max(wanted, Math.min(stepTolerance, tolerances.target()) / 10),
        settings.greatestReduction() * step.norm());
  }

  /**
   * Sets the trial amounts from the fluxes, and tests their volume error. False if they leave their
   * bounds. Collective.
   */
  private boolean movePhases(Attempt attempt) {
    forces.wells.correctRates();
    step.residuals.wells.setFluxes(flux.trial);
    limiter.advance(flux.trial, bdf.implicitStep(), Double.POSITIVE_INFINITY);
    restorePrescribedFluxes();
    advancePhases();
    tolerances.checkVolumeError(state, flux.trial);
    return checkBounds(attempt);
  }

  /** The limiter must not lessen what the case prescribes. Collective. */
  private void restorePrescribedFluxes() {
    PhaseBoundaries boundaries = forces.boundaries;
    for (int at = 0; at < 2 * boundaries.faces.length; at++) {
      if (boundaries.kind(at / 2, at % 2) == TwoPhaseModel.Boundary.Kind.FLUX) {
        flux.trial[2 * boundaries.faces[at / 2] + at % 2] = boundaries.outflow(at / 2, at % 2);
      }
    }
    halo.update(flux.trial);
  }

  @Override
  protected StateArray flux() {
    return flux;
  }

  @Override
  protected FlowReport report() {
    return report;
  }

  @Override
  public String preconditioner() {
    return step.preconditioner();
  }
}
