package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.hybrid.WellRows;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;
import traceflow.well.Wells;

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
  private final LocalDofs dofs;
  private final CellFluids fluid;
  private final PhaseFluxes phases;
  private final int n;
  private final ScalarCell local;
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
    local = new ScalarCell(reservoir.dofs.most());
    domain = reservoir.domain;
    dofs = reservoir.dofs;
    fluid = reservoir.next;
    n = reservoir.n;
    halo = domain.faces().halo(4);
    sides = new double[4 * domain.faceCount()];
    terms = new double[2 * domain.cellCount()];
    linkWeights = new double[reservoir.wells.linkCount()];
    local.derivative[0] = 1;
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
    return CellFluids.sum(moles, cell * n, n) / fluid.molarDensity(cell)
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
      double filling = CellFluids.sum(moles, cell * n, n) / fluid.molarDensity(cell);
      terms[2 * cell] =
          capacity * (filling / fluid.bulkModulus(cell) + reservoir.pores(cell).coefficient());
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
  double linkMobility(int perforation, int phase) {
    Wells wells = reservoir.wells;
    return wells.fraction(perforation, phase)
        * wells.totalMobility(perforation)
        * wells.compression(perforation, phase)
        * CompositionalModel.STANDARD;
  }

  /** By the last solve: the pressure in a link's cell, less that in the bore. */
  double drive(int perforation) {
    Wells wells = reservoir.wells;
    return system.wells().velocities[perforation]
        / (wells.index(perforation) * wells.totalMobility(perforation));
  }

  private void prepareWells() {
    WellRows hubs = system.wells();
    reservoir.wells.impose(hubs);
    for (int well = 0; well < hubs.targetRates.length; well++) {
      hubs.targetRates[well] *= CompositionalModel.STANDARD;
    }
    for (int perforation = 0; perforation < linkWeights.length; perforation++) {
      int cell = dofs.perforations().cells()[perforation];
      if (cell >= 0) {
        double mobility = linkMobility(perforation, 0) + linkMobility(perforation, 1);
        double volume = 0;
        for (int k = 0; k < 2 * n; k++) {
          volume +=
              linkMobility(perforation, k % 2)
                  * reservoir.linkFraction(perforation, k % 2, k / 2)
                  * fluid.partialVolume(cell, k / 2);
        }
        system.faces().mobility[dofs.traceOf(perforation)] =
            mobility / reservoir.wells.totalMobility(perforation);
        linkWeights[perforation] = mobility > 0 ? volume / mobility : 0;
      }
    }
  }

  @Override
  public CellSystem of(int cell) {
    reservoir.transmissibilities.load(
        cell, fluid.molarMobility(cell), fluid.flowingDensity(cell), local);
    double source = terms[2 * cell + 1];
    for (int e = 0, port = dofs.first(cell); e < dofs.count(cell); e++, port++) {
      int perforation = dofs.perforationOf(dofs.trace(port));
      if (perforation >= 0) {
        local.setDiagonal(
            e, reservoir.wells.index(perforation) * reservoir.wells.totalMobility(perforation));
      }
      int at = 4 * dofs.trace(port) + (dofs.sign(port) > 0 ? 0 : 2);
      local.dofWeights[e] =
          perforation >= 0 ? Math.max(leastWeight(cell), linkWeights[perforation]) : sides[at];
      source -= perforation >= 0 ? 0 : dofs.sign(port) * sides[at + 1];
    }
    local.value[0] = fluid.pressure(cell);
    local.storage[0] = terms[2 * cell];
    local.source[0] = source;
    return local;
  }
}
