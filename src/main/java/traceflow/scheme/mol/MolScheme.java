package traceflow.scheme.mol;

import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.VariableOrderBdf;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.implicit.ImplicitMixtureScheme;

/**
 * The fully implicit scheme's equations with {@link WenoFluxes} and {@link MeanFluxes}, under
 * {@link ErrorControl}.
 */
final class MolScheme extends ImplicitMixtureScheme {
  /**
   * The default residual of Newton's method over {@code time.tolerance}. More would show in the
   * error estimates of the high orders.
   */
  private static final double RESIDUAL = 0.01;

  /**
   * ILU(0) is exact on one rank's line. On several, each linear solve must reduce its residual by
   * this factor to give the same iterates.
   */
  private static final double LINEAR_REDUCTION = 1e-7;

  private final VariableOrderBdf formula;
  private final MeanFluxes means;
  private final ErrorControl control;

  /** Collective. */
  MolScheme(Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(
        domain,
        model,
        numerics,
        timers,
        new Variant(true, RESIDUAL * numerics.time().tolerance(), LINEAR_REDUCTION));
    formula = solution.add(new VariableOrderBdf(numerics.time().order()));
    WenoFluxes weno = new WenoFluxes(connections.dofs(), state.inventory, jacobian(), velocities());
    means = new MeanFluxes(connections.dofs(), n, formula, forces.boundaries, jacobian());
    control = new ErrorControl(domain, state, model.fluid(), formula, numerics.time());
    solution.add(means.crossed);
    solution.add(control.changes);
    correctFluxesBy(
        fluxes -> {
          weno.add(fluxes);
          means.apply(fluxes);
        });
  }

  @Override
  protected void solveStep(Attempt attempt) {
    formula.begin(attempt);
    control.keepMolesPositive(tolerance / 2);
    if (monitor.isOn()) {
      monitor.print("  order " + formula.order());
    }
    means.begin(attempt.step);
    super.solveStep(attempt);
  }

  @Override
  protected void estimateError(Attempt attempt) {
    means.record(flux, attempt.step);
    control.estimate(attempt);
  }
}
