package traceflow.scheme.twophase;

import traceflow.comm.Communicator;
import traceflow.hybrid.Ports;
import traceflow.hybrid.Quadrature;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.porous.Channels;
import traceflow.scheme.porous.Conductances;
import traceflow.scheme.porous.Wells;

/** A two-phase model on one rank's subdomain. */
public record Parts(
    Subdomain domain,
    TwoPhaseModel model,
    Medium medium,
    Ports ports,
    Conductances conductances,
    Boundaries boundaries,
    Sources sources,
    Wells wells,
    Properties properties,
    PhaseState state) {
  /** Collective. */
  static Parts of(Subdomain domain, TwoPhaseModel model, Quadrature quadrature) {
    Communicator comm = domain.comm();
    Medium medium = comm.computeTogether(() -> new Medium(domain, model));
    Channels channels = Channels.of(domain, model, medium, quadrature);
    Boundaries boundaries = new Boundaries(channels, model.boundaries());
    Properties properties =
        new Properties(model, medium, boundaries.outside(boundaries.faces.length));
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] site = new double[4];
    comm.together(
        () -> {
          for (int cell = 0; cell < domain.cellCount(); cell++) {
            properties.setState(cell, cell, model.initial(), geometry.load(cell).site(site), 0);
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
