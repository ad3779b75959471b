package traceflow.scheme.coupled;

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

/** Declares the coupled scheme. */
public final class CoupledType implements SchemeType {
  @Override
  public String name() {
    return "coupled";
  }

  @Override
  public Class<TwoPhaseModel> modelType() {
    return TwoPhaseModel.class;
  }

  @Override
  public Optional<String> preference(Model model) {
    TwoPhaseModel flow = (TwoPhaseModel) model;
    return flow.hasCapillarity() && flow.wells().isEmpty()
        ? Optional.of("the case has capillarity and no wells")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(2, 0.25, 40, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.BDF2, Option.MOBILITY_WEIGHTING);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    return size.systemBytes(2) + size.blendBytes();
  }

  @Override
  public int wordsPerFace(int n) {
    return 4 * n;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new CoupledScheme(domain, (TwoPhaseModel) model, numerics, timers);
  }
}
