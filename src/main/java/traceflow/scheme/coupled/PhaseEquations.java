package traceflow.scheme.coupled;

import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.CellEquations;
import traceflow.discretization.hybrid.CellSystem;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.PairCell;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Connections;
import traceflow.flow.DrivingForces;
import traceflow.flow.PressureLevel;
import traceflow.flow.Sources;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.TwoPhaseModel;

/**
 * The mass balances of both phases, as a {@link CellSystem}. The potentials are Z = (p_w, p_n).
 * Each phase has the diffusion tensor lambda_t K and the face mobility m = f / B, with its
 * fractional flow f and formation volume factor B. The cell's unknowns are the changes of Se and
 * p_n from their values in the properties; p_c and the accumulation terms are linearised about
 * those values.
 */
final class PhaseEquations implements CellEquations {
  /**
   * The compressibility, in 1/Pa, of an incompressible cell with a closed face. Barriers may cut a
   * group of cells off from all others, which would leave the matrix singular.
   */
  private static final double REGULARIZATION = 1e-16;

  /**
   * The diagonal term of an incompressible cell if a boundary has pressure limits, relative to its
   * transmissibility times its mobility. A flux that saturated soil cannot take then gives a
   * pressure that is huge, but has the right sign to select a limit.
   */
  private static final double LIMIT_REGULARIZATION = 1e-13;

  private final PoreStorage storage;
  private final PressureLevel level;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final PhaseProperties properties;
  private final PhaseState state;
  private final Sources sources;
  private final PhaseBoundaries boundaries;
  private final FaceState faces;
  private final Bdf bdf;
  private final PairCell system;

  private boolean hasResult;

  PhaseEquations(
      Connections connections,
      PhaseState state,
      PhaseProperties properties,
      DrivingForces<PhaseBoundaries> forces,
      PressureLevel level,
      FaceState faces,
      Bdf bdf) {
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    system = new PairCell(dofs.most());
    storage = state.storage;
    sources = forces.sources;
    boundaries = forces.boundaries;
    this.state = state;
    this.properties = properties;
    this.level = level;
    this.faces = faces;
    this.bdf = bdf;
  }

  /**
   * Sets the boundary conditions for a solve.
   *
   * @param hasResult whether an earlier iteration of this step has set the trial state
   */
  void prepare(boolean hasResult) {
    this.hasResult = hasResult;
    for (int k = 0; k < boundaries.faces.length; k++) {
      int face = boundaries.faces[k];
      for (int phase = 0; phase < 2; phase++) {
        switch (boundaries.kind(k, phase)) {
          case PRESSURE -> faces.fixTrace(face, phase, boundaries.pressure(k, phase));
          case FLUX, DRAINAGE -> faces.fixFlux(face, phase, boundaries.outflow(k, phase));
          case FREE_OUTFLOW ->
              faces.fixRelativeVelocity(
                  face,
                  phase,
                  boundaries.gravityVelocity(k, phase) - boundaries.gravityVelocity(k, 1 - phase));
        }
      }
    }
  }

  @Override
  public CellSystem of(int cell) {
    double pressure = properties.pressure[cell];
    system.value[0] = pressure - properties.capillaryPressure[cell];
    system.value[1] = pressure;
    system.derivative[0] = -properties.capillaryDerivative[cell];
    system.derivative[1] = 1;
    system.derivative[2] = 0;
    system.derivative[3] = 1;
    transmissibilities.load(
        cell,
        properties.totalMobility[cell],
        properties.density(cell, 0),
        properties.density(cell, 1),
        system);
    double capacity = storage.mobileVolume[cell] / bdf.implicitStep();
    double se = properties.effectiveSaturation[cell];
    double latestSaturation =
        hasResult && storage.isCompressible() ? state.trialSaturation(cell) : se;
    for (int phase = 0; phase < 2; phase++) {
      int at = 2 * cell + phase;
      double history = state.inventory.history(at);
      system.storage[2 * phase] =
          (phase == 0 ? capacity : -capacity) * storage.storageMultiplier(cell, phase, pressure);
      system.storage[2 * phase + 1] =
          capacity * storage.storageCoefficient(cell, phase, latestSaturation, pressure);
      system.source[phase] =
          sources.rate(cell, phase)
              + capacity * (history - storage.amount(cell, phase, se, pressure));
    }
    // The pressure of a cell that no phase can enter or leave is undetermined too, so it is pinned
    // like that of a closed domain.
    boolean hasNoStorage = system.storage[1] + system.storage[3] == 0;
    if (hasNoStorage) {
      int closed = closedConnections(cell);
      double pinning =
          closed == dofs.count(cell) || level.isPinned(cell)
              ? level.coefficient(cell, properties.totalMobility[cell])
              : closed > 0 ? REGULARIZATION * capacity : 0;
      if (pinning == 0 && boundaries.hasLimits) {
        pinning = LIMIT_REGULARIZATION * level.coefficient(cell, properties.totalMobility[cell]);
      }
      system.storage[1] = pinning * properties.fractionalFlow[2 * cell];
      system.storage[3] = pinning * properties.fractionalFlow[2 * cell + 1];
    }
    return system;
  }

  @Override
  public String equationName(int phase) {
    return "the " + TwoPhaseModel.PHASES.get(phase) + " phase's flux balance";
  }

  /** How many of a cell's faces and perforations neither phase can cross. */
  private int closedConnections(int cell) {
    int closed = 0;
    for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
      int at = 2 * dofs.trace(dof);
      closed += faces.mobility[at] + faces.mobility[at + 1] < Upwinding.IMMOBILE ? 1 : 0;
    }
    return closed;
  }
}
