package traceflow.scheme.twophase;

import traceflow.comm.Communicator;
import traceflow.hybrid.Quadrature;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/** A two-phase model on one rank's subdomain. */
public record Parts(
    Subdomain domain,
    TwoPhaseModel model,
    Medium medium,
    Boundaries boundaries,
    Sources sources,
    Properties properties,
    PhaseState state) {
  /** Collective. */
  static Parts of(Subdomain domain, TwoPhaseModel model, Quadrature quadrature) {
    Communicator comm = domain.comm();
    Medium medium = comm.computeTogether(() -> new Medium(domain, model, quadrature));
    Boundaries boundaries = new Boundaries(domain, medium, model.boundaries());
    Properties properties =
        new Properties(model, medium, boundaries.outside(boundaries.faces.length));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    comm.together(
        () -> {
          for (int cell = 0; cell < domain.cellCount(); cell++) {
            properties.setState(cell, cell, model.initial(), geometry.load(cell).center(), 0);
          }
        });
    return new Parts(
        domain,
        model,
        medium,
        boundaries,
        new Sources(domain, model.sources()),
        properties,
        new PhaseState(medium, properties, domain.cellCount()));
  }
}
