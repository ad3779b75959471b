package traceflow.scheme.impec;

import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.Scheme;
import traceflow.scheme.SchemeType;

/** Declares the IMPEC scheme. */
public final class ImpecType implements SchemeType {
  @Override
  public String name() {
    return "impec";
  }

  @Override
  public Class<CompositionalModel> modelType() {
    return CompositionalModel.class;
  }

  @Override
  public Optional<String> preference(Model model) {
    return ((CompositionalModel) model).componentCount() > 1
        ? Optional.of("the case has a mixture")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(1, 0.25, 20, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.RECONSTRUCTION);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    int corners = size.corners();
    return 520
        + 178 * size.n()
        + (105 + 4 * size.n()) * size.faces()
        + 8 * corners * ((corners + 1) * size.faces() + corners + 4 * size.n())
        + (((CompositionalModel) model).hasDiffusion()
            ? DiffusiveFluxes.bytesPerCell(size.n(), size.faces())
                + 16 * (size.n() + 4) * (size.n() + 1)
            : 0)
        + size.systemBytes(1)
        + size.blendBytes();
  }

  @Override
  public int wordsPerFace(int n) {
    return 4 + 3 * n;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new ImpecScheme(domain, (CompositionalModel) model, numerics, timers);
  }
}
