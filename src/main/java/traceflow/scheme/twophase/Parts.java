package traceflow.scheme.twophase;

import traceflow.comm.Communicator;
import traceflow.hybrid.Ports;
import traceflow.hybrid.Quadrature;
import traceflow.mesh.CellGeometry;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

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
    int[] conditions =
        comm.computeTogether(() -> Boundaries.conditionsByFace(domain, model.boundaries()));
    Completions completions = Completions.of(domain, medium, model);
    Ports ports =
        new Ports(
            domain,
            face -> domain.secondCell(face) == Subdomain.OUTSIDE && conditions[face] < 0,
            completions.links());
    Conductances conductances =
        comm.computeTogether(
            () ->
                new Conductances(
                    ports, medium, model.gravity(), quadrature, completions.indices()));
    Boundaries boundaries = new Boundaries(ports, conductances, model.boundaries(), conditions);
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
        ports,
        conductances,
        boundaries,
        new Sources(domain, model.sources()),
        new Wells(domain, model, completions, properties),
        properties,
        new PhaseState(medium, properties, domain.cellCount()));
  }
}
