package traceflow.scheme.sequential;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.hybrid.WellRows;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;
import traceflow.scheme.twophase.Boundaries;
import traceflow.scheme.twophase.Medium;
import traceflow.scheme.twophase.Parts;
import traceflow.scheme.twophase.PhaseProperties;
import traceflow.well.Wells;

/**
 * The balance of each cell's volume, for the change of its pressure. The traces are p_w, v carries
 * no mobility, and a port's volume flux is
 *
 * <pre>
 * lambda_w v + lambda_n (v + lead)      each lambda from the side that its phase comes from
 * </pre>
 *
 * What compression adds to the fluxes' volume on their way into a cell is taken from the last
 * solve.
 */
final class PressureEquation implements CellEquations {
  /**
   * The share of the mobility that a closed port keeps, so that its v still tells the direction.
   */
  private static final double FLOOR = 1e-8;

  /**
   * The share of its conductance that holds each cell's pressure, for pockets that nothing else
   * reaches.
   */
  private static final double ANCHOR = 1e-13;

  final TraceSystem system;
  private final Parts parts;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final Boundaries boundaries;
  private final Wells wells;
  private final CapillaryGravityFlux leads;
  private final ScalarCell local;
  private final Halo halo;

  /** By owned face and phase: lambda. */
  private final double[] chosen;

  /** By trace: the part of the volume flux that v does not drive. */
  private final double[] offsets;

  /** By cell: the volume flux out of it as last solved, less that which its phases then made. */
  private final double[] lags;

  /** By cell: the storage and the source of its balance. */
  private final double[] terms;

  /** By link and phase. */
  private final double[] perforationFlux;

  private final double[] drawdowns;

  /** By well: the sum of its links' m WI, of those times the compression, and of their offsets. */
  private final double[] wellSums;

  /** Collective. */
  PressureEquation(Parts parts, CapillaryGravityFlux leads, TraceSystem system) {
    this.parts = parts;
    this.leads = leads;
    this.system = system;
    local = new ScalarCell(parts.ports().most());
    domain = parts.domain();
    dofs = parts.ports();
    properties = parts.properties();
    boundaries = parts.boundaries();
    wells = parts.wells();
    halo = domain.faces().halo(1);
    chosen = new double[2 * domain.ownedFaceCount()];
    offsets = new double[dofs.traceCount()];
    lags = new double[domain.cellCount()];
    terms = new double[2 * domain.cellCount()];
    perforationFlux = new double[2 * wells.linkCount()];
    drawdowns = new double[perforationFlux.length];
    wellSums = new double[3 * parts.model().wells().size()];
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
    double lead = leads.values[face];
    double wetting = wettingOpen ? properties.phaseMobility(v >= 0 ? first : second, 0) : 0;
    double nonwetting =
        nonwettingOpen ? properties.phaseMobility(v + lead >= 0 ? first : second, 1) : 0;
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
      prescribed += boundaries.outflow(k, phase, properties) / properties.inverseFvf(cell, phase);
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
   * Sets the wells and the cells' balances for a solve, at the properties' pressures.
   *
   * @param sealed nothing sets the level of the pressure, so cell 0 keeps its own
   */
  void prepare(boolean sealed, double step) {
    prepareWells();
    Medium medium = parts.medium();
    double[] shares = parts.state().shares;
    double surplus = 0;
    double volume = 0;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double p = properties.pressure[cell];
      double compliance = 0;
      double excess = -1;
      double inflow = lags[cell];
      for (int phase = 0; phase < 2; phase++) {
        double packing = medium.storageMultiplier(cell, phase, p);
        compliance +=
            medium.storageCoefficient(cell, phase, properties.effectiveSaturation[cell], p)
                / packing;
        excess += medium.volumeFraction(cell, phase, shares[2 * cell + phase], p);
        inflow += parts.sources().rate(cell, phase) / packing;
      }
      double capacity = medium.mobileVolume[cell] / step;
      double hold = sealed && domain.mesh().cellId(cell) == 0 ? 1 : ANCHOR;
      terms[2 * cell] =
          compliance > 0
              ? capacity * compliance
              : hold * properties.totalMobility[cell] * parts.conductances().typical(cell);
      terms[2 * cell + 1] = inflow + capacity * excess;
      surplus += domain.owns(cell) ? medium.mobileVolume[cell] * excess : 0;
      volume += domain.owns(cell) ? medium.mobileVolume[cell] : 0;
    }
    if (sealed) {
      // What the pores hold too much cannot leave, and would otherwise gather in cell 0.
      double mean = domain.comm().sum(surplus) / domain.comm().sum(volume);
      for (int cell = 0; cell < domain.cellCount(); cell++) {
        terms[2 * cell + 1] -= medium.mobileVolume[cell] / step * mean;
      }
    }
  }

  private void prepareWells() {
    WellRows hubs = system.wells();
    wells.impose(hubs);
    Arrays.fill(wellSums, 0);
    for (int perforation = 0; perforation < wells.linkCount(); perforation++) {
      int trace = dofs.traceOf(perforation);
      int at = 3 * wells.wellOf(perforation);
      double mobility = linkMobility(perforation, 0) + linkMobility(perforation, 1);
      double packed =
          linkMobility(perforation, 0) * wells.compression(perforation, 0)
              + linkMobility(perforation, 1) * wells.compression(perforation, 1);
      system.faces().mobility[trace] = mobility;
      offsets[trace] =
          linkMobility(perforation, 1)
              * wells.index(perforation)
              * wells.capillaryPressure(perforation);
      hubs.weights[perforation] = mobility > 0 ? packed / mobility : 1;
      wellSums[at] += mobility * wells.index(perforation);
      wellSums[at + 1] += packed * wells.index(perforation);
      wellSums[at + 2] += offsets[trace] * wells.compression(perforation, 1);
    }
    // A rate counts volumes at the reference densities. Over their mean factor, its row is of the
    // others' size.
    for (int perforation = 0; perforation < wells.linkCount(); perforation++) {
      hubs.weights[perforation] /= meanCompression(wells.wellOf(perforation));
    }
    for (int well = 0; well < hubs.targetRates.length; well++) {
      hubs.targetRates[well] =
          (hubs.targetRates[well] - wellSums[3 * well + 2]) / meanCompression(well);
    }
  }

  private double meanCompression(int well) {
    return wellSums[3 * well] > 0 ? wellSums[3 * well + 1] / wellSums[3 * well] : 1;
  }

  private double linkMobility(int perforation, int phase) {
    return wells.fraction(perforation, phase) * wells.totalMobility(perforation);
  }

  @Override
  public CellSystem of(int cell) {
    parts.conductances().load(cell, 1, properties.density(cell, 0), local);
    double source = terms[2 * cell + 1];
    for (int port = dofs.first(cell), end = dofs.first(cell + 1); port < end; port++) {
      source -= dofs.sign(port) * offsets[dofs.trace(port)];
    }

    local.value[0] = properties.pressure(cell, 0);
    local.storage[0] = terms[2 * cell];
    local.source[0] = source;
    return local;
  }

  @Override
  public boolean balancesFluxes() {
    return true;
  }

  /**
   * Hands on the last solve's fluxes, and tells whether the wells let it stand. The properties must
   * have its pressures. Collective.
   */
  boolean deliver(TotalFluxes drives) {
    system.updateFluxes();
    double[] v = system.faces().velocity;
    double[] capillary = properties.capillaryPressure;
    for (int face = 0; face < v.length; face++) {
      if (domain.secondCell(face) != Subdomain.OUTSIDE) {
        setTotal(
            drives,
            face,
            capillary[domain.firstCell(face)] - capillary[domain.secondCell(face)],
            leads.slopes[face]);
      }
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (boundaries.openPhases(k) == 2) {
        setTotal(
            drives,
            face,
            capillary[domain.firstCell(face)] - capillary[boundaries.outside(k)],
            boundaries.hasSaturation(k) ? leads.slopes[face] : 0);
      } else {
        drives.fix(face, throughBoundary(k, 0), throughBoundary(k, 1));
      }
    }

    drives.share();
    return deliverLinks(drives);
  }

  private void setTotal(TotalFluxes drives, int face, double capillaryDrop, double slope) {
    double total =
        (chosen[2 * face] + chosen[2 * face + 1]) * system.faces().velocity[face] + offsets[face];
    drives.setTotal(face, total, leads.values[face] - slope * capillaryDrop, slope);
  }

  private double throughBoundary(int k, int phase) {
    int face = boundaries.faces[k];
    double v = system.faces().velocity[face];
    return boundaries.kind(k, phase).isOpen()
        ? chosen[2 * face + phase]
            * v
            * properties.inverseFvf(v >= 0 ? domain.firstCell(face) : boundaries.outside(k), phase)
        : boundaries.outflow(k, phase, properties);
  }

  private boolean deliverLinks(TotalFluxes drives) {
    double[] v = system.wells().velocities;
    for (int at = 0; at < perforationFlux.length; at++) {
      int perforation = at / 2;
      drawdowns[at] =
          v[perforation] / wells.index(perforation)
              + (at % 2) * wells.capillaryPressure(perforation);
      perforationFlux[at] =
          linkMobility(perforation, at % 2)
              * wells.index(perforation)
              * drawdowns[at]
              * wells.compression(perforation, at % 2);
    }
    wells.trim(perforationFlux, 0);
    for (int perforation = 0; perforation < v.length; perforation++) {
      int trace = dofs.traceOf(perforation);
      system.faces().flux[trace] = system.faces().mobility[trace] * v[perforation];
      // The transport has nothing to split in what comes out of a bore.
      if (wells.injected(wells.wellOf(perforation)) >= 0
          || perforationFlux[2 * perforation] + perforationFlux[2 * perforation + 1] < 0) {
        drives.fix(trace, perforationFlux[2 * perforation], perforationFlux[2 * perforation + 1]);
      } else if (!Double.isNaN(wells.outflow(wells.wellOf(perforation)))) {
        drives.setRate(
            trace,
            perforationFlux[2 * perforation] + perforationFlux[2 * perforation + 1],
            wells.index(perforation));
      } else {
        double total =
            perforationFlux[2 * perforation] / wells.compression(perforation, 0)
                + perforationFlux[2 * perforation + 1] / wells.compression(perforation, 1);
        drives.setTotal(trace, total, 0, wells.index(perforation));
      }
    }
    return wells.follow(system.wells(), drawdowns);
  }

  /** Notes what the phases' fluxes, by trace and phase, have made of the last solve's. */
  void compareWith(double[] flux, TotalFluxes drives) {
    Medium medium = parts.medium();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double now = properties.pressure[cell];
      double wetting = 1 / medium.storageMultiplier(cell, 0, now);
      double nonwetting = 1 / medium.storageMultiplier(cell, 1, now);
      double lag = 0;
      for (int port = dofs.first(cell); port < dofs.first(cell + 1); port++) {
        int trace = dofs.trace(port);
        double made = wetting * flux[2 * trace] + nonwetting * flux[2 * trace + 1];
        if (drives.isFixed(trace) || drives.isRated(trace)) {
          // Its volume was found at the pressure before the solve, and will be found anew.
          double before = now - system.unknowns()[cell];
          made =
              flux[2 * trace] / medium.storageMultiplier(cell, 0, before)
                  + flux[2 * trace + 1] / medium.storageMultiplier(cell, 1, before);
        }
        lag += dofs.sign(port) * (system.faces().flux[trace] + offsets[trace] - made);
      }
      lags[cell] = lag;
    }
  }

  void visit(StateVisitor state) {
    system.visit(state);
    state.cells("lags", 1, lags);
    state.faces("leads", 1, leads.values);
  }
}
