package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.COMPONENTS;
import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.MOBILITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;
import static traceflow.flow.LinearizedProperties.PRESSURE;

import java.util.function.Consumer;
import traceflow.discretization.time.Attempt;
import traceflow.flow.Connections;
import traceflow.flow.Inventory;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.PressureLevel;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.PhaseMobilities;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.immiscible.PhaseBoundaries;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.flow.immiscible.PressureLimits;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.physics.Fluid;
import traceflow.physics.RockLaw;

/**
 * Newton's iterate for two immiscible phases, which lives in their {@link PhaseProperties}. A
 * cell's unknowns are its effective saturation and its non-wetting pressure, and each phase is a
 * component.
 */
final class PhaseIterate implements FluidIterate {
  private final NewtonSettings.Phases settings = NewtonSettings.DEFAULT.phases();
  private final LinearizedProperties linearized;
  private final PhaseState state;
  private final PoreStorage storage;
  private final PhaseProperties properties;
  private final PhaseBoundaries boundaries;
  private final PressureLimits limits;
  private final PressureLevel level;
  private final Consumer<Attempt> updateLevel;
  private final Fluid[] fluids;
  private final int cells;

  /**
   * An absent phase stays so until its saturation exceeds this, or the linear solver's error would
   * make it mobile.
   */
  private double negligible;

  /**
   * By cell: the saturation, the pressure and the capillary pressure before Newton's step, and
   * their linearized changes over it.
   */
  private final double[] start;

  private final double[] changes;

  /** Collective. {@code updateLevel} updates the pressure level for the wells' present controls. */
  PhaseIterate(
      Connections connections,
      TwoPhaseModel model,
      PhaseState state,
      PhaseProperties properties,
      PhaseBoundaries boundaries,
      PressureLimits limits,
      PressureLevel level,
      Consumer<Attempt> updateLevel) {
    this.state = state;
    this.properties = properties;
    this.boundaries = boundaries;
    this.limits = limits;
    this.level = level;
    this.updateLevel = updateLevel;
    storage = state.storage;
    fluids = model.fluids().toArray(Fluid[]::new);
    cells = connections.domain().cellCount();
    linearized =
        new LinearizedProperties(
            new CellGraph(connections.domain(), boundaries.faces), 2, true, false);

    start = new double[3 * cells];
    changes = new double[start.length];
  }

  void setNegligible(double saturation) {
    negligible = saturation;
  }

  @Override
  public LinearizedProperties properties() {
    return linearized;
  }

  @Override
  public Inventory inventory() {
    return state.inventory;
  }

  @Override
  public String balanceName(int i) {
    return "the " + TwoPhaseModel.PHASES.get(i) + " phase's balance";
  }

  @Override
  public void begin() {
    for (int cell = 0; cell < cells; cell++) {
      properties.set(cell, cell, state.effectiveSaturation(cell), state.pressure.accepted[cell]);
    }
    limits.choose();
  }

  @Override
  public double acceptedPressure(int cell) {
    return state.pressure.accepted[cell];
  }

  @Override
  public boolean evaluate(Attempt attempt) {
    CellGraph graph = linearized.graph;
    System.arraycopy(properties.pressure, 0, state.pressure.trial, 0, cells);
    properties.updateViscosities(cells);
    if (boundaries.hasLimits) {
      limits.choose();
      updateLevel.accept(attempt);
    }
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      setValues(node, graph.cell(node));
      setDerivatives(node, graph.cell(node));
    }
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.hasPressure(k)) {
        int node = graph.ownedCellCount() + k;
        setValues(node, boundaries.outside(k));
        linearized.values[linearized.at(node, PRESSURE)] = boundaries.pressure(k, 0);
        linearized.values[linearized.at(node, PRESSURE + 1)] = boundaries.pressure(k, 1);
      }
    }
    return true;
  }

  private void setValues(int node, int entry) {
    double[] y = linearized.values;
    for (int phase = 0; phase < 2; phase++) {
      double mobility = properties.mobility(entry, phase) * properties.totalMobility[entry];
      y[linearized.at(node, PRESSURE + phase)] = properties.pressure(entry, phase);
      y[linearized.at(node, DENSITY + phase)] = properties.density(entry, phase);
      y[linearized.at(node, MOBILITY + phase)] = mobility;
      y[linearized.at(node, PRESENCE + phase)] = 1;
      y[linearized.at(node, COMPONENTS + 3 * phase)] = mobility;
    }
  }

  private void setDerivatives(int node, int cell) {
    double[] y = linearized.values;
    y[linearized.at(node, PRESSURE) + 1] = -properties.capillaryDerivative[cell];
    for (int phase = 0; phase < 2; phase++) {
      double compressibility = fluids[phase].pvt().inverseFvfDerivative(properties.pressure[cell]);
      int mobility = linearized.at(node, COMPONENTS + 3 * phase);
      y[linearized.at(node, PRESSURE + phase) + 2] = 1;
      y[linearized.at(node, DENSITY + phase) + 2] = fluids[phase].density() * compressibility;
      y[mobility + 1] = mobilityDerivative(cell, phase) * properties.inverseFvf(cell, phase);
      y[mobility + 2] =
          properties.phaseMobility(cell, phase)
              * (compressibility
                  + properties.inverseFvf(cell, phase) * fluidityChange(cell, phase));
    }
  }

  /** d ln(1 / mu) / dp. */
  private double fluidityChange(int cell, int phase) {
    return fluids[phase].pvt().fluidityDerivative(properties.pressure[cell])
        / properties.fluidity(cell, phase);
  }

  /** d ln(1 / B) / dp. */
  private double densityChange(int cell, int phase) {
    return fluids[phase].pvt().inverseFvfDerivative(properties.pressure[cell])
        / properties.inverseFvf(cell, phase);
  }

  /** d lambda / d Se. */
  private double mobilityDerivative(int cell, int phase) {
    return (1 - 2 * phase)
        * properties.mobilityDerivative[2 * cell + phase]
        * properties.totalMobility[cell];
  }

  @Override
  public void takeCorrection(int cell, double[] correction, int column) {
    start[3 * cell] = properties.effectiveSaturation[cell];
    start[3 * cell + 1] = properties.pressure[cell];
    changes[3 * cell] = -correction[column];
    changes[3 * cell + 1] = -correction[column + 1];
    start[3 * cell + 2] = properties.capillaryPressure[cell];
    changes[3 * cell + 2] = properties.capillaryDerivative[cell] * changes[3 * cell];
  }

  @Override
  public void move(int cell, double length) {
    double from = start[3 * cell];
    double to =
        from
            + Math.max(
                -settings.maxSaturationChange(),
                Math.min(settings.maxSaturationChange(), length * changes[3 * cell]));
    to = stopAt(from, to, 0, 0);
    to = stopAt(from, to, 1 - RockLaw.REGULARIZATION_WIDTH, settings.kinkOvershoot());
    to = stopAt(from, to, 1, 0);
    double accepted = state.effectiveSaturation(cell);
    boolean staysAbsent =
        Math.abs(to - accepted) < negligible
            && Math.min(Math.abs(accepted), Math.abs(1 - accepted)) < Upwinding.IMMOBILE;
    properties.setSaturation(cell, cell, staysAbsent ? accepted : to);
    // The capillary pressure misses its linear prediction. The less mobile phase's pressure takes
    // that up, since it drives the smaller flux.
    double capillaryError =
        properties.capillaryPressure[cell] - start[3 * cell + 2] - length * changes[3 * cell + 2];
    double change =
        length * changes[3 * cell + 1] + properties.fractionalFlow[2 * cell] * capillaryError;
    while (!storage.isPhysical(cell, start[3 * cell + 1] + 2 * change) && change < 0) {
      change /= 2;
    }
    properties.pressure[cell] = start[3 * cell + 1] + change;
  }

  /**
   * Ends an update at a kink of the saturation functions or just past it, since the derivatives
   * that it came from no longer hold there. At an end of the mobile range they are those of its
   * inside.
   */
  private double stopAt(double from, double to, double kink, double past) {
    double margin = 2 * past + RockLaw.ROUNDING;
    return from < kink - margin && to > kink + past
        ? kink + past
        : from > kink + margin && to < kink - past ? kink - past : to;
  }

  @Override
  public double amount(int cell, int phase, double[] byUnknown) {
    double se = properties.effectiveSaturation[cell];
    double pressure = properties.pressure[cell];
    byUnknown[0] = (1 - 2 * phase) * storage.storageMultiplier(cell, phase, pressure);
    byUnknown[1] = storage.storageCoefficient(cell, phase, se, pressure);
    return storage.amount(cell, phase, se, pressure);
  }

  @Override
  public double capacity(int cell, int i) {
    return 1;
  }

  @Override
  public double magnitude(int cell, int j) {
    return j == 0
        ? 1
        : Math.abs(properties.pressure[cell]) + Math.abs(properties.capillaryPressure[cell]);
  }

  /**
   * The pressure equation is the balance of the volume at reservoir conditions, whose accumulation
   * does not depend on the saturation.
   */
  @Override
  public double pressureEquationWeight(int cell, int phase) {
    return 1 / properties.inverseFvf(cell, phase);
  }

  @Override
  public double changeWithPressure(int cell, int j) {
    return j;
  }

  @Override
  public double regularization(int cell, int phase) {
    return (level.isPinned(cell) ? 1 : settings.regularization())
        * level.coefficient(cell, properties.phaseMobility(cell, phase));
  }

  @Override
  public void wellControlsChanged(Attempt attempt) {
    updateLevel.accept(attempt);
  }

  @Override
  public TwoPhaseModel.Boundary.Kind boundaryKind(int k, int phase) {
    return boundaries.kind(k, phase);
  }

  @Override
  public double prescribedOutflow(int k, int phase) {
    return boundaries.kind(k, phase) == TwoPhaseModel.Boundary.Kind.FLUX
        ? boundaries.outflow(k, phase)
        : 0;
  }

  @Override
  public void prescribedVelocity(int k, int phase, double[] velocity, int at) {
    int cell = boundaries.cell(k);
    double least = settings.leastInflowPermeability() / fluids[phase].viscosity();
    double mobility = Math.max(least, properties.phaseMobility(cell, phase));
    velocity[at] = prescribedOutflow(k, phase) / (mobility * properties.inverseFvf(cell, phase));
    velocity[at + 1] =
        mobility > least ? -velocity[at] * mobilityDerivative(cell, phase) / mobility : 0;
    velocity[at + 2] =
        -velocity[at]
            * (densityChange(cell, phase) + (mobility > least ? fluidityChange(cell, phase) : 0));
  }

  @Override
  public double amountPerVolume() {
    return 1;
  }

  @Override
  public double wellFraction(int perforation, int phase, int i) {
    return phase == i ? 1 : 0;
  }

  @Override
  public double injectivityDerivative(int cell, int phase, int j) {
    return j == 0
        ? (mobilityDerivative(cell, 0) + mobilityDerivative(cell, 1))
            / properties.totalMobility[cell]
        : densityChange(cell, phase)
            + properties.fractionalFlow[2 * cell] * fluidityChange(cell, 0)
            + properties.fractionalFlow[2 * cell + 1] * fluidityChange(cell, 1);
  }

  @Override
  public FluxBlend.Rule blendRule() {
    return FluxBlend.Rule.EVERY_CELL;
  }

  @Override
  public FluxBlend.Mobilities mobilities() {
    return new PhaseMobilities(properties, boundaries);
  }
}
