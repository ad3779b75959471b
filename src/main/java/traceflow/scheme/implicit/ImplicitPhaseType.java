package traceflow.scheme.implicit;

import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.model.Model;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.Scheme;
import traceflow.scheme.SchemeType;

/** Declares the fully implicit two-phase scheme. */
public final class ImplicitPhaseType implements SchemeType {
  @Override
  public String name() {
    return "implicit";
  }

  @Override
  public Class<TwoPhaseModel> modelType() {
    return TwoPhaseModel.class;
  }

  @Override
  public Optional<String> preference(Model model) {
    return ((TwoPhaseModel) model).hasPressureLimits()
        ? Optional.of("a boundary has a pressure limit or is a seepage face")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(2, 0.125, 25, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.BDF2, Option.NONLINEAR_TOLERANCE);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    return 450 + 16 * size.faces() + Jacobian.bytesPerCell(size, size.isOrthogonal() ? 0 : 2);
  }

  @Override
  public int wordsPerFace(int n) {
    return 4;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new ImplicitPhaseScheme(domain, (TwoPhaseModel) model, numerics, timers);
  }
}
