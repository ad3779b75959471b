package traceflow.flow.immiscible;

import static traceflow.model.TwoPhaseModel.NONWETTING;
import static traceflow.model.TwoPhaseModel.WETTING;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.discretization.LocalDofs;
import traceflow.flow.BoundaryConditions;
import traceflow.flow.Connections;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;

/**
 * The boundary conditions of two immiscible phases. Each phase has its own kind of condition. On a
 * face with pressure limits, {@link PressureLimits} changes the wetting phase's kind during a step.
 */
public final class PhaseBoundaries extends BoundaryConditions {
  /**
   * The limit at which a face holds the wetting phase's pressure. With none, its flux is the
   * prescribed one.
   */
  enum Limit {
    MIN,
    MAX,
    NONE
  }

  /** Whether any boundary of the case has a limit. */
  public final boolean hasLimits;

  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final List<TwoPhaseModel.Boundary> conditions;
  private final PhaseProperties properties;

  /** By condition and phase. */
  private final TwoPhaseModel.Boundary.Kind[] kinds;

  /** By boundary face k and phase: the pressure outside, in Pa. */
  private final double[] pressures;

  /** By k. */
  private final Limit[] activeLimits;

  /**
   * By k: the least and the greatest pressure of the wetting phase, in Pa; NaN if there is none.
   */
  private final double[] limits;

  /**
   * By k and phase, outside a face with limits: the mobility of ponded water, and that of the air.
   * Both can enter at once, so the air's condition does not jump when the surface ponds.
   */
  private final double[] enteringMobilities;

  /**
   * The states outside the faces are stored in {@code properties}, after the cells'. Collective.
   */
  public PhaseBoundaries(Connections connections, TwoPhaseModel model, PhaseProperties properties) {
    super(connections, model);
    requireFaces(patch -> patch.where().isPresent());
    this.properties = properties;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    conditions = model.boundaries();
    hasLimits = model.hasPressureLimits();
    kinds = new TwoPhaseModel.Boundary.Kind[2 * conditions.size()];
    Arrays.setAll(kinds, at -> conditions.get(at / 2).kind(at % 2));
    pressures = new double[2 * faces.length];
    activeLimits = new Limit[faces.length];
    Arrays.fill(activeLimits, Limit.NONE);
    limits = new double[2 * faces.length];
    Arrays.fill(limits, Double.NaN);
    enteringMobilities = new double[2 * faces.length];
  }

  /** The entry in the properties for the outside of a face. */
  public int outside(int k) {
    return domain.cellCount() + k;
  }

  /** Whether a saturation is given outside a face, or both pressures. */
  public boolean hasSaturation(int k) {
    return conditions.get(patch(k)).outside().isComplete()
        || (limit(k) != Limit.NONE && openPhases(k) == 2);
  }

  public TwoPhaseModel.Boundary.Kind kind(int k, int phase) {
    return isAtLimit(k, phase) ? TwoPhaseModel.Boundary.Kind.PRESSURE : kinds[2 * patch(k) + phase];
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
        : isAtLimit(k, phase) ? 0 : super.outflow(k, phase);
  }

  /** The wetting phase's outflow as the case prescribes it, before any limit; in m3/s. */
  double prescribedOutflow(int k) {
    return super.outflow(k, WETTING);
  }

  /**
   * Whether a face has a pressure limit. The wetting phase's flux in its cell must then be
   * two-point.
   */
  public boolean isLimited(int k) {
    return conditions.get(patch(k)).limits().exist();
  }

  boolean has(int k, Limit limit) {
    return !Double.isNaN(limits[2 * k + limit.ordinal()]);
  }

  Limit limit(int k) {
    return activeLimits[k];
  }

  private boolean isAtLimit(int k, int phase) {
    return phase == WETTING && activeLimits[k] != Limit.NONE;
  }

  @Override
  public boolean isAtPressureLimit(int k) {
    return activeLimits[k] != Limit.NONE;
  }

  /** Sets a limited face's condition, and the state outside it. */
  void setLimit(int k, Limit limit) {
    activeLimits[k] = limit;
    int outside = outside(k);
    properties.pressure[outside] = properties.pressure[pressureEntry(k)];
    if (limit != Limit.NONE) {
      pressures[2 * k] = limits[2 * k + limit.ordinal()];
      properties.capillaryPressure[outside] = properties.pressure[outside] - pressures[2 * k];
    }
    properties.setMobilities(
        outside, cell(k), pondMobility(k, limit), enteringMobilities[2 * k + 1]);
  }

  /** Only a prescribed inflow supplies water that can enter. */
  private double pondMobility(int k, Limit limit) {
    return limit == Limit.MAX && prescribedOutflow(k) < 0 ? enteringMobilities[2 * k] : 0;
  }

  /**
   * The wetting phase's two-point outflow at one of a face's limits, in m3/s, with the upstream
   * mobility.
   */
  double outflowAt(int k, Limit limit, double cellPressure) {
    double drop = cellPressure + hydrostaticRise(k) - limits[2 * k + limit.ordinal()];
    double mobility =
        drop < 0
            ? pondMobility(k, limit) * properties.inverseFvf(pressureEntry(k), WETTING)
            : properties.phaseMobility(cell(k), WETTING) * properties.inverseFvf(cell(k), WETTING);
    return mobility * transmissibility(k) * drop;
  }

  /**
   * The entry whose pressure gives the densities outside a face: its own if it is open to the air,
   * or else its cell's.
   */
  private int pressureEntry(int k) {
    return kind(k, NONWETTING).isOpen() ? outside(k) : cell(k);
  }

  /** The two-point transmissibility between a face and its cell, in m3. */
  double transmissibility(int k) {
    return transmissibilities.twoPoint(dofs.dofOf(cell(k), faces[k]));
  }

  /** The wetting phase's hydrostatic pressure on a face, less that in its cell; in Pa. */
  double hydrostaticRise(int k) {
    double density =
        (properties.density(cell(k), WETTING) + properties.density(pressureEntry(k), WETTING)) / 2;
    return density * transmissibilities.head(dofs.dofOf(cell(k), faces[k]));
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
    if (isLimited(k)) {
      evaluateLimits(k, center, time);
    }
  }

  private void evaluateLimits(int k, double[] center, double time) {
    TwoPhaseModel.Limits given = conditions.get(patch(k)).limits();
    double min = given.min().isPresent() ? given.min().get().at(center, time) : Double.NaN;
    double max = given.max().isPresent() ? given.max().get().at(center, time) : Double.NaN;
    if (min > max) {
      throw given.min().orElseThrow().error(min, center, time, "at most max_wetting_pressure");
    }
    limits[2 * k] = min;
    limits[2 * k + 1] = max;
    boolean hasAir = kind(k, NONWETTING).isOpen();
    properties.setPosition(outside(k), center);
    enteringMobilities[2 * k] =
        properties.wettingMobilityAt(
            cell(k), hasAir && has(k, Limit.MAX) ? pressures[2 * k + 1] - max : 0);
    enteringMobilities[2 * k + 1] = hasAir ? properties.phaseMobility(outside(k), NONWETTING) : 0;
  }

  @Override
  protected boolean dependsOnState() {
    return false;
  }
}
