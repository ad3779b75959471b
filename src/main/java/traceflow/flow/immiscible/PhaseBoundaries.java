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

  /** By k and phase: the pressure outside. */
  private final double[] pressures;

  /** The state outside the faces goes into the properties. Collective. */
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

  /** For a phase of the kind PRESSURE. */
  public double pressure(int k, int phase) {
    return pressures[2 * k + phase];
  }

  /** Under free drainage it is the flux that gravity drives, with the cell's present mobility. */
  @Override
  public double outflow(int k, int phase) {
    return kind(k, phase) == TwoPhaseModel.Boundary.Kind.DRAINAGE
        ? properties.mobility(cell(k), phase) * Math.max(0, gravityVelocity(k, phase))
        : super.outflow(k, phase);
  }

  /**
   * The part of a phase's outward v that gravity drives: lambda_t rho K g, integrated over the
   * face.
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
