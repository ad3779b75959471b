package traceflow.flow.flux;

import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Advection;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.Sources;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;

/**
 * Splits each face's total molar flux between the phases, by the phase-potential upwinding of
 * {@link TotalFluxSplit}. Each phase then carries the components at its upstream mole fractions.
 * Next to a two-phase cell, a single phase is identified with the phase that is closer in density.
 */
public final class ComponentFluxes implements Advection {
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final MixtureBoundaries boundaries;
  private final Sources sources;
  private final Subdomain domain;
  private final CellFluids fluid;
  private final int n;
  private final Halo halo;
  private final TotalFluxSplit split = new TotalFluxSplit();

  /**
   * For each owned face, the {@link CellFluids} entry opposite its first cell, or -1 at a no-flow
   * boundary.
   */
  private final int[] oppositeEntries;

  /** The consistent flux of K g through each owned face, out of its first cell. */
  private final double[] gravityFluxes;

  /** The molar flux out of the first cell, by face and phase, in mol/s. */
  private final double[] phaseFlux;

  /** The inflow from wells, by cell and component, in mol/s. */
  private final double[] wellSources;

  /**
   * The molar mobilities on the face being split, by side and phase. The mass densities below have
   * the same layout.
   */
  private final double[] mobilities = new double[4];

  private final double[] densities = new double[4];

  /** The upstream mole fractions at a point of a face, by side, phase and component. */
  private final double[] weights;

  private final RachfordRice pointSplit;

  /** Collective. */
  public ComponentFluxes(
      Connections connections, DrivingForces<MixtureBoundaries> forces, CellFluids fluid) {
    this.fluid = fluid;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    boundaries = forces.boundaries;
    sources = forces.sources;
    domain = dofs.domain();
    n = fluid.n;
    halo = domain.faces().halo(2);
    oppositeEntries = IntStream.range(0, domain.ownedFaceCount()).map(domain::secondCell).toArray();
    for (int k = 0; k < boundaries.faces.length; k++) {
      // With a prescribed inflow nothing outside is known, so the cell stands on both sides.
      oppositeEntries[boundaries.faces[k]] =
          boundaries.hasPressure(k) ? boundaries.outside(k) : boundaries.cell(k);
    }
    gravityFluxes =
        IntStream.range(0, oppositeEntries.length)
            .mapToDouble(face -> oppositeEntries[face] < 0 ? 0 : gravityFlux(face))
            .toArray();
    phaseFlux = new double[2 * domain.faceCount()];
    wellSources = new double[n * domain.cellCount()];
    weights = new double[4 * n];
    pointSplit = new RachfordRice(fluid, domain.cellCount());
  }

  /**
   * The harmonic mean of the two cells' fluxes of K g through a face, or 0 if their signs differ.
   */
  private double gravityFlux(int face) {
    double first = transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
    double second =
        domain.secondCell(face) == Subdomain.OUTSIDE
            ? first
            : -transmissibilities.gravityFlux(dofs.dofOf(domain.secondCell(face), face));
    return first * second > 0 ? 2 * first * second / (first + second) : 0;
  }

  /** The fluid entry opposite an owned face's first cell, or -1 at a no-flow boundary. */
  public int oppositeEntry(int face) {
    return oppositeEntries[face];
  }

  /** Splits an owned face's total molar flux, in mol/s, between the phases. */
  public void split(int face, double total) {
    int first = domain.firstCell(face);
    loadSide(0, first, oppositeEntries[face]);
    loadSide(2, oppositeEntries[face], first);
    double gravityFlux =
        boundaries.hasInflow(face)
            ? 0
            : transmissibilities.blendGravityFlux(face, gravityFluxes[face]);
    split.split(total, gravityFlux * (meanDensity(1) - meanDensity(0)), mobilities, 0, 2);
    phaseFlux[2 * face] = split.wetting;
    phaseFlux[2 * face + 1] = split.nonwetting;
  }

  /**
   * Loads the mobilities and densities of one side of a face, at offset 0 or 2. Both are 0 for an
   * absent phase.
   */
  private void loadSide(int side, int entry, int other) {
    int singlePhase =
        fluid.isTwoPhase(entry)
            ? -1
            : !fluid.isTwoPhase(other)
                ? (int) fluid.saturation(entry, 1)
                : Upwinding.isDenserPhase(
                        fluid.density(entry, 0), fluid.density(other, 0), fluid.density(other, 1))
                    ? 0
                    : 1;
    for (int phase = 0; phase < 2; phase++) {
      mobilities[side + phase] =
          singlePhase < 0
              ? fluid.molarMobility(entry, phase)
              : singlePhase == phase ? fluid.molarMobility(entry) : 0;
      densities[side + phase] =
          singlePhase < 0 || singlePhase == phase ? fluid.density(entry, phase) : 0;
    }
  }

  private double meanDensity(int phase) {
    return (densities[phase] + densities[2 + phase])
        / (densities[phase] > 0 && densities[2 + phase] > 0 ? 2 : 1);
  }

  /**
   * Updates the ghost faces' phase fluxes, the K-values and the wells' source terms. Collective.
   *
   * @param flux molar fluxes by trace and component, of which only the perforations' are read
   */
  public void prepareTransport(double[] flux) {
    halo.update(phaseFlux);
    pointSplit.update();
    for (int pass = 0; pass < 2; pass++) {
      for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
        for (int i = 0, cell = dofs.perforations().cells()[perforation]; i < n && cell >= 0; i++) {
          wellSources[cell * n + i] =
              pass == 0 ? 0 : wellSources[cell * n + i] - flux[dofs.traceOf(perforation) * n + i];
        }
      }
    }
  }

  @Override
  public double[] velocities() {
    return phaseFlux;
  }

  /** The weights are the phases' mole fractions. */
  @Override
  public void weights(int cell, double[] states, int at, double[] fractions, int to) {
    pointSplit.split(cell, states, at, fractions, to);
  }

  @Override
  public void faceFlux(int face, double[] first, double[] second, double[] flux, int at) {
    if (boundaries.hasInflow(face)) {
      boundaries.copyOutflows(face, flux, at);
      return;
    }
    for (int side = 0; side < 2; side++) {
      if (readsSide(face, side)) {
        int entry = side == 0 ? domain.firstCell(face) : oppositeEntries[face];
        loadFractions(entry, side == 0 ? first : second, at, 2 * n * side);
      }
    }
    double denser = phaseFlux[2 * face];
    double lighter = phaseFlux[2 * face + 1];
    int denserFrom = Upwinding.upstream(denser, 0, 2 * n);
    int lighterFrom = Upwinding.upstream(lighter, n, 3 * n);
    for (int i = 0; i < n; i++) {
      flux[at + i] =
          (denser == 0 ? 0 : denser * weights[denserFrom + i])
              + (lighter == 0 ? 0 : lighter * weights[lighterFrom + i]);
    }
  }

  /** Only a side that some phase leaves is read. */
  @Override
  public boolean readsSide(int face, int side) {
    int sign = 1 - 2 * side;
    return sign * phaseFlux[2 * face] > 0 || sign * phaseFlux[2 * face + 1] > 0;
  }

  private void loadFractions(int entry, double[] states, int at, int to) {
    if (entry < domain.cellCount()) {
      pointSplit.split(entry, states, at, weights, to);
    } else {
      for (int k = 0; k < 2 * n; k++) {
        weights[to + k] = fluid.fraction(entry, k / n, k % n);
      }
    }
  }

  @Override
  public double source(int cell, int j) {
    return wellSources[cell * n + j] + sources.rate(cell, j);
  }
}
