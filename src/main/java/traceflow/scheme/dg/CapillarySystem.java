package traceflow.scheme.dg;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;

/**
 * The first trace system of the DG scheme. It gives the capillary velocity u_c = -lambda_t K (grad
 * p_c - (rho_n - rho_w) g).
 *
 * <p>Fucik and Mikyska (2011) evaluate p_c at the old saturation, which limits the step to about
 * h^2 / D for a cell size h and a capillary diffusivity D. Here p_c is linearised about the old
 * saturation and evaluated at an implicit prediction of Se, which removes that limit:
 *
 * <pre>
 * V dSe/dt = (V dSe/dt of the last step) + kappa (Q - Q of the last step)
 * </pre>
 *
 * V is the mobile pore volume, and Q the cell's net outflow of u_c. kappa is the largest of f_w f_n
 * in the cell and a b / (a + b) on its faces, for either flow direction; {@link FaceVelocities}
 * defines a and b.
 */
final class CapillarySystem implements CellEquations {
  /**
   * The transmissibility multiplier of a capillary barrier. It is positive so that the solution
   * still shows in which direction the phase would flow.
   */
  private static final double BARRIER_MULTIPLIER = 1e-14;

  final TraceSystem system;

  private final Transmissibilities transmissibilities;
  private final PhaseState state;
  private final PhaseBoundaries boundaries;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final PhaseProperties properties;
  private final FaceVelocities velocities;
  private final Bdf bdf;
  private final ScalarCell local;
  private final Halo halo;

  /** By face: kappa, and then {@link FaceVelocities#barrierSide} of a blocked phase, or 0. */
  private final double[] faceData;

  /** By cell: Q, the net outflow of u_c, in m3/s. */
  final StateArray outflow;

  /** Collective. */
  CapillarySystem(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      FaceVelocities velocities,
      Bdf bdf,
      TraceSystem system) {
    this.state = state;
    this.properties = properties;
    this.boundaries = boundaries;
    this.velocities = velocities;
    this.bdf = bdf;
    this.system = system;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    domain = dofs.domain();
    local = new ScalarCell(dofs.most());
    halo = domain.faces().halo(2);
    faceData = new double[2 * domain.faceCount()];
    outflow = StateArray.onCells("outflow", 1, new double[domain.cellCount()]);
    Arrays.fill(system.faces().mobility, 1);
    system.startFrom(properties.capillaryPressure);
  }

  /** Collective. */
  void prepare() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      double a = velocities.maxFractionalFlow(face, 0);
      double b = velocities.maxFractionalFlow(face, 1);
      faceData[2 * face] = a + b > 0 ? a * b / (a + b) : 0;
      faceData[2 * face + 1] = 0;
      for (int phase = 0; phase < 2; phase++) {
        if (velocities.barrierSide(face, phase) != 0) {
          // The extended capillary pressure condition: the face is closed to u_c, and p_c may jump
          // across it.
          faceData[2 * face + 1] = velocities.barrierSide(face, phase);
        }
      }
    }
    halo.update(faceData);

    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      if (velocities.openPhases(face) == 2 && boundaries.hasSaturation(k)) {
        system.faces().fixTrace(face, 0, boundaries.pressure(k, 1) - boundaries.pressure(k, 0));
      } else if (velocities.openPhases(face) == 2) {
        system
            .faces()
            .fixFlux(face, 0, boundaries.gravityVelocity(k, 1) - boundaries.gravityVelocity(k, 0));
      }
    }
  }

  /** The cell's unknown is the predicted decrease of Se. */
  @Override
  public CellSystem of(int cell) {
    int first = dofs.first(cell);
    int count = dofs.count(cell);
    transmissibilities.load(
        cell,
        properties.totalMobility[cell],
        properties.density(cell, 1) - properties.density(cell, 0),
        local);
    double inCell = properties.fractionalFlow[2 * cell] * properties.fractionalFlow[2 * cell + 1];
    double kappa = inCell;
    for (int e = 0; e < count; e++) {
      kappa = Math.max(kappa, faceData[2 * dofs.trace(first + e)]);
      if (isUpstreamOfBarrier(first + e)) {
        local.applyMultiplier(e, BARRIER_MULTIPLIER);
      }
    }

    // Where a phase is immobile, most of Q moves nothing. Later steps subtract that with the last
    // Q.
    kappa = bdf.isFirstStep() && inCell < Upwinding.IMMOBILE ? 0 : kappa;
    local.value[0] = properties.capillaryPressure[cell];
    local.derivative[0] = -properties.capillaryDerivative[cell];
    local.weight = kappa;
    local.storage[0] = state.storage.mobileVolume[cell] / bdf.implicitStep();
    local.source[0] =
        kappa * outflow.accepted[cell]
            - state.storage.mobileVolume[cell] * state.saturationChange(cell) / bdf.lastStep();
    return local;
  }

  private boolean isUpstreamOfBarrier(int dof) {
    return faceData[2 * dofs.trace(dof) + 1] == dofs.sign(dof);
  }

  /**
   * A face's capillary velocity u_c, for interpolation inside its cells. It is 0 at a capillary
   * barrier, although {@link FaceVelocities} stores the unblocked value there.
   */
  double cellVelocity(int face) {
    return faceData[2 * face + 1] == 0 ? velocities.capillary[face] : 0;
  }

  /** Copies u_c from the last solve to the face velocities, and sums each cell's outflow. */
  void updateVelocities() {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (faceData[2 * face + 1] == 0 && velocities.openPhases(face) == 2) {
        velocities.setCapillary(face, system.faces().velocity[face]);
      }
    }
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      double[] velocity = system.solved(this, cell).velocity;
      outflow.trial[cell] = 0;
      for (int e = 0, dof = dofs.first(cell); e < dofs.count(cell); e++, dof++) {
        outflow.trial[cell] += velocity[e];
        int face = dofs.trace(dof);
        if (isUpstreamOfBarrier(dof) && face < domain.ownedFaceCount()) {
          velocities.setCapillary(
              face, dofs.sign(dof) * velocity[e] / BARRIER_MULTIPLIER * seriesFactor(face, cell));
        }
      }
    }
  }

  /**
   * The transmissibility of an owned face's two cells in series, over that of one of them. With it,
   * u_c at a barrier has the transmissibility of u_a, and their sum vanishes for a phase at rest.
   */
  private double seriesFactor(int face, int cell) {
    int other = domain.firstCell(face) + domain.secondCell(face) - cell;
    double beyond = transmissibility(face, other);
    return beyond / (transmissibility(face, cell) + beyond);
  }

  private double transmissibility(int face, int cell) {
    return properties.totalMobility[cell] * transmissibilities.twoPoint(dofs.dofOf(cell, face));
  }

  /** The linearised p_c at the saturation that the last solve predicted, in Pa. */
  double predictedCapillaryPressure(int cell) {
    return properties.capillaryPressure[cell]
        - properties.capillaryDerivative[cell] * system.unknowns()[cell];
  }

  @Override
  public String equationName(int i) {
    return "the capillary flux";
  }
}
