package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Halo;
import traceflow.hybrid.CellEquations;
import traceflow.hybrid.CellSystem;
import traceflow.hybrid.Hubs;
import traceflow.hybrid.Ports;
import traceflow.hybrid.ScalarCell;
import traceflow.hybrid.TraceSystem;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.scheme.porous.Wells;

/**
 * The pressure equation of Acs, Doleschall and Farkas (1985): what a cell's moles do to its fluid's
 * volume, by their partial volumes, is what the change of pressure must undo. v is the total molar
 * flux. Each face counts with the fluid that would cross it by the last solve's direction.
 */
final class VolumeBalance implements CellEquations {
  /**
   * A partial volume may be negative, so the implicit part of a port's weight is at least this
   * share of the cell's own.
   */
  private static final double LEAST_WEIGHT = 0.1;

  final TraceSystem system;

  private final Reservoir reservoir;
  private final Subdomain domain;
  private final Ports ports;
  private final Equilibria fluid;
  private final PhaseFluxes phases;
  private final int n;
  private final ScalarCell local = new ScalarCell();
  private final Halo halo;

  /**
   * By face and side: the volume that a mole more across it takes from that side, and what crosses
   * besides.
   */
  private final double[] sides;

  /** By cell: the storage and the source of its balance. */
  private final double[] terms;

  private final double[] linkWeights;

  /** Collective. */
  VolumeBalance(Reservoir reservoir, PhaseFluxes phases, TraceSystem system) {
    this.reservoir = reservoir;
    this.phases = phases;
    this.system = system;
    domain = reservoir.domain;
    ports = reservoir.ports;
    fluid = reservoir.next;
    n = reservoir.n;
    halo = domain.faces().halo(4);
    sides = new double[4 * domain.faceCount()];
    terms = new double[2 * domain.cellCount()];
    linkWeights = new double[reservoir.wells.linkCount()];
    local.slope[0] = 1;
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(IntStream.range(0, domain.cellCount()).mapToDouble(fluid::pressure).toArray());
    // A row's residual counts by the share of a cell's moles that it moves in a second.
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      system.matrix().weights()[face] =
          (float) (1 / (reservoir.poreVolumes[first] * fluid.molarDensity(first)));
    }
    float[] weights = system.matrix().weights();
    double moles =
        domain
            .comm()
            .sum(
                IntStream.range(0, domain.cellCount())
                    .filter(domain::owns)
                    .mapToDouble(cell -> reservoir.poreVolumes[cell] * fluid.molarDensity(cell))
                    .sum());
    Arrays.fill(
        weights,
        domain.ownedFaceCount(),
        weights.length,
        (float) ((double) domain.mesh().outline().cellCount() / moles));
  }

  /** What a mole of an entry's phase adds to a cell's volume. */
  private double volume(int cell, int entry, int phase) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += fluid.partialVolume(cell, i) * fluid.fraction(entry, phase, i);
    }
    return sum;
  }

  /** The same for the mixture that flows out of an entry. */
  private double flowingVolume(int cell, int entry) {
    return (fluid.molarMobility(entry, 0) * volume(cell, entry, 0)
            + fluid.molarMobility(entry, 1) * volume(cell, entry, 1))
        / fluid.molarMobility(entry);
  }

  private double leastWeight(int cell) {
    return LEAST_WEIGHT / fluid.molarDensity(cell);
  }

  /** By how much a cell's fluid overfills its pores, at the pressure of its entry. */
  double excess(int cell, double[] moles) {
    return Equilibria.sum(moles, cell * n, n) / fluid.molarDensity(cell)
        - reservoir.pores(cell).factor(fluid.pressure(cell));
  }

  /**
   * Sets the balances for a solve. Collective.
   *
   * @param mended the share of each cell's excess that the step is to remove
   */
  void prepare(double[] moles, double step, double mended) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (phases.beyond(face) >= 0) {
        weigh(face);
      }
    }
    halo.update(sides);
    for (int k = 0; k < reservoir.openings.length; k++) {
      system.faces().fixTrace(reservoir.openings[k], 0, fluid.pressure(reservoir.outside(k)));
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double capacity = reservoir.poreVolumes[cell] / step;
      double filling = Equilibria.sum(moles, cell * n, n) / fluid.molarDensity(cell);
      terms[2 * cell] =
          capacity * (filling / fluid.modulus(cell) + reservoir.pores(cell).coefficient());
      terms[2 * cell + 1] = capacity * mended * excess(cell, moles);
    }
    prepareWells();
  }

  private void weigh(int face) {
    double total = system.faces().velocity[face];
    int first = domain.firstCell(face);
    int second = phases.beyond(face);
    phases.split(face, total);
    for (int side = 0; side < (second < domain.cellCount() ? 2 : 1); side++) {
      int cell = side == 0 ? first : second;
      double moved = 0;
      for (int phase = 0; phase < 2; phase++) {
        double carried = phases.velocities()[2 * face + phase];
        moved += carried == 0 ? 0 : carried * volume(cell, carried > 0 ? first : second, phase);
      }
      double weight =
          Math.max(
              leastWeight(cell),
              flowingVolume(cell, total == 0 ? cell : total > 0 ? first : second));
      sides[4 * face + 2 * side] = weight;
      sides[4 * face + 2 * side + 1] = moved - weight * total;
    }
  }

  /** The molar mobility with which a link passes a phase. */
  double linkMobility(int link, int phase) {
    Wells wells = reservoir.wells;
    return wells.fraction(link, phase)
        * wells.totalMobility(link)
        * wells.compression(link, phase)
        * CompositionalModel.STANDARD;
  }

  /** By the last solve: the pressure in a link's cell, less that in the bore. */
  double drive(int link) {
    Wells wells = reservoir.wells;
    return system.hubs().velocities[link] / (wells.index(link) * wells.totalMobility(link));
  }

  private void prepareWells() {
    Hubs hubs = system.hubs();
    reservoir.wells.impose(hubs);
    for (int well = 0; well < hubs.outflows.length; well++) {
      hubs.outflows[well] *= CompositionalModel.STANDARD;
    }
    for (int link = 0; link < linkWeights.length; link++) {
      int cell = ports.links().cells()[link];
      if (cell >= 0) {
        double mobility = linkMobility(link, 0) + linkMobility(link, 1);
        double volume = 0;
        for (int k = 0; k < 2 * n; k++) {
          volume +=
              linkMobility(link, k % 2)
                  * reservoir.linkFraction(link, k % 2, k / 2)
                  * fluid.partialVolume(cell, k / 2);
        }
        system.faces().mobility[ports.traceOf(link)] =
            mobility / reservoir.wells.totalMobility(link);
        linkWeights[link] = mobility > 0 ? volume / mobility : 0;
      }
    }
  }

  @Override
  public CellSystem of(int cell) {
    reservoir.conductances.load(cell, fluid.molarMobility(cell), fluid.flowingDensity(cell), local);
    double source = terms[2 * cell + 1];
    for (int e = 0, port = ports.first(cell); e < ports.count(cell); e++, port++) {
      int link = ports.linkOf(ports.trace(port));
      if (link >= 0) {
        local.conduct(e, reservoir.wells.index(link) * reservoir.wells.totalMobility(link));
      }
      int at = 4 * ports.trace(port) + (ports.sign(port) > 0 ? 0 : 2);
      local.portWeights[e] = link >= 0 ? Math.max(leastWeight(cell), linkWeights[link]) : sides[at];
      source -= link >= 0 ? 0 : ports.sign(port) * sides[at + 1];
    }
    local.value[0] = fluid.pressure(cell);
    local.storage[0] = terms[2 * cell];
    local.source[0] = source;
    return local;
  }
}
