package traceflow.scheme.dg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.PressureLevel;
import traceflow.flow.Sources;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.TwoPhaseModel;
import traceflow.nonlinear.Criterion;
import traceflow.partition.Subdomain;

/**
 * The second trace system of the DG scheme, for p_w. Its velocity is the total flux u_t, whose
 * divergence balances the sources. Where the upstream fractional flows a + b of {@link
 * FaceVelocities} add up to less than 1, as in counter-current flow, their sum is applied as a
 * transmissibility multiplier on both sides of the face. This keeps the system symmetric.
 */
final class PressureSystem implements CellEquations {
  /**
   * The multiplier of a face that neither phase can cross. It is positive so that the solution
   * still gives the upwind directions.
   */
  private static final double MIN_INNER_MULTIPLIER = 1e-12;

  private static final double MIN_BOUNDARY_MULTIPLIER = 1e-14;

  final HybridSystem system;

  private final Transmissibilities transmissibilities;
  private final PhaseState state;
  private final PhaseBoundaries boundaries;
  private final Sources sources;
  private final PressureLevel level;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final FaceVelocities velocities;

  private final ScalarCell local;
  private final Halo halo;

  /** By face: the multiplier and the offset in u_t = multiplier u_a + offset. */
  private final double[] faceData;

  /** The time over which the cells' volume errors are corrected, in s. */
  private double correctionTime;

  /** Collective. */
  PressureSystem(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      PressureLevel level,
      FaceVelocities velocities,
      HybridSystem system) {
    this.state = state;
    this.properties = properties;
    this.level = level;
    boundaries = forces.boundaries;
    sources = forces.sources;
    this.velocities = velocities;

    this.system = system;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    local = new ScalarCell(dofs.most());
    halo = domain.faces().halo(2);
    faceData = new double[2 * domain.faceCount()];
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(
        IntStream.range(0, domain.cellCount())
            .mapToDouble(cell -> properties.pressure(cell, 0))
            .toArray());
  }

  /**
   * Collective.
   *
   * @param correctionTime the time in s over which the cells' volume errors are corrected
   * @param capillary the faces of the {@link CapillarySystem}, whose traces are p_c
   */
  void prepare(double correctionTime, FaceState capillary) {
    this.correctionTime = correctionTime;
    keepBoundaryOpen();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double multiplier =
          multiplier(
              face,
              velocities.upwindFractions[2 * face] + velocities.upwindFractions[2 * face + 1]);
      double prescribed = velocities.prescribed(face, 0) + velocities.prescribed(face, 1);
      boolean open = velocities.openPhases(face) > 0;
      faceData[2 * face] = open ? multiplier : 1;
      faceData[2 * face + 1] =
          open
              ? multiplier * velocities.nonwettingFraction(face) * velocities.capillary[face]
                  + prescribed
              : 0;

      if (!velocities.isInner(face)) {
        system.faces().fixFlux(face, 0, prescribed);
      }
    }
    halo.update(faceData);

    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (boundaries.kind(k, 0) == TwoPhaseModel.Boundary.Kind.PRESSURE) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 0));
      } else if (velocities.isOpen(face, 1)) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 1) - capillary.trace(face, 0));
      }
    }
  }

  /**
   * If no boundary face has a mobile phase upstream, the pressure would be undetermined. All open
   * faces then take the fractional flows of the outside, as for inflow. Collective.
   */
  private void keepBoundaryOpen() {
    int[] faces = boundaries.faces;
    boolean isAnyFaceMobile = false;
    for (int face : faces) {
      isAnyFaceMobile |=
          velocities.upwindFractions[2 * face] + velocities.upwindFractions[2 * face + 1]
              > MIN_INNER_MULTIPLIER;
    }
    if (!domain.comm().any(isAnyFaceMobile)) {
      for (int at = 0; at < 2 * faces.length; at++) {
        int face = faces[at / 2];
        velocities.upwindFractions[2 * face + at % 2] =
            velocities.isOpen(face, at % 2)
                ? velocities.sides.fractionalFlow[2 * (2 * face + 1) + at % 2]
                : 0;
      }
    }
  }

  /** The unknown is the change of p_w. */
  @Override
  public CellSystem of(int cell) {
    int first = dofs.first(cell);
    int count = dofs.count(cell);
    double total = properties.totalMobility[cell];
    transmissibilities.load(cell, total, properties.density(cell, 0), local);
    for (int e = 0; e < count; e++) {
      if (faceData[2 * dofs.trace(first + e)] < 1) {
        local.applyMultiplier(e, faceData[2 * dofs.trace(first + e)]);
      }
    }
    for (int e = 0; e < count; e++) {
      local.gravityFlux[e] += dofs.sign(first + e) * faceData[2 * dofs.trace(first + e) + 1];
    }

    double[] amounts = state.inventory.accepted;
    double volumeError = amounts[2 * cell] + amounts[2 * cell + 1] - 1;
    local.value[0] = properties.pressure(cell, 0);
    local.derivative[0] = 1;
    local.storage[0] = level.isPinned(cell) ? level.coefficient(cell, total) : 0;
    local.source[0] =
        sources.rate(cell, 0)
            + sources.rate(cell, 1)
            + state.storage.mobileVolume[cell] * volumeError / correctionTime;
    return local;
  }

  @Override
  public String equationName(int i) {
    return "the pressure equation";
  }

  /** Sets u_a on each face from the total flux of the last solve. Collective. */
  void updateVelocities() {
    system.updateFluxes();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double total = system.faces().flux[face];
      velocities.wetting[face] =
          velocities.openPhases(face) == 0
              ? 0
              : (total - faceData[2 * face + 1]) / faceData[2 * face];
    }
  }

  /**
   * Tests the upwind directions that the last solve used. A face is in error if its new directions
   * give less than half the multiplier that was used, so that too much flowed. The error is the
   * excess flux over the smaller cell's mobile pore volume. A multiplier that was too small only
   * delays the flow by a step, and is accepted. Collective.
   *
   * @param openPhases only the faces that are open to this many phases are tested
   * @param limit the largest acceptable error, in 1/s
   */
  void checkDirections(int openPhases, Criterion criterion, double limit) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (velocities.openPhases(face) == openPhases) {
        double requiredMultiplier =
            multiplier(face, velocities.upwind(face, 0) + velocities.upwind(face, 1));
        double flux =
            system.faces().flux[face]
                - velocities.prescribed(face, 0)
                - velocities.prescribed(face, 1);
        criterion.observe(
            face,
            (1 - 2 * requiredMultiplier / faceData[2 * face])
                * Math.abs(flux)
                / state.storage.smallerVolume(face));
      }
    }
    criterion.checkLargest(limit);
  }

  private double multiplier(int face, double mobility) {
    return Math.max(
        velocities.isInner(face) ? MIN_INNER_MULTIPLIER : MIN_BOUNDARY_MULTIPLIER,
        Math.min(1, mobility));
  }
}
