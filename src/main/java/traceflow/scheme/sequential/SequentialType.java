package traceflow.scheme.sequential;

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

/** Declares the sequential scheme. */
public final class SequentialType implements SchemeType {
  @Override
  public String name() {
    return "sequential";
  }

  @Override
  public Class<TwoPhaseModel> modelType() {
    return TwoPhaseModel.class;
  }

  @Override
  public Optional<String> preference(Model model) {
    TwoPhaseModel flow = (TwoPhaseModel) model;
    if (!flow.wells().isEmpty()) {
      return Optional.of("the case has wells");
    }
    if (!flow.fractures().isEmpty()) {
      return Optional.of("the case has fractures");
    }
    return flow.hasCapillarity() ? Optional.empty() : Optional.of("the case has no capillarity");
  }

  @Override
  public Defaults defaults() {
    return new Defaults(1, 0.125, 30, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.BDF2, Option.NONLINEAR_TOLERANCE);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    // On skewed cells the capillary and gravity flux has a trace system of its own.
    TwoPhaseModel flow = (TwoPhaseModel) model;
    boolean hasSecond = !size.isOrthogonal() && (flow.hasCapillarity() || !flow.gravity().isNone());
    return 392
        + 92 * size.faces()
        + size.systemBytes(1)
        + (hasSecond ? 0.7 * size.traceSystemBytes(1) : 0)
        + size.blendBytes();
  }

  @Override
  public int wordsPerFace(int n) {
    return 6;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new SequentialScheme(domain, (TwoPhaseModel) model, numerics, timers);
  }
}
