package traceflow.scheme.mol;

import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import traceflow.comm.Timers;
import traceflow.discretization.time.VariableOrderBdf;
import traceflow.mesh.MeshOutline;
import traceflow.model.CompositionalModel;
import traceflow.model.Model;
import traceflow.partition.Subdomain;
import traceflow.scheme.Numerics;
import traceflow.scheme.ProblemSize;
import traceflow.scheme.Scheme;
import traceflow.scheme.SchemeType;
import traceflow.scheme.implicit.ImplicitMixtureType;

/** Declares the method of lines. */
public final class MolType implements SchemeType {
  private final SchemeType implicit = new ImplicitMixtureType();

  @Override
  public String name() {
    return "mol";
  }

  @Override
  public Class<CompositionalModel> modelType() {
    return CompositionalModel.class;
  }

  @Override
  public Optional<String> limitation(Model model) {
    CompositionalModel flow = (CompositionalModel) model;
    if (!flow.fractures().isEmpty()) {
      return Optional.of("cannot take fractures, as implicit can");
    }
    return flow.componentCount() == 1
        ? Optional.of("cannot tell apart the phases of a pure substance, as implicit can")
        : Optional.empty();
  }

  @Override
  public Optional<String> limitation(MeshOutline mesh) {
    return mesh.dimension() == 1
        ? Optional.empty()
        : Optional.of("needs a 1D mesh, and this one is " + mesh.dimension() + "D");
  }

  @Override
  public Defaults defaults() {
    return new Defaults(VariableOrderBdf.MAX_ORDER, 1e-3, 12, false);
  }

  @Override
  public Set<Option> options() {
    return Set.of(Option.NONLINEAR_TOLERANCE, Option.METHOD_OF_LINES);
  }

  @Override
  public double bytesPerCell(Model model, ProblemSize size) {
    // Two more blocks in each row, and two copies of the last changes in a cell and on a face.
    int n = size.n();
    return implicit.bytesPerCell(model, size)
        + 2 * 24 * n * n
        + 2 * Double.BYTES * VariableOrderBdf.DEPTH * (2 * n + 1);
  }

  @Override
  public int wordsPerFace(int n) {
    return implicit.wordsPerFace(n) + VariableOrderBdf.DEPTH * (2 * n + 1);
  }

  @Override
  public Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers) {
    return new MolScheme(domain, (CompositionalModel) model, numerics, timers);
  }
}
