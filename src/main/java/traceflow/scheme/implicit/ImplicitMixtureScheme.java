package traceflow.scheme.implicit;

import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.model.CompositionalModel;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.compositional.CompositionalScheme;

/**
 * Backward Euler or BDF2 steps of a mixture by Newton's method, for the concentrations, the pressure traces
 * and the BHPs. The moles then move by the last iterate's fluxes, so they are conserved whatever
 * the tolerance, and the next step corrects the remaining residual.
 */
final class ImplicitMixtureScheme extends CompositionalScheme {
  private final NewtonSettings.Mixture settings = NewtonSettings.DEFAULT.mixture();
  private final NewtonStep step;
  private final NonlinearSolver newton;
  private final double tolerance;

  /** Collective. */
  ImplicitMixtureScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    FluidIterate fluid =
        new MixtureIterate(connections, model, state, forces.boundaries, streams, settings);
    step = new NewtonStep(connections, fluid, forces, bdf, numerics, flux, timers);
    solution.add(step.residuals.faces.state());
    tolerance = numerics.solver().tolerance().orElse(settings.residual());
    newton =
        new NonlinearSolver(
            "Newton's method",
            numerics.maxIterations(),
            monitor,
            this::iterate,
            step.convergence,
            forces.wells.convergence);
  }

  @Override
  protected void solveStep(Attempt attempt) {
    if (step.begin(attempt)
        && newton.solve(attempt, 1)
        && advanceMoles(attempt, Double.POSITIVE_INFINITY)) {
      finishStep(attempt);
      settings.pace().limitNextStep(attempt, newton.iterations());
    }
  }

  private boolean iterate(Attempt attempt, int index) {
    return step.solve(attempt, settings.linearReduction() * step.norm())
        && step.update(attempt, true, tolerance);
  }

  @Override
  public String preconditioner() {
    return step.preconditioner();
  }
}
