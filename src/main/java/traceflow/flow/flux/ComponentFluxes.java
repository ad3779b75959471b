package traceflow.flow.flux;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.dg.Advection;
import traceflow.discretization.hybrid.FaceState;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.Sources;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.partition.Subdomain;

/**
 * Splits each face's total molar flux between the phases, by the phase-potential upwinding of
 * {@link TotalFluxSplit}. Each phase then carries the components at its upstream mole fractions.
 * Without water, a single phase next to a two-phase cell is identified with the phase that is
 * closer in density.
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

  /** The inflow from wells and by diffusion, by cell and component, in mol/s. */
  private final double[] inflows;

  /**
   * The molar mobilities on the face being split, by side and phase. The mass densities below have
   * the same layout.
   */
  private final double[] mobilities = new double[4];

  private final double[] densities = new double[4];

  /** The upstream mole fractions at a point of a face, by side, phase and component. */
  private final double[] weights;

  private final double[] faceDensities = new double[2];
  private final RachfordRice pointSplit;
  private final boolean hasLabels;

  /** Null without capillarity. */
  private final @Nullable CapillaryUpwinding capillarity;

  /** Collective. */
  public ComponentFluxes(
      Connections connections,
      CompositionalModel model,
      DrivingForces<MixtureBoundaries> forces,
      CellFluids fluid) {
    hasLabels = model.fluid().hasWater();
    capillarity =
        model.hasCapillarity() ? new CapillaryUpwinding(connections, fluid, hasLabels) : null;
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
    inflows = new double[n * domain.cellCount()];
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

  /** The mobility in a cell's matrix. With capillarity it is on the faces instead. */
  public double cellMobility(int cell) {
    return capillarity == null ? fluid.molarMobility(cell) : 1;
  }

  /**
   * Sets the faces' mobilities for a solve.
   *
   * @param isRepeated whether the velocities are those of this step
   */
  public void upwind(FaceState faces, boolean isRepeated) {
    for (int face = 0; capillarity != null && face < oppositeEntries.length; face++) {
      if (boundaries.hasInflow(face)) {
        capillarity.mobilities[face] = fluid.molarMobility(domain.firstCell(face));
      } else if (oppositeEntries[face] >= 0) {
        loadSides(face);
        double velocity = isRepeated ? faces.velocity[face] : Double.NaN;
        capillarity.update(face, oppositeEntries[face], velocity, mobilities, faceDensities);
      }
      faces.mobility[face] = oppositeEntries[face] >= 0 ? capillarity.mobilities[face] : 1;
    }
  }

  /** Sets the phases' fluxes on all owned faces, from the velocities of a solve. */
  public void split(double[] velocities) {
    for (int face = 0; face < oppositeEntries.length; face++) {
      if (oppositeEntries[face] >= 0) {
        loadSides(face);
        if (capillarity == null) {
          splitByGravity(face, velocities[face]);
        } else {
          splitByCapillarity(face, velocities[face], capillarity);
        }
        phaseFlux[2 * face] = split.wetting;
        phaseFlux[2 * face + 1] = split.nonwetting;
      }
    }
  }

  private void splitByGravity(int face, double total) {
    double gravityFlux =
        boundaries.hasInflow(face)
            ? 0
            : transmissibilities.blendGravityFlux(face, gravityFluxes[face]);
    split.split(total, gravityFlux * (faceDensities[1] - faceDensities[0]), mobilities, 0, 2);
  }

  /**
   * If the solve has reversed the flow at a seal, the total would force the other phase through it
   * against its potential. That flux is left to the correction of the volume error.
   */
  private void splitByCapillarity(int face, double velocity, CapillaryUpwinding upwinding) {
    double wetting = velocity + upwinding.offsets[2 * face];
    double nonwetting = velocity + upwinding.offsets[2 * face + 1];
    double total = upwinding.mobilities[face] * velocity + upwinding.explicitFluxes[face];
    split.split(total, nonwetting - wetting, mobilities, 0, 2);
    if (split.wetting == 0 && split.nonwetting * nonwetting < 0) {
      split.nonwetting = 0;
    } else if (split.nonwetting == 0 && split.wetting * wetting < 0) {
      split.wetting = 0;
    }
  }

  /** The total flux that goes with a velocity, in mol/s. */
  public double total(int face, double velocity) {
    return capillarity == null
        ? velocity
        : capillarity.mobilities[face] * velocity + capillarity.explicitFluxes[face];
  }

  private void loadSides(int face) {
    int first = domain.firstCell(face);
    loadSide(0, first, oppositeEntries[face]);
    loadSide(2, oppositeEntries[face], first);
    faceDensities[0] = meanDensity(0);
    faceDensities[1] = meanDensity(1);
  }

  /**
   * Loads the mobilities and densities of one side of a face, at offset 0 or 2. Both are 0 for an
   * absent phase.
   */
  private void loadSide(int side, int entry, int other) {
    int singlePhase =
        fluid.isTwoPhase(entry)
            ? -1
            : hasLabels || !fluid.isTwoPhase(other)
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
   * @param diffused the net inflows by diffusion, by cell and component; empty if there is none
   */
  public void prepareTransport(double[] flux, double[] diffused) {
    halo.update(phaseFlux);
    pointSplit.update();
    Arrays.fill(inflows, 0);
    System.arraycopy(diffused, 0, inflows, 0, diffused.length);
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int cell = dofs.perforations().cells()[perforation];
      if (cell >= 0) {
        SmallMatrices.addScaled(-1, flux, dofs.traceOf(perforation) * n, inflows, cell * n, n);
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
    return inflows[cell * n + j] + sources.rate(cell, j);
  }
}
