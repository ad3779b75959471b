package traceflow.flow.immiscible;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.discretization.LocalDofs;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.BoundaryConditions;
import traceflow.flow.Connections;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;

/** The boundary conditions of two immiscible phases. Each phase has its own kind of condition. */
public final class PhaseBoundaries extends BoundaryConditions {
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final List<TwoPhaseModel.Boundary> conditions;
  private final PhaseProperties properties;

  /** By condition and phase. */
  private final TwoPhaseModel.Boundary.Kind[] kinds;

  /** By boundary face k and phase: the pressure outside, in Pa. */
  private final double[] pressures;

  /**
   * The states outside the faces are stored in {@code properties}, after the cells'. Collective.
   */
  public PhaseBoundaries(Connections connections, TwoPhaseModel model, PhaseProperties properties) {
    super(connections, model);
    if (!emptyPatches().isEmpty()) {
      throw new EmptySelectionException(emptyPatches().get(0)).onAllRanks();
    }
    this.properties = properties;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    conditions = model.boundaries();
    kinds = new TwoPhaseModel.Boundary.Kind[2 * conditions.size()];
    Arrays.setAll(kinds, at -> conditions.get(at / 2).kind(at % 2));
    pressures = new double[2 * faces.length];
  }

  /** The entry in the properties for the outside of a face. */
  public int outside(int k) {
    return domain.cellCount() + k;
  }

  /** Whether the case gives a saturation outside a face, or both pressures. */
  public boolean hasSaturation(int k) {
    return conditions.get(patch(k)).outside().isComplete();
  }

  public TwoPhaseModel.Boundary.Kind kind(int k, int phase) {
    return kinds[2 * patch(k) + phase];
  }

  /** How many phases a face is open to, which means that the pressures drive their fluxes. */
  public int openPhases(int k) {
    return (kind(k, 0).isOpen() ? 1 : 0) + (kind(k, 1).isOpen() ? 1 : 0);
  }

  @Override
  public boolean hasPressure(int k) {
    return openPhases(k) > 0;
  }

  /** The prescribed pressure of a phase whose condition is of the kind PRESSURE, in Pa. */
  public double pressure(int k, int phase) {
    return pressures[2 * k + phase];
  }

  /**
   * A phase's prescribed outflow, in m3/s. Under free drainage it is the gravity-driven flux at the
   * cell's current mobility.
   */
  @Override
  public double outflow(int k, int phase) {
    return kind(k, phase) == TwoPhaseModel.Boundary.Kind.DRAINAGE
        ? properties.mobility(cell(k), phase) * Math.max(0, gravityVelocity(k, phase))
        : super.outflow(k, phase);
  }

  /**
   * The gravity term of a phase's outward velocity, lambda_t rho K g, integrated over the face; in
   * m3/s.
   */
  public double gravityVelocity(int k, int phase) {
    int cell = cell(k);
    return properties.totalMobility[cell]
        * properties.density(cell, phase)
        * transmissibilities.gravityFlux(dofs.dofOf(cell, faces[k]));
  }

  @Override
  protected void setOutside(int k, double[] center, double time) {
    TwoPhaseModel.State state = conditions.get(patch(k)).outside();
    if (state.hasPressure()) {
      properties.setState(outside(k), cell(k), state, center, time);
    }
    for (int phase = 0; phase < 2; phase++) {
      Optional<Field> given = state.pressures().get(phase);
      pressures[2 * k + phase] =
          given.isPresent() ? given.get().at(center, time) : properties.pressure(outside(k), phase);
    }
  }

  @Override
  protected boolean dependsOnState() {
    return false;
  }
}
