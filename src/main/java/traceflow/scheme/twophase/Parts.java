package traceflow.scheme.twophase;

import traceflow.comm.Communicator;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.flow.Connections;
import traceflow.flow.Transmissibilities;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.well.Wells;

/** A two-phase model on one rank's subdomain. */
public record Parts(
    Subdomain domain,
    TwoPhaseModel model,
    Medium medium,
    LocalDofs ports,
    Transmissibilities conductances,
    Boundaries boundaries,
    Sources sources,
    Wells wells,
    PhaseProperties properties,
    PhaseState state) {
  /** Collective. */
  static Parts of(Subdomain domain, TwoPhaseModel model, Quadrature quadrature) {
    Communicator comm = domain.comm();
    Medium medium = comm.computeCollectively(() -> new Medium(domain, model));
    Connections channels = Connections.of(domain, model, medium, quadrature);
    Boundaries boundaries = new Boundaries(channels, model.boundaries());
    PhaseProperties properties =
        new PhaseProperties(model, medium, boundaries.outside(boundaries.faces.length));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] site = new double[4];
    comm.runCollectively(
        () -> {
          for (int cell = 0; cell < domain.cellCount(); cell++) {
            properties.setState(
                cell, cell, model.initial(), geometry.load(cell).centroidAndOrigin(site), 0);
          }
        });
    return new Parts(
        domain,
        model,
        medium,
        channels.ports(),
        channels.conductances(),
        boundaries,
        new Sources(domain, model.sources()),
        new Wells(domain, model.wells(), channels.completions(), properties),
        properties,
        new PhaseState(medium, properties, domain.cellCount()));
  }
}
