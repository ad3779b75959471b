package traceflow.scheme.sequential;

import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.ScalarCell;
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
 * The pressure equation of the sequential scheme: each cell's volume balance, solved for the change
 * of its pressure. The traces are p_w. With v the wetting phase's flux per unit mobility and c the
 * {@link CapillaryGravityFlux}, a face's total flux in m3/s at reservoir conditions is
 *
 * <pre>
 * u_t = lambda_w v + lambda_n (v + c)
 * </pre>
 *
 * Each mobility lambda is taken upstream of its own phase. A compressible phase changes its volume
 * between the upstream cell's pressure and this cell's. That change is taken from the previous
 * iteration, as the {@link CompressionCorrection}.
 */
final class PressureEquation implements CellEquations {
  /**
   * The least mobility of a face, as a fraction of its first cell's total mobility. It keeps v
   * defined where neither phase can flow, so that the upwind directions can still be found.
   */
  private static final double MOBILITY_FLOOR = 1e-8;

  /**
   * The diagonal term of an incompressible cell, relative to its transmissibility times its
   * mobility. It keeps the matrix regular if a group of cells is cut off from all others.
   */
  private static final double REGULARIZATION = 1e-13;

  final HybridSystem system;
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

  /** By owned face: the sum of the phases' upstream mobilities, in 1 / (Pa s). */
  private final double[] totalMobilities;

  /**
   * By trace: the part of the total flux that is independent of v, in m3/s. It is lambda_n c plus
   * any prescribed flux.
   */
  private final double[] explicitFluxes;

  final CompressionCorrection compression;

  /** By cell: the storage coefficient in m3 / (Pa s), and then the source in m3/s. */
  private final double[] cellTerms;

  private final double[] volumeErrors;

  /**
   * Whether the last solve took new mobilities. Otherwise the capillary and gravity fluxes stay.
   */
  private boolean hasNewMobilities;

  /** Collective. */
  PressureEquation(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      PressureLevel level,
      CapillaryGravityFlux capillaryGravity,
      HybridSystem system) {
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
    totalMobilities = new double[domain.ownedFaceCount()];
    explicitFluxes = new double[dofs.traceCount()];
    compression =
        new CompressionCorrection(dofs, state.storage, properties, system, explicitFluxes);
    volumeErrors = new double[domain.cellCount()];
    cellTerms = new double[2 * domain.cellCount()];
    wellCoupling = new WellCoupling.TotalVolume(wells, dofs, system, explicitFluxes);
    local.derivative[0] = 1;

    system.startFrom(
        IntStream.range(0, domain.cellCount())
            .mapToDouble(cell -> properties.pressure(cell, 0))
            .toArray());
  }

  /**
   * Guesses that air replaces the water that evaporates. The last step's direction could close
   * saturated soil off, which would leave its pressure without a bound.
   */
  void guessAirInflow() {
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.isLimited(k) && boundaries.outflow(k, 0) > 0) {
        system.faces().velocity[boundaries.faces[k]] = -Double.MIN_NORMAL;
      }
    }
  }

  /** Upwinds the mobilities by the flow directions of the last solve. Collective. */
  void updateMobilities() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (domain.secondCell(face) != Subdomain.OUTSIDE) {
        upwindFace(face, domain.secondCell(face), true, true, 0);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      upwindBoundaryFace(k);
    }
    halo.update(explicitFluxes);
  }

  /** {@code shift} is the part of c that the face's velocity includes, beside v. */
  private void upwindFace(
      int face, int second, boolean wettingOpen, boolean nonwettingOpen, double shift) {
    int first = domain.firstCell(face);
    double v = system.faces().velocity[face];
    double capillaryGravityFlux = capillaryGravity.values[face] - shift;
    double wetting =
        wettingOpen ? properties.phaseMobility(Upwinding.upstream(v - shift, first, second), 0) : 0;
    double nonwetting =
        nonwettingOpen
            ? properties.phaseMobility(
                Upwinding.upstream(v + capillaryGravityFlux, first, second), 1)
            : 0;
    totalMobilities[face] = wetting + nonwetting;
    double floor = MOBILITY_FLOOR * properties.totalMobility[first];
    system.faces().mobility[face] = wetting + nonwetting > floor ? wetting + nonwetting : floor;
    explicitFluxes[face] = nonwetting * capillaryGravityFlux - wetting * shift;
  }

  private void upwindBoundaryFace(int k) {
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
    // At a limit on the suction, v and c are so large that the air's flux would be lost in their
    // rounding. So the
    // velocity of a limited face is v + c, for which its two-point trace is lower by c / t.
    double shift = boundaries.isLimited(k) ? capillaryGravity.values[face] : 0;
    upwindFace(
        face, outside, boundaries.kind(k, 0).isOpen(), boundaries.kind(k, 1).isOpen(), shift);
    explicitFluxes[face] += prescribed;
    if (boundaries.kind(k, 0) == TwoPhaseModel.Boundary.Kind.PRESSURE) {
      system
          .faces()
          .fixTrace(
              face, 0, boundaries.pressure(k, 0) - shift / capillaryGravity.derivatives[face]);
    } else {
      // The trace is p_w = p_n - p_c. If both phases can flow, p_c on the face is the cell's.
      double capillary =
          boundaries.openPhases(k) == 2
              ? properties.capillaryPressure[cell]
              : capillaryGravity.boundaryPressure(k);
      system.faces().fixTrace(face, 0, boundaries.pressure(k, 1) - capillary);
    }
  }

  /**
   * Sets the well equations and each cell's storage and source terms, linearised at the pressures
   * in the properties. The source includes the cell's volume error. Collective.
   */
  void prepare(double step) {
    wellCoupling.prepare();
    PoreStorage storage = state.storage;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double p = properties.pressure[cell];
      double compressibility = 0;
      double volumeError = -1;
      double inflow = compression.sources.trial[cell];
      for (int phase = 0; phase < 2; phase++) {
        double multiplier = storage.storageMultiplier(cell, phase, p);
        compressibility +=
            storage.storageCoefficient(cell, phase, properties.effectiveSaturation[cell], p)
                / multiplier;
        volumeError +=
            storage.volumeFraction(cell, phase, state.inventory.history(2 * cell + phase), p);
        inflow += sources.rate(cell, phase) / multiplier;
      }
      double capacity = storage.mobileVolume[cell] / step;
      double pinningFactor = level.isPinned(cell) ? 1 : REGULARIZATION;
      cellTerms[2 * cell] =
          compressibility > 0
              ? capacity * compressibility
              : level.coefficient(cell, pinningFactor * properties.totalMobility[cell]);
      cellTerms[2 * cell + 1] = inflow;
      volumeErrors[cell] = volumeError;
    }
    // A closed incompressible compartment cannot expel a net volume error, which would otherwise
    // all flow to the pinned cell.
    level.removeMeans(volumeErrors, storage.mobileVolume);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      cellTerms[2 * cell + 1] += storage.mobileVolume[cell] / step * volumeErrors[cell];
    }
  }

  @Override
  public CellSystem of(int cell) {
    transmissibilities.load(cell, 1, properties.density(cell, 0), local);
    double source = cellTerms[2 * cell + 1];
    for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
      source -= dofs.sign(dof) * explicitFluxes[dofs.trace(dof)];
    }

    local.value[0] = properties.pressure(cell, 0);
    local.storage[0] = cellTerms[2 * cell];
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
  void computeTotalFluxes(TotalFluxes totals, boolean hasNewMobilities) {
    this.hasNewMobilities = hasNewMobilities;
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
        totals.setPhaseFluxes(face, boundaryFlux(k, 0), boundaryFlux(k, 1));
      }
    }

    totals.updateGhosts();
    setPerforations(totals);
  }

  private void setTotal(
      TotalFluxes totals, int face, double capillaryDrop, double transmissibility) {
    double total = totalMobilities[face] * system.faces().velocity[face] + explicitFluxes[face];
    totals.setTotal(
        face,
        total,
        hasNewMobilities
            ? capillaryGravity.values[face] - transmissibility * capillaryDrop
            : totals.explicitPart(face),
        transmissibility);
  }

  /** For a face that is open to one phase at most. */
  private double boundaryFlux(int k, int phase) {
    int face = boundaries.faces[k];
    double v = system.faces().velocity[face];
    return boundaries.kind(k, phase).isOpen()
        ? totalMobilities[face]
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
      boolean hasCrossflow = wells.definition(well).crossflow();
      // If the phases have one drawdown, p_c does not enter their split.
      double capillaryIndex =
          wells.controls.hasOneDrawdown(well)
              ? 0
              : wells.wellIndex(perforation) * wells.multiplier(perforation);
      if ((wells.definition(well).isInjector() && !hasCrossflow) || wetting + nonwetting < 0) {
        // Flow from the wellbore into the cell does not depend on the cell's saturation.
        totals.setPhaseFluxes(trace, wetting, nonwetting);
      } else if (wells.controls.isOnTotalRate(well) && !hasCrossflow) {
        totals.setRate(trace, wetting + nonwetting, capillaryIndex);
      } else {
        double total =
            wetting / wells.inverseFvf(perforation, 0)
                + nonwetting / wells.inverseFvf(perforation, 1);

        totals.setTotal(trace, total, 0, capillaryIndex);
      }
    }
  }
}
