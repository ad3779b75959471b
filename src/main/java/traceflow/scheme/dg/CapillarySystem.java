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
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.rock.Transmissibilities;
import traceflow.partition.Subdomain;

/**
 * The first trace system, which gives u_c = -lambda_t K (grad p_c - (rho_n - rho_w) g).
 *
 * <p>The paper takes each cell's p_c from the old saturation, which limits the step to about h^2 /
 * D. Here it is taken at a prediction that answers u_c itself, which lifts that limit:
 *
 * <pre>
 * V dSe / dt = (the last step's rate) + kappa (the outflow of u_c, less that of the last step)
 * </pre>
 *
 * kappa is the largest a b / (a + b) around the cell, for either direction of flow.
 */
final class CapillarySystem implements CellEquations {
  /** What passes a barrier: enough to tell when the phase would cross it. */
  private static final double BARRIER_MULTIPLIER = 1e-8;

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

  /** By face: kappa, and the sign of the dof that bars a phase, or 0. */
  private final double[] faceData;

  /** By cell: the outflow of u_c in the last step, and in the one being tried. */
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
      double a = velocities.greatest(face, 0);
      double b = velocities.greatest(face, 1);
      faceData[2 * face] = a + b > 0 ? a * b / (a + b) : 0;
      faceData[2 * face + 1] = 0;
      for (int phase = 0; phase < 2; phase++) {
        if (velocities.barrierSide(face, phase) != 0) {
          // The extended capillary pressure condition: p_c may jump, and the cells see a wall.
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

  /** The unknown is the predicted fall of Se. */
  @Override
  public CellSystem of(int cell) {

    int first = dofs.first(cell);
    int count = dofs.count(cell);
    transmissibilities.load(
        cell,
        properties.totalMobility[cell],
        properties.density(cell, 1) - properties.density(cell, 0),
        local);
    double kappa = properties.fractionalFlow[2 * cell] * properties.fractionalFlow[2 * cell + 1];
    for (int e = 0; e < count; e++) {
      kappa = Math.max(kappa, faceData[2 * dofs.trace(first + e)]);
      if (isBarring(first + e)) {
        local.applyMultiplier(e, BARRIER_MULTIPLIER);
      }
    }

    local.value[0] = properties.capillaryPressure[cell];
    local.derivative[0] = -properties.capillaryDerivative[cell];
    local.weight = kappa;
    local.storage[0] = state.storage.mobileVolume[cell] / bdf.implicitStep();
    local.source[0] =
        kappa * outflow.accepted[cell]
            - state.storage.mobileVolume[cell] * state.saturationChange(cell) / bdf.lastStep();
    return local;
  }

  private boolean isBarring(int dof) {
    return faceData[2 * dofs.trace(dof) + 1] == dofs.sign(dof);
  }

  /**
   * The u_c that the cells have on a face. At a barrier, the velocities have the one that would
   * cross it.
   */
  double inCells(int face) {
    return faceData[2 * face + 1] == 0 ? velocities.capillary[face] : 0;
  }

  /** Passes the last solve's u_c to the velocities. */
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
        if (isBarring(dof) && face < domain.ownedFaceCount()) {
          velocities.setCapillary(face, dofs.sign(dof) * velocity[e] / BARRIER_MULTIPLIER);
        }
      }
    }
  }

  /** The p_c that the last solve took in a cell. */
  double predicted(int cell) {
    return properties.capillaryPressure[cell]
        - properties.capillaryDerivative[cell] * system.unknowns()[cell];
  }

  @Override
  public String equationName(int i) {
    return "the capillary flux";
  }
}
