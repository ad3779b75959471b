package traceflow.scheme.sequential;

import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.PressureLevel;
import traceflow.flow.Sources;
import traceflow.flow.flux.CapillaryGravityFlux;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.well.WellCoupling;
import traceflow.well.Wells;

/**
 * The balance of each cell's volume, for the change of its pressure. The traces are p_w, v carries
 * no mobility, and a dof's volume flux is
 *
 * <pre>
 * lambda_w v + lambda_n (v + lead)      each lambda from the side that its phase comes from
 * </pre>
 *
 * What compression adds to the fluxes' volume on their way into a cell is taken from the last
 * solve.
 */
final class PressureEquation implements CellEquations {
  /** The share of the mobility that a closed dof keeps, so that its v still tells the direction. */
  private static final double FLOOR = 1e-8;

  /**
   * The share of its conductance that holds each cell's pressure, for pockets that nothing else
   * reaches.
   */
  private static final double ANCHOR = 1e-13;

  final TraceSystem system;
  final WellCoupling wellCoupling;
  private final Transmissibilities transmissibilities;
  private final PhaseState state;
  private final Sources sources;
  private final PressureLevel level;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final Wells wells;
  private final CapillaryGravityFlux capillaryGravity;
  private final ScalarCell local;
  private final Halo halo;

  /** By owned face and phase: lambda. */
  private final double[] chosen;

  /** By trace: the part of the volume flux that v does not drive. */
  private final double[] offsets;

  /** By cell: the volume flux out of it as last solved, less that which its phases then made. */
  final StateArray lags;

  /** By cell: the storage and the source of its balance. */
  private final double[] terms;

  /** Collective. */
  PressureEquation(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      PressureLevel level,
      CapillaryGravityFlux capillaryGravity,
      TraceSystem system) {
    this.state = state;
    this.properties = properties;
    this.level = level;
    this.capillaryGravity = capillaryGravity;
    this.system = system;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    boundaries = forces.boundaries;
    sources = forces.sources;
    wells = forces.wells;
    local = new ScalarCell(dofs.most());
    halo = domain.faces().halo(1);
    chosen = new double[2 * domain.ownedFaceCount()];
    offsets = new double[dofs.traceCount()];
    lags = StateArray.onCells("lags", 1, new double[domain.cellCount()]);
    terms = new double[2 * domain.cellCount()];
    wellCoupling = new WellCoupling.TotalVolume(wells, dofs, system, offsets);
    local.derivative[0] = 1;

    system.startFrom(
        IntStream.range(0, domain.cellCount())
            .mapToDouble(cell -> properties.pressure(cell, 0))
            .toArray());
  }

  /** Takes the mobilities from the properties, by the directions of the last solve. Collective. */
  void chooseMobilities() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (domain.secondCell(face) != Subdomain.OUTSIDE) {
        choose(face, domain.secondCell(face), true, true);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      chooseOnBoundary(k);
    }
    halo.update(offsets);
  }

  private void choose(int face, int second, boolean wettingOpen, boolean nonwettingOpen) {
    int first = domain.firstCell(face);
    double v = system.faces().velocity[face];
    double lead = capillaryGravity.values[face];
    double wetting =
        wettingOpen ? properties.phaseMobility(Upwinding.upstream(v, first, second), 0) : 0;
    double nonwetting =
        nonwettingOpen
            ? properties.phaseMobility(Upwinding.upstream(v + lead, first, second), 1)
            : 0;
    chosen[2 * face] = wetting;
    chosen[2 * face + 1] = nonwetting;
    double floor = FLOOR * properties.totalMobility[first];
    system.faces().mobility[face] = wetting + nonwetting > floor ? wetting + nonwetting : floor;
    offsets[face] = nonwetting * lead;
  }

  private void chooseOnBoundary(int k) {
    int face = boundaries.faces[k];
    int cell = domain.firstCell(face);
    double prescribed = 0;
    for (int phase = 0; phase < 2; phase++) {
      prescribed += boundaries.outflow(k, phase) / properties.inverseFvf(cell, phase);
    }
    if (boundaries.openPhases(k) == 0) {
      system.faces().mobility[face] = properties.totalMobility[cell];
      system.faces().fixFlux(face, 0, prescribed);
      return;
    }
    int outside = boundaries.outside(k);
    choose(face, outside, boundaries.kind(k, 0).isOpen(), boundaries.kind(k, 1).isOpen());
    offsets[face] += prescribed;
    if (boundaries.kind(k, 0) == TwoPhaseModel.Boundary.Kind.PRESSURE) {
      system.faces().fixTrace(face, 0, boundaries.pressure(k, 0));
    } else {
      // p_c on the face is the cell's; or, with no lead, that of equilibrium with it.
      double rise =
          boundaries.openPhases(k) == 2 ? 0 : properties.capillaryPressureRise(cell, outside);
      system
          .faces()
          .fixTrace(face, 0, boundaries.pressure(k, 1) - properties.capillaryPressure[cell] - rise);
    }
  }

  /**
   * Sets the wells and the cells' balances for a solve, at the properties' pressures. Collective.
   */
  void prepare(double step) {
    wellCoupling.prepare();
    PoreStorage storage = state.storage;
    double[] amounts = state.inventory.accepted;
    double surplus = 0;
    double volume = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double p = properties.pressure[cell];
      double compressibility = 0;
      double excess = -1;
      double inflow = lags.trial[cell];
      for (int phase = 0; phase < 2; phase++) {
        double multiplier = storage.storageMultiplier(cell, phase, p);
        compressibility +=
            storage.storageCoefficient(cell, phase, properties.effectiveSaturation[cell], p)
                / multiplier;
        excess += storage.volumeFraction(cell, phase, amounts[2 * cell + phase], p);
        inflow += sources.rate(cell, phase) / multiplier;
      }
      double capacity = storage.mobileVolume[cell] / step;
      double hold = level.isPinned(cell) ? 1 : ANCHOR;
      terms[2 * cell] =
          compressibility > 0
              ? capacity * compressibility
              : level.coefficient(cell, hold * properties.totalMobility[cell]);
      terms[2 * cell + 1] = inflow + capacity * excess;
      surplus += domain.owns(cell) ? storage.mobileVolume[cell] * excess : 0;
      volume += domain.owns(cell) ? storage.mobileVolume[cell] : 0;
    }
    if (level.isUndetermined()) {
      // What the pores hold too much cannot leave, and would otherwise gather in cell 0.
      double mean = domain.comm().sum(surplus) / domain.comm().sum(volume);
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        terms[2 * cell + 1] -= storage.mobileVolume[cell] / step * mean;
      }
    }
  }

  @Override
  public CellSystem of(int cell) {
    transmissibilities.load(cell, 1, properties.density(cell, 0), local);
    double source = terms[2 * cell + 1];
    for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
      source -= dofs.sign(dof) * offsets[dofs.trace(dof)];
    }

    local.value[0] = properties.pressure(cell, 0);
    local.storage[0] = terms[2 * cell];
    local.source[0] = source;
    return local;
  }

  @Override
  public String equationName(int i) {
    return "the pressure equation";
  }

  @Override
  public boolean balancesFluxes() {
    return true;
  }

  /**
   * Sets the total fluxes and the wells' rates from the last solve. The properties must have its
   * pressures. Collective.
   */
  void computeTotalFluxes(TotalFluxes totals) {
    system.updateFluxes();
    double[] v = system.faces().velocity;
    double[] capillary = properties.capillaryPressure;
    for (int face = 0; face < v.length; face++) {
      if (domain.secondCell(face) != Subdomain.OUTSIDE) {
        setTotal(
            totals,
            face,
            capillary[domain.firstCell(face)] - capillary[domain.secondCell(face)],
            capillaryGravity.derivatives[face]);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (boundaries.openPhases(k) == 2) {
        setTotal(
            totals,
            face,
            capillary[domain.firstCell(face)] - capillary[boundaries.outside(k)],
            boundaries.hasSaturation(k) ? capillaryGravity.derivatives[face] : 0);
      } else {
        totals.fix(face, throughBoundary(k, 0), throughBoundary(k, 1));
      }
    }

    totals.updateGhosts();
    setPerforations(totals);
  }

  private void setTotal(TotalFluxes totals, int face, double capillaryDrop, double slope) {
    double total =
        (chosen[2 * face] + chosen[2 * face + 1]) * system.faces().velocity[face] + offsets[face];
    totals.setTotal(face, total, capillaryGravity.values[face] - slope * capillaryDrop, slope);
  }

  private double throughBoundary(int k, int phase) {
    int face = boundaries.faces[k];
    double v = system.faces().velocity[face];
    return boundaries.kind(k, phase).isOpen()
        ? chosen[2 * face + phase]
            * v
            * properties.inverseFvf(
                Upwinding.upstream(v, domain.firstCell(face), boundaries.outside(k)), phase)
        : boundaries.outflow(k, phase);
  }

  private void setPerforations(TotalFluxes totals) {
    wellCoupling.computeRates();
    double[] rates = wells.rates();
    for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
      int trace = dofs.traceOf(perforation);
      int well = wells.wellOf(perforation);
      double wetting = rates[2 * perforation];
      double nonwetting = rates[2 * perforation + 1];
      if (wells.definition(well).isInjector() || wetting + nonwetting < 0) {
        // What comes out of a wellbore does not depend on the cell's saturation.
        totals.fix(trace, wetting, nonwetting);
      } else if (wells.controls.isOnRate(well)) {
        totals.setRate(trace, wetting + nonwetting, wells.wellIndex(perforation));
      } else {
        double total =
            wetting / wells.inverseFvf(perforation, 0)
                + nonwetting / wells.inverseFvf(perforation, 1);
        totals.setTotal(trace, total, 0, wells.wellIndex(perforation));
      }
    }
  }

  /** Notes what the phases' fluxes, by trace and phase, have made of the last solve's. */
  void updateLags(double[] flux, TotalFluxes totals) {
    PoreStorage storage = state.storage;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double now = properties.pressure[cell];
      double wetting = 1 / storage.storageMultiplier(cell, 0, now);
      double nonwetting = 1 / storage.storageMultiplier(cell, 1, now);
      double lag = 0;
      for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
        int trace = dofs.trace(dof);
        double made = wetting * flux[2 * trace] + nonwetting * flux[2 * trace + 1];
        if (totals.isFixed(trace) || totals.isRated(trace)) {
          // Its volume was found at the pressure before the solve, and will be found anew.
          double before = now - system.unknowns()[cell];
          made =
              flux[2 * trace] / storage.storageMultiplier(cell, 0, before)
                  + flux[2 * trace + 1] / storage.storageMultiplier(cell, 1, before);
        }
        lag += dofs.sign(dof) * (system.faces().flux[trace] + offsets[trace] - made);
      }
      lags.trial[cell] = lag;
    }
  }
}
