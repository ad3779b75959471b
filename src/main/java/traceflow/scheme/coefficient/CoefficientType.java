package traceflow.scheme.coefficient;

import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.model.CoefficientModel;
import traceflow.model.Model;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.Scheme;
import traceflow.scheme.SchemeType;

/**
 * Declares the scheme for a user's own equations. It has the method, and so the name, of the
 * coupled two-phase scheme.
 */
public final class CoefficientType implements SchemeType {
  @Override
  public String name() {
    return "coupled";
  }

  @Override
  public Class<CoefficientModel> modelType() {
    return CoefficientModel.class;
  }

  @Override
  public Defaults defaults() {
    return new Defaults(2, 0.25, 50, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.BDF2, Option.MOBILITY_WEIGHTING);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    return size.traceSystemBytes(size.n());
  }

  @Override
  public int wordsPerFace(int n) {
    return 4 * n;
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new CoefficientScheme(domain, (CoefficientModel) model, numerics, timers);
  }
}
