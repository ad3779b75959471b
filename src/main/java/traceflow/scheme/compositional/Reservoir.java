package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.flow.Connections;
import traceflow.flow.Rock;
import traceflow.flow.Transmissibilities;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.model.Field;
import traceflow.model.Point;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.well.Wells;

/**
 * A compositional model on one rank's subdomain, with the fluid as the last step left it and as the
 * one being tried has it.
 */
final class Reservoir {
  final Subdomain domain;
  final CompositionalModel model;
  final int n;
  final Rock rock;
  final LocalDofs dofs;
  final Transmissibilities transmissibilities;
  final Wells wells;
  final CellFluids now;
  final CellFluids next;

  /** By cell, in m3 at the rock's reference pressure. */
  final double[] poreVolumes;

  /** The owned faces that are open, and the boundary of each. */
  final int[] openings;

  final int[] boundaryOf;

  /** By well: its pressure at the step's start, or 0 before the first. */
  private final double[] bores;

  private final double[] heads;
  private final CellGeometry geometry;
  private final double[] fractions;

  /** Collective. */
  Reservoir(Subdomain domain, CompositionalModel model, Quadrature quadrature) {
    this.domain = domain;
    this.model = model;
    n = model.names().size();
    Communicator comm = domain.comm();
    rock = comm.computeCollectively(() -> new Rock(domain, model));
    poreVolumes = comm.computeCollectively(rock::poreVolumes);
    Connections channels = Connections.of(domain, model, rock, quadrature);
    dofs = channels.ports();
    transmissibilities = channels.conductances();
    openings = channels.openings();
    boundaryOf = Arrays.stream(openings).map(face -> channels.conditions()[face]).toArray();
    geometry = new CellGeometry(domain.mesh());
    fractions = new double[n];
    bores = new double[model.wells().size()];
    double[] materials = new double[outside(openings.length)];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      materials[cell] = rock.material(cell);
    }
    for (int k = 0; k < openings.length; k++) {
      materials[outside(k)] = rock.material(domain.firstCell(openings[k]));
    }
    now = new CellFluids(model, materials);
    next = new CellFluids(model, materials);
    comm.runCollectively(() -> IntStream.range(0, domain.cellCount()).forEach(this::fill));
    now.copyFrom(next);
    heads =
        comm.computeCollectively(
            () -> IntStream.range(0, openings.length).mapToDouble(this::head).toArray());
    wells = new Wells(domain, model.wells(), channels.completions(), this::describe);
  }

  /**
   * An injector keeps the mobility that a step starts with, since its fluid's density may jump
   * within one.
   */
  private void describe(int well, int cell, double[] entries, int at) {
    (model.injected().get(well).length > 0 ? now : next)
        .describe(well, bores[well], cell, entries, at);
  }

  /** Starts the next fluid from the present one. Collective. */
  void beginStep() {
    next.copyFrom(now);
    for (int well = 0; well < bores.length; well++) {
      bores[well] = wells.pressure(well);
    }
    wells.look();
  }

  /** The entry outside the k-th opening. */
  int outside(int k) {
    return domain.cellCount() + 1 + k;
  }

  private void fill(int cell) {
    CompositionalModel.Initial initial = model.initial();
    double[] site = geometry.load(cell).centroidAndOrigin(new double[4]);
    initial.fractions().at(site, 0, fractions);
    densityAt(
        cell, initial.pressure(), atRest(cell, initial.pressure(), initial.datum(), site), site);
  }

  /** What the weight of the fluid outside an opening at the start adds to its pressure. */
  private double head(int k) {
    CompositionalModel.Boundary boundary = model.boundaries().get(boundaryOf[k]);
    double[] center = loadOutside(k, 0);
    return atRest(outside(k), boundary.pressure(), boundary.datum(), center)
        - boundary.pressure().at(center, 0);
  }

  /**
   * The pressure at a point, of the fractions at rest. It takes the midpoint rule, in pieces of
   * about 10 m.
   */
  private double atRest(int entry, Field given, Optional<Point> datum, double[] point) {
    double fall =
        datum
            .map(
                from ->
                    IntStream.range(0, 3)
                        .mapToDouble(
                            axis ->
                                model.gravity().vector()[axis]
                                    * (point[axis] - from.coordinates()[axis]))
                        .sum())
            .orElse(0.0);
    int pieces = (int) Math.ceil(Math.abs(fall) / 100);
    double pressure = given.at(point, 0);
    for (int piece = 0; piece < pieces; piece++) {
      double middle = pressure + fall / pieces / 2 * densityAt(entry, given, pressure, point);
      pressure += fall / pieces * densityAt(entry, given, middle, point);
    }
    return pressure;
  }

  private double densityAt(int entry, Field given, double pressure, double[] point) {
    set(entry, given, pressure, point, 0);
    return model.mixture().density(next.flash.overall());
  }

  private void set(int entry, Field given, double pressure, double[] point, double time) {
    if (!next.setAtPressure(entry, pressure, fractions, 0)) {
      throw given.mistake(
          pressure, point, time, "within the equation of state's range, which ends at 10 GPa");
    }
  }

  /** Sets the fluid outside the openings. */
  void setOutsides(double time) {
    for (int k = 0; k < openings.length; k++) {
      Field pressure = model.boundaries().get(boundaryOf[k]).pressure();
      double[] center = loadOutside(k, time);
      set(outside(k), pressure, pressure.at(center, time) + heads[k], center, time);
    }
  }

  /** Sets the fractions to a boundary's, or else to its cell's, and returns the face's centre. */
  private double[] loadOutside(int k, double time) {
    Optional<CompositionalModel.Fractions> given =
        model.boundaries().get(boundaryOf[k]).fractions();
    double[] center = Connections.center(domain, geometry, openings[k]);
    for (int i = 0; i < n; i++) {
      fractions[i] = now.concentration(domain.firstCell(openings[k]), i);
    }
    if (given.isPresent()) {
      given.get().at(center, time, fractions);
    }
    return center;
  }

  /** How much more a cell's pores hold at a pressure than at the rock's reference one. */
  Compressibility pores(int cell) {
    return model.materials().get(rock.material(cell)).compressibility();
  }

  /** A component's share in what a link's phase carries. */
  double linkFraction(int perforation, int phase, int i) {
    double[] injected = model.injected().get(wells.wellOf(perforation));
    return injected.length > 0
        ? injected[i]
        : next.fraction(dofs.perforations().cells()[perforation], phase, i);
  }
}
