package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.hybrid.Ports;
import traceflow.hybrid.Quadrature;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.scheme.porous.Channels;
import traceflow.scheme.porous.Conductances;
import traceflow.scheme.porous.Rock;
import traceflow.scheme.porous.Wells;

/**
 * A compositional model on one rank's subdomain, with the fluid as the last step left it and as the
 * one being tried has it.
 */
final class Reservoir {
  final Subdomain domain;
  final CompositionalModel model;
  final int n;
  final Rock rock;
  final Ports ports;
  final Conductances conductances;
  final Wells wells;
  final Equilibria now;
  final Equilibria next;

  /** By cell, in m3 at the rock's reference pressure. */
  final double[] poreVolumes;

  /** The owned faces that are open, and the boundary of each. */
  final int[] openings;

  final int[] boundaryOf;

  private final CellGeometry geometry;
  private final double[] fractions;

  /** Collective. */
  Reservoir(Subdomain domain, CompositionalModel model, Quadrature quadrature) {
    this.domain = domain;
    this.model = model;
    n = model.names().size();
    Communicator comm = domain.comm();
    rock = comm.computeTogether(() -> new Rock(domain, model));
    poreVolumes = comm.computeTogether(rock::poreVolumes);
    Channels channels = Channels.of(domain, model, rock, quadrature);
    ports = channels.ports();
    conductances = channels.conductances();
    openings = channels.openings();
    boundaryOf = Arrays.stream(openings).map(face -> channels.conditions()[face]).toArray();
    geometry = new CellGeometry(domain.mesh());
    fractions = new double[n];
    now = new Equilibria(model, rock, outside(openings.length));
    next = new Equilibria(model, rock, outside(openings.length));
    comm.together(() -> IntStream.range(0, domain.cellCount()).forEach(this::fill));
    now.copyFrom(next);
    wells = new Wells(domain, model.wells(), channels.completions(), this::describe);
  }

  /**
   * An injector keeps the mobility that a step starts with, since its fluid's density may jump
   * within one.
   */
  private void describe(int well, int cell, double[] entries, int at) {
    (model.injected().get(well).length > 0 ? now : next).describe(well, cell, entries, at);
  }

  /** The entry outside the k-th opening. */
  int outside(int k) {
    return domain.cellCount() + k;
  }

  private void fill(int cell) {
    CompositionalModel.Initial initial = model.initial();
    double[] site = geometry.load(cell).site(new double[4]);
    initial.fractions().at(site, 0, fractions);
    double given = initial.pressure().at(site, 0);
    double fall =
        initial
            .datum()
            .map(
                datum ->
                    IntStream.range(0, 3)
                        .mapToDouble(
                            axis ->
                                model.gravity().vector()[axis]
                                    * (site[axis] - datum.coordinates()[axis]))
                        .sum())
            .orElse(0.0);
    // The midpoint rule, in pieces of about 10 m.
    int pieces = (int) Math.ceil(Math.abs(fall) / 100);
    double pressure = given;
    for (int piece = 0; piece < pieces; piece++) {
      pressure +=
          fall
              / pieces
              * densityAt(
                  cell, pressure + fall / pieces / 2 * densityAt(cell, pressure, site), site);
    }
    densityAt(cell, pressure, site);
  }

  private double densityAt(int cell, double pressure, double[] site) {
    set(cell, cell, model.initial().pressure(), pressure, site, 0);
    return model.mixture().density(next.flash.overall());
  }

  private void set(int entry, int cell, Field given, double pressure, double[] point, double time) {
    if (!next.setAtPressure(entry, cell, pressure, fractions, 0)) {
      throw given.mistake(
          pressure, point, time, "within the equation of state's range, which ends at 10 GPa");
    }
  }

  /**
   * Sets the fluid outside the openings. Where a boundary gives no fractions, it has those of the
   * cell.
   */
  void setOutsides(double time) {
    for (int k = 0; k < openings.length; k++) {
      CompositionalModel.Boundary boundary = model.boundaries().get(boundaryOf[k]);
      int cell = domain.firstCell(openings[k]);
      double[] center = Channels.center(domain, geometry, openings[k]);
      for (int i = 0; i < n; i++) {
        fractions[i] = now.concentration(cell, i);
      }
      if (boundary.fractions().isPresent()) {
        boundary.fractions().get().at(center, time, fractions);
      }
      set(
          outside(k),
          cell,
          boundary.pressure(),
          boundary.pressure().at(center, time),
          center,
          time);
    }
  }

  /** How much more a cell's pores hold at a pressure than at the rock's reference one. */
  Compressibility pores(int cell) {
    return model.materials().get(rock.material(cell)).compressibility();
  }

  /** A component's share in what a link's phase carries. */
  double linkFraction(int link, int phase, int i) {
    double[] injected = model.injected().get(wells.wellOf(link));
    return injected.length > 0 ? injected[i] : next.fraction(ports.links().cells()[link], phase, i);
  }
}
