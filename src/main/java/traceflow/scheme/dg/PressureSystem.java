package traceflow.scheme.dg;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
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
 * The second trace system, for p_w. Its velocity is the total flux, which it makes free of
 * divergence. Where a + b is below 1, as when the phases cross each other, a multiplier on both
 * sides of the face takes that factor, and the system stays symmetric.
 */
final class PressureSystem implements CellEquations {
  /** What passes a face that no phase can cross; the traces need it to tell the directions. */
  private static final double LEAST_INNER_MULTIPLIER = 1e-8;

  private static final double LEAST_OUTER_MULTIPLIER = 1e-14;

  final TraceSystem system;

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

  /** By face: u_t = multiplier u_a + offset. */
  private final double[] faceData;

  /** The time, in s, over which the cells' defects are made up. */
  private double correctionTime;

  /** Collective. */
  PressureSystem(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      PressureLevel level,
      FaceVelocities velocities,
      TraceSystem system) {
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
   * @param capillary the faces of the first system
   */
  void prepare(double correctionTime, FaceState capillary) {
    this.correctionTime = correctionTime;
    keepAnOpening();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double multiplier =
          multiplier(face, velocities.chosen[2 * face] + velocities.chosen[2 * face + 1]);
      double prescribed = velocities.prescribed(face, 0) + velocities.prescribed(face, 1);
      boolean open = velocities.openPhases(face) > 0;
      faceData[2 * face] = open ? multiplier : 1;
      faceData[2 * face + 1] =
          open
              ? multiplier * velocities.nonwettingFraction(face) * velocities.capillary[face]
                  + prescribed
              : 0;

      system.faces().fixFlux(face, 0, prescribed);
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

  /** If no open face can pass anything outward, they all let in. Collective. */
  private void keepAnOpening() {
    int[] faces = boundaries.faces;
    boolean passable = false;
    for (int face : faces) {
      passable |=
          velocities.chosen[2 * face] + velocities.chosen[2 * face + 1] > LEAST_INNER_MULTIPLIER;
    }
    if (!domain.comm().any(passable)) {
      for (int at = 0; at < 2 * faces.length; at++) {
        int face = faces[at / 2];
        velocities.chosen[2 * face + at % 2] =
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

  /** Passes the last solve's u_a to the velocities. Collective. */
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
   * Whether a flow has turned to where its phase is scarce, so that the multiplier passed too much:
   * enough to change a saturation faster than a limit, in 1/s. One that passed too little only lags
   * a step. Collective.
   *
   * @param openPhases which faces count
   */
  void checkDirections(int openPhases, Criterion criterion, double limit) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (velocities.openPhases(face) == openPhases) {
        double due = multiplier(face, velocities.upwind(face, 0) + velocities.upwind(face, 1));
        double flux =
            system.faces().flux[face]
                - velocities.prescribed(face, 0)
                - velocities.prescribed(face, 1);
        criterion.observe(
            face,
            (1 - 2 * due / faceData[2 * face])
                * Math.abs(flux)
                / state.storage.smallerVolume(face));
      }
    }
    criterion.checkLargest(limit);
  }

  private double multiplier(int face, double mobility) {
    return Math.max(
        velocities.isInner(face) ? LEAST_INNER_MULTIPLIER : LEAST_OUTER_MULTIPLIER,
        Math.min(1, mobility));
  }
}
