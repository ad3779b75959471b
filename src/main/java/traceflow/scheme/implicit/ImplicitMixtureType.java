package traceflow.scheme.implicit;

import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.PhaseUpwinding;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.Scheme;
import traceflow.scheme.SchemeType;

/** Declares the fully implicit compositional scheme. */
public final class ImplicitMixtureType implements SchemeType {
  @Override
  public String name() {
    return "implicit";
  }

  @Override
  public Class<CompositionalModel> modelType() {
    return CompositionalModel.class;
  }

  @Override
  public Optional<String> preference(Model model) {
    CompositionalModel flow = (CompositionalModel) model;
    if (!flow.fractures().isEmpty()) {
      return Optional.of("the case has fractures");
    }
    if (flow.fluid().hasWater()) {
      return Optional.of("the case has water");
    }
    if (flow.hasCapillarity() || flow.diffusion()[0] + flow.diffusion()[1] > 0) {
      return Optional.of("the case has capillarity or diffusion");
    }
    return flow.componentCount() == 1
        ? Optional.of("the case has a pure substance")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(1, 0.125, 19, false);
  }

  /** Backward Euler would add half a step's distance to the longitudinal dispersivity. */
  @Override
  public int defaultOrder(Model model) {
    return ((CompositionalModel) model).hasDiffusion() ? 2 : 1;
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.BDF2, Option.NONLINEAR_TOLERANCE, Option.UPWINDING);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    // The first terms are the fluid's states. The traces are those of the flux that needs more.
    return 400
        + 200 * size.n()
        + (((CompositionalModel) model).hasDiffusion()
            ? DiffusiveFluxes.bytesPerCell(size.n(), size.faces())
            : 0)
        + Jacobian.bytesPerCell(
            size,
            size.isOrthogonal()
                    || PhaseUpwinding.defaultFor((CompositionalModel) model)
                        == PhaseUpwinding.LABEL_FREE
                ? 1
                : 2);
  }

  @Override
  public int wordsPerFace(int n) {
    return 4 + 3 * n;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new ImplicitMixtureScheme(domain, (CompositionalModel) model, numerics, timers);
  }
}
