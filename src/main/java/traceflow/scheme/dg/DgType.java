package traceflow.scheme.dg;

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

/** Declares the MHFE-DG scheme. */
public final class DgType implements SchemeType {
  @Override
  public String name() {
    return "dg";
  }

  @Override
  public Class<TwoPhaseModel> modelType() {
    return TwoPhaseModel.class;
  }

  @Override
  public Optional<String> limitation(Model model) {
    TwoPhaseModel flow = (TwoPhaseModel) model;
    if (flow.hasPressureLimits()) {
      return Optional.of("has no seepage faces, and no limits on a boundary's pressure");
    }
    return flow.isCompressible() || !flow.wells().isEmpty()
        ? Optional.of("is for two incompressible phases in rigid rock, with no wells")
        : Optional.empty();
  }

  @Override
  public Defaults defaults() {
    return new Defaults(1, 0.25, 8, true);
  }

  @Override
  public Set<Option> options() {
    return Set.of();
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    return 100
        + 213 * size.faces()
        + 8 * size.corners() * ((size.corners() + 1) * size.faces() + size.corners())
        + size.traceSystemBytes(1)
        + size.systemBytes(1)
        + size.blendBytes();
  }

  @Override
  public int wordsPerFace(int n) {
    return 12;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new DgScheme(domain, (TwoPhaseModel) model, numerics, timers);
  }
}
