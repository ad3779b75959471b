package traceflow.scheme.impec;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.Sources;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.flux.ComponentFluxes;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;
import traceflow.well.WellCoupling;
import traceflow.well.Wells;

/**
 * The volume-balance pressure equation of Acs, Doleschall and Farkas (1985). The fluid must fill
 * the pores at the end of the step, so the change of pressure must offset the volume that the net
 * inflow of moles adds, by the partial molar volumes.
 *
 * <p>The flux unknown is the total molar flux. It is converted to a volume with the composition
 * that is upstream according to the previous solve.
 */
final class VolumeBalance implements CellEquations {
  /**
   * A partial molar volume may be negative. To keep the system well posed, the volume per mole that
   * multiplies a flux unknown is at least this fraction of the cell's molar volume.
   */
  private static final double MIN_VOLUME_FRACTION = 0.1;

  final HybridSystem system;
  final WellCoupling.TotalMoles wellCoupling;

  private final Transmissibilities transmissibilities;
  private final MixtureState state;
  private final MixtureBoundaries boundaries;
  private final Sources sources;
  private final Wells wells;
  private final WellStreams streams;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final CellFluids fluid;
  private final ComponentFluxes phases;
  private final int n;
  private final ScalarCell local;
  private final Halo halo;

  /**
   * By face and side, two coefficients a and b. A total molar flux q through the face amounts to a
   * volume flux a q + b for that side's cell. a is in m3/mol, and the explicit remainder b in m3/s.
   */
  private final double[] volumeFluxTerms;

  /** By cell, the storage coefficient in m3 / (Pa s) and the source in m3/s. */
  private final double[] cellTerms;

  /** The volume that a mole flowing through each perforation takes up in its cell, in m3/mol. */
  private final double[] perforationVolumes;

  /**
   * By phase, the volume that a mole takes up in the current cell: for the fluid that is upstream
   * of a face's total flux, and for the fluid on its other side.
   */
  private final double[] upstreamVolumes = new double[2];

  private final double[] downstreamVolumes = new double[2];

  /** Collective. */
  VolumeBalance(
      Connections connections,
      MixtureState state,
      DrivingForces<MixtureBoundaries> forces,
      WellStreams streams,
      ComponentFluxes phases,
      HybridSystem system) {
    this.state = state;
    this.streams = streams;
    this.phases = phases;
    this.system = system;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    boundaries = forces.boundaries;
    sources = forces.sources;
    wells = forces.wells;
    fluid = state.trial;
    n = state.inventory.n;
    local = new ScalarCell(dofs.most());
    wellCoupling = new WellCoupling.TotalMoles(wells, dofs, system);
    halo = domain.faces().halo(4);
    volumeFluxTerms = new double[4 * domain.faceCount()];
    cellTerms = new double[2 * domain.cellCount()];
    perforationVolumes = new double[wells.perforationCount()];
    local.derivative[0] = 1;
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(IntStream.range(0, domain.cellCount()).mapToDouble(fluid::pressure).toArray());
    // The weights turn a residual in mol/s into the fraction of a cell's moles moved per second.
    double moles =
        domain
            .comm()
            .sum(
                IntStream.range(0, domain.cellCount())
                    .filter(domain::owns)
                    .mapToDouble(cell -> state.inventory.volumes[cell] * fluid.molarDensity(cell))
                    .sum());
    system.weighRows(
        cell -> 1 / (state.inventory.volumes[cell] * fluid.molarDensity(cell)),
        (double) domain.mesh().globalCellCount() / moles);
  }

  private double minMolarVolume(int cell) {
    return MIN_VOLUME_FRACTION / fluid.molarDensity(cell);
  }

  /**
   * The fluid's volume less the pore volume, at the cell's last flash, as a fraction of the
   * reference pore volume.
   */
  double volumeError(int cell, double[] moles) {
    return CellFluids.sum(moles, cell * n, n) / fluid.molarDensity(cell)
        - state.pores(cell).factor(fluid.pressure(cell));
  }

  /**
   * Computes the coefficients for the next solve, once the last one's flux is split. Collective.
   *
   * @param relaxation the fraction of each cell's volume error that the step is to remove
   * @param diffused the net inflows by diffusion, by cell and component; empty if there is none
   */
  void prepare(double[] moles, double step, double relaxation, double[] diffused) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (phases.oppositeEntry(face) >= 0 && !boundaries.hasInflow(face)) {
        linearizeVolumeFlux(face);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.hasPressure(k)) {
        system.faces().fixTrace(boundaries.faces[k], 0, fluid.pressure(boundaries.outside(k)));
      } else {
        prescribeInflow(k);
      }
    }
    halo.update(volumeFluxTerms);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double capacity = state.inventory.volumes[cell] / step;
      double fluidVolume = CellFluids.sum(moles, cell * n, n) / fluid.molarDensity(cell);
      cellTerms[2 * cell] =
          capacity * (fluidVolume / fluid.bulkModulus(cell) + state.pores(cell).coefficient());
      cellTerms[2 * cell + 1] = capacity * relaxation * volumeError(cell, moles);
      for (int i = 0; i < n; i++) {
        double inflow = sources.rate(cell, i) + (diffused.length > 0 ? diffused[cell * n + i] : 0);
        if (inflow != 0) {
          cellTerms[2 * cell + 1] += fluid.partialVolume(cell, i) * inflow;
        }
      }
    }
    prepareWells();
  }

  private void prescribeInflow(int k) {
    int face = boundaries.faces[k];
    int cell = boundaries.cell(k);
    double moles = 0;
    double volume = 0;
    for (int i = 0; i < n; i++) {
      moles += boundaries.outflow(k, i);
      volume += fluid.partialVolume(cell, i) * boundaries.outflow(k, i);
    }
    system.faces().fixFlux(face, 0, moles);
    volumeFluxTerms[4 * face] = 1 / fluid.molarDensity(cell);
    volumeFluxTerms[4 * face + 1] = volume - volumeFluxTerms[4 * face] * moles;
  }

  /** Linearizes the volume flux of each side of a face about the previous solve's total flux. */
  private void linearizeVolumeFlux(int face) {
    double velocity = system.faces().velocity[face];
    double total = phases.total(face, velocity);
    int first = domain.firstCell(face);
    int second = phases.oppositeEntry(face);
    double denser = phases.velocities()[2 * face];
    double lighter = phases.velocities()[2 * face + 1];
    for (int side = 0; side < (second < domain.cellCount() ? 2 : 1); side++) {
      int cell = side == 0 ? first : second;
      int upstream = total == 0 ? cell : Upwinding.upstream(total, first, second);
      boolean denserOpposes = denser != 0 && Upwinding.upstream(denser, first, second) != upstream;
      boolean lighterOpposes =
          lighter != 0 && Upwinding.upstream(lighter, first, second) != upstream;
      fluid.phaseVolumes(cell, upstream, upstreamVolumes);
      if (denserOpposes || lighterOpposes) {
        fluid.phaseVolumes(cell, first + second - upstream, downstreamVolumes);
      }
      double volumeFlux =
          denser * (denserOpposes ? downstreamVolumes : upstreamVolumes)[0]
              + lighter * (lighterOpposes ? downstreamVolumes : upstreamVolumes)[1];
      // The mixture that flows out of an entry has each phase in proportion to its molar mobility.
      double molarVolume =
          Math.max(
              minMolarVolume(cell),
              (fluid.molarMobility(upstream, 0) * upstreamVolumes[0]
                      + fluid.molarMobility(upstream, 1) * upstreamVolumes[1])
                  / fluid.molarMobility(upstream));
      volumeFluxTerms[4 * face + 2 * side] = molarVolume;
      volumeFluxTerms[4 * face + 2 * side + 1] =
          volumeFlux - molarVolume * system.faces().mobility[face] * velocity;
    }
  }

  private void prepareWells() {
    wellCoupling.prepare();
    for (int perforation = 0; perforation < perforationVolumes.length; perforation++) {
      int cell = dofs.perforations().cells()[perforation];
      double productivity = wells.productivity(perforation, 0) + wells.productivity(perforation, 1);
      double volume = 0;
      for (int k = 0; k < 2 * n && cell >= 0; k++) {
        volume +=
            wells.productivity(perforation, k % 2)
                * streams.moleFraction(perforation, k % 2, k / 2)
                * fluid.partialVolume(cell, k / 2);
      }
      perforationVolumes[perforation] = productivity > 0 ? volume / productivity : 0;
    }
  }

  @Override
  public boolean weighsFluxes() {
    return true;
  }

  @Override
  public String equationName(int i) {
    return "the pressure equation";
  }

  @Override
  public CellSystem of(int cell) {
    transmissibilities.load(cell, phases.cellMobility(cell), fluid.flowingDensity(cell), local);
    double source = cellTerms[2 * cell + 1];
    for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
      int perforation = dofs.perforationOf(dofs.trace(dof));
      if (perforation >= 0) {
        local.setDiagonal(e, wells.wellIndex(perforation) * wells.totalMobility(perforation));
      }
      int at = 4 * dofs.trace(dof) + (dofs.sign(dof) > 0 ? 0 : 2);
      local.dofWeights[e] =
          perforation >= 0
              ? Math.max(minMolarVolume(cell), perforationVolumes[perforation])
              : volumeFluxTerms[at];
      source -=
          perforation >= 0
              ? local.dofWeights[e] * wellCoupling.capillaryFlux(perforation)
              : dofs.sign(dof) * volumeFluxTerms[at + 1];
    }
    local.value[0] = fluid.pressure(cell);
    local.storage[0] = cellTerms[2 * cell];
    local.source[0] = source;
    return local;
  }
}
