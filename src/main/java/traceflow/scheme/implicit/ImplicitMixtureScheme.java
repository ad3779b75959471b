package traceflow.scheme.implicit;

import java.util.function.Consumer;
import traceflow.comm.Timers;
import traceflow.discretization.time.Attempt;
import traceflow.model.CompositionalModel;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.PhaseUpwinding;
import traceflow.scheme.compositional.CompositionalScheme;

/**
 * Backward Euler or BDF2 steps of a mixture by Newton's method, for the concentrations, the
 * pressure traces and the BHPs. The moles then move by the last iterate's fluxes, so they are
 * conserved whatever the tolerance, and the next step corrects the remaining residual.
 */
public class ImplicitMixtureScheme extends CompositionalScheme {
  /**
   * What a subclass may choose.
   *
   * @param isWide whether a cell's equations may depend on its neighbours' neighbours on a line
   * @param residual the default for Newton's tolerance, if it is below this scheme's own
   * @param linearReduction the same for the factor by which a linear solve reduces its residual
   */
  public record Variant(boolean isWide, double residual, double linearReduction) {}

  /** The fraction of a cell's moles that a residual may move in a step. */
  protected final double tolerance;

  private final NewtonSettings.Mixture settings;
  private final NewtonStep step;
  private final NonlinearSolver newton;
  private final double linearReduction;

  /** Collective. */
  ImplicitMixtureScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    this(domain, model, numerics, timers, new Variant(false, 1, 1));
  }

  /** Collective. */
  protected ImplicitMixtureScheme(
      Subdomain domain,
      CompositionalModel model,
      Numerics numerics,
      Timers timers,
      Variant variant) {
    super(domain, model, numerics, timers);
    settings =
        model.fluid().hasWater()
            ? NewtonSettings.DEFAULT.withWater()
            : NewtonSettings.DEFAULT.mixture();
    CellGraph graph = new CellGraph(domain, forces.boundaries.faces, variant.isWide());
    // Rounding reaches the tolerance only beside water, over the long steps near rest that
    // capillarity and diffusion bring, or where a variant asks for far smaller residuals.
    boolean countsRounding = PhaseUpwinding.needsLabels(model) || variant.isWide();
    FluidIterate fluid =
        new MixtureIterate(
            connections, graph, model, state, forces.boundaries, streams, settings, countsRounding);
    step = new NewtonStep(connections, fluid, forces, bdf, numerics, flux, timers);
    solution.add(step.residuals.faces.state());
    tolerance =
        numerics.solver().tolerance().orElse(Math.min(settings.residual(), variant.residual()));
    linearReduction = Math.min(settings.linearReduction(), variant.linearReduction());
    newton =
        new NonlinearSolver(
            "Newton's method",
            numerics.maxIterations(),
            monitor,
            this::iterate,
            step.convergence,
            forces.wells.convergence);
  }

  protected final Jacobian jacobian() {
    return step.residuals.jacobian;
  }

  /** Under upwinding on the face. */
  protected final PhaseVelocities velocities() {
    return ((UpwindEquations) step.residuals.faces).velocities;
  }

  /**
   * Has each assembly pass the owned faces' fluxes to a correction. That must change the cells'
   * rows alike, which hold only those fluxes at the time.
   */
  protected final void correctFluxesBy(Consumer<double[]> correction) {
    step.residuals.fluxCorrection = correction;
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
    return step.solve(attempt, linearReduction * step.norm())
        && step.update(attempt, true, tolerance)
        && step.checkGrowth(attempt, index, settings.greatestGrowth());
  }

  @Override
  public String preconditioner() {
    return step.preconditioner();
  }
}
