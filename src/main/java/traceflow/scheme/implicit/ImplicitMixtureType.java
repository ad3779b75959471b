package traceflow.scheme.implicit;

import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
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
    return ((CompositionalModel) model).componentCount() == 1
        ? Optional.of("the case has a pure substance")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(1, 0.125, 19, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.NONLINEAR_TOLERANCE, Option.UPWINDING);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    int n = size.n();
    int k = size.faces();
    // The first three terms are the fluid states and the derivatives of their properties. The
    // fourth is the Jacobian's entries for a cell and its faces, at 24 bytes each with their ILU
    // factors and column indices. The last is CPR's pressure system.
    return 500
        + 300 * n
        + 16 * n * n
        + 24.0 * ((k + 1) * n * n + 2 * k * n + k * k)
        + size.traceSystemBytes(1);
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
