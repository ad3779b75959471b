package traceflow.scheme.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import traceflow.discretization.time.Attempt;
import traceflow.flow.Connections;
import traceflow.flow.Inventory;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.compositional.CellFlashes;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureDerivatives;
import traceflow.flow.compositional.MixtureState;
import traceflow.flow.compositional.WellStreams;
import traceflow.flow.flux.DiffusiveFluxes;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.MixtureMobilities;
import traceflow.fluid.FluidModel;
import traceflow.model.CompositionalModel;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;

/**
 * Newton's iterate for a mixture. A cell's unknowns are its overall concentrations.
 *
 * <p>A liquid is so stiff that the second-order error of a linear update of the concentrations
 * changes its pressure by megapascals, which would reverse the fluxes. The update therefore takes
 * the composition and the pressure from the linearization, and scales the concentrations to the
 * molar density that a PT flash gives for them.
 */
final class MixtureIterate implements FluidIterate {

  /**
   * Below this relative change the second-order error is negligible, so the PT flash is skipped.
   * That is not so for water at a low pressure.
   */
  private static final double LINEAR_LIMIT = 1e-7;

  /**
   * The overall concentrations by cell and component, in mol/m3. After an update they have the
   * right composition, but only {@link #flash} scales them to the updated pressure.
   */
  final double[] concentrations;

  private final NewtonSettings.Mixture settings;
  private final FluidModel model;
  private final MixtureState state;
  private final MixtureBoundaries boundaries;
  private final WellStreams streams;
  private final LinearizedProperties properties;
  private final MixtureDerivatives derivatives;
  private final List<String> names;
  private final int n;

  /** Its index among the components, or -1. */
  private final int water;

  private final boolean countsRounding;

  private final Optional<DiffusiveFluxes> diffusion;

  /**
   * Its pressures are those to which the concentrations must still be scaled, or NaN if a cell
   * needs no scaling.
   */
  private final CellFlashes flashes;

  /** The iterate before the correction, from which each try of the line search starts. */
  private final double[] start;

  /**
   * Each cell's pressure before the correction, or NaN where the pressure does not determine the
   * density.
   */
  private final double[] startPressures;

  /** The linearized change of each cell's pressure over a full Newton step. */
  private final double[] pressureChanges;

  /** For each cell, the step length that goes just past the point where a phase vanishes. */
  private final double[] maxLengths;

  /** By cell and component: Newton's full step. */
  private final double[] changes;

  /** By cell and component: {@link FluidModel#gasDensity} at the accepted pressure. */
  private final double[] gasDensities;

  /** Collective. */
  MixtureIterate(
      Connections connections,
      CellGraph graph,
      CompositionalModel model,
      MixtureState state,
      MixtureBoundaries boundaries,
      WellStreams streams,
      NewtonSettings.Mixture settings,
      boolean countsRounding) {
    this.model = model.fluid();
    this.state = state;
    this.boundaries = boundaries;
    this.streams = streams;
    this.settings = settings;
    Subdomain domain = connections.domain();
    names = model.names();
    n = names.size();
    water = model.fluid().water();
    this.countsRounding = countsRounding;
    properties = new LinearizedProperties(graph, n, water >= 0, model.hasDiffusion());
    derivatives = new MixtureDerivatives(domain, model.fluid(), state.trial, properties);
    diffusion =
        model.hasDiffusion()
            ? Optional.of(
                new DiffusiveFluxes(connections.dofs(), model, state, boundaries, properties))
            : Optional.empty();
    startPressures = new double[domain.cellCount()];
    pressureChanges = new double[startPressures.length];
    maxLengths = new double[startPressures.length];
    flashes = new CellFlashes(domain, state.trial, this::flash, derivatives.rows());
    concentrations = flashes.amounts;
    start = new double[n * startPressures.length];
    changes = new double[start.length];
    gasDensities = new double[start.length];
  }

  @Override
  public LinearizedProperties properties() {
    return properties;
  }

  @Override
  public Inventory inventory() {
    return state.inventory;
  }

  @Override
  public String balanceName(int i) {
    return "the balance of " + names.get(i);
  }

  @Override
  public void begin() {
    for (int k = 0; k < start.length; k++) {
      concentrations[k] = state.accepted.concentration(k / n, k % n);
      gasDensities[k] = model.gasDensity(k % n, state.accepted.pressure(k / n));
    }
    Arrays.fill(flashes.pressures, Double.NaN);
  }

  @Override
  public void takeCorrection(int cell, double[] correction, int column) {
    System.arraycopy(concentrations, n * cell, start, n * cell, n);
    for (int i = 0; i < n; i++) {
      changes[n * cell + i] = -correction[column + i];
    }
    CellFluids fluid = state.trial;
    int node = properties.graph.node(cell);
    startPressures[cell] = fluid.hasBulkModulus(cell) ? fluid.pressure(cell) : Double.NaN;
    pressureChanges[cell] =
        properties.change(node, LinearizedProperties.PRESSURE + 1, changes, n * cell);
    double saturationChange =
        properties.change(node, LinearizedProperties.PRESENCE, changes, n * cell);
    maxLengths[cell] =
        (settings.phaseOvershoot() + fluid.saturation(cell, saturationChange > 0 ? 1 : 0))
            / Math.abs(saturationChange);
  }

  /**
   * Updates one cell. Its step is shortened where a phase vanishes or a mole fraction would change
   * too much, and its concentrations stay positive.
   */
  @Override
  public void move(int cell, double length) {
    double total = CellFluids.sum(start, cell * n, n);
    double densityChange = CellFluids.sum(changes, cell * n, n) / total;
    double fractionChange = 0;
    for (int i = 0; i < n; i++) {
      fractionChange =
          Math.max(
              fractionChange,
              Math.abs(changes[cell * n + i] - start[cell * n + i] * densityChange)
                  / Math.min(total, gasDensities[cell * n + i]));
    }
    double cellLength =
        Math.min(Math.min(length, maxLengths[cell]), settings.maxFractionChange() / fractionChange);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      concentrations[at] =
          Math.max(settings.leastRemaining() * start[at], start[at] + cellLength * changes[at]);
    }
    flashes.pressures[cell] =
        water >= 0 || length * Math.max(fractionChange, Math.abs(densityChange)) > LINEAR_LIMIT
            ? startPressures[cell] + length * pressureChanges[cell]
            : Double.NaN;
  }

  @Override
  public boolean evaluate(Attempt attempt) {
    flashes.run();
    derivatives.setOutside(boundaries);
    return flashes.check(attempt);
  }

  @Override
  public double amount(int cell, int i, double[] byUnknown) {
    Compressibility pores = state.pores(cell);
    double factor = pores.factor(state.trial.pressure(cell));
    double concentration = concentrations[cell * n + i];
    for (int j = 0; j < n; j++) {
      byUnknown[j] =
          (j == i ? factor : 0)
              + concentration
                  * pores.derivative(state.trial.pressure(cell))
                  * state.trial.pressureDerivative(cell, j);
    }
    return factor * concentration;
  }

  @Override
  public double capacity(int cell, int i) {
    return Math.min(state.accepted.molarDensity(cell), gasDensities[cell * n + i]);
  }

  @Override
  public int mainComponent(int phase) {
    return water < 0 ? 0 : (water + phase) % n;
  }

  @Override
  public Optional<DiffusiveFluxes> diffusion() {
    return diffusion;
  }

  @Override
  public boolean hasPressureAsUnknown() {
    return false;
  }

  @Override
  public double magnitude(int cell, int j) {
    return countsRounding ? concentrations[cell * n + j] : 0;
  }

  /**
   * The pressure equation is the balance of the total moles. A cell's sum then mirrors its faces'
   * rows, which suits multigrid better than volumes do.
   */
  @Override
  public double pressureEquationWeight(int cell, int i) {
    return 1;
  }

  /**
   * The pressure changes the concentrations at fixed mole fractions. With water it leaves the
   * saturations as they are instead, or a steep p_c would spoil the pressure matrix.
   */
  @Override
  public double changeWithPressure(int cell, int j) {
    CellFluids fluid = state.trial;
    double change = fluid.concentration(cell, j);
    if (water >= 0 && fluid.isTwoPhase(cell)) {
      int node = properties.graph.node(cell);
      change -=
          properties.change(node, LinearizedProperties.PRESENCE, concentrations, cell * n)
              * (fluid.molarDensity(cell, 0) * fluid.fraction(cell, 0, j)
                  - fluid.molarDensity(cell, 1) * fluid.fraction(cell, 1, j));
    }
    return change / fluid.bulkModulus(cell);
  }

  @Override
  public TwoPhaseModel.Boundary.Kind boundaryKind(int k, int phase) {
    return boundaries.hasPressure(k)
        ? TwoPhaseModel.Boundary.Kind.PRESSURE
        : TwoPhaseModel.Boundary.Kind.FLUX;
  }

  @Override
  public double prescribedOutflow(int k, int i) {
    return boundaries.outflow(k, i);
  }

  @Override
  public double acceptedPressure(int cell) {
    return state.accepted.pressure(cell);
  }

  @Override
  public void prescribedVelocity(int k, int phase, double[] velocity, int at) {
    double moles = 0;
    for (int i = 0; i < n; i++) {
      moles += boundaries.outflow(k, i);
    }
    velocity[at] = moles / state.accepted.molarMobility(boundaries.cell(k));
  }

  @Override
  public double amountPerVolume() {
    return CompositionalModel.STANDARD_MOLAR_DENSITY;
  }

  @Override
  public double wellFraction(int perforation, int phase, int i) {
    return streams.moleFraction(perforation, phase, i);
  }

  /** An injector's properties are constant within a step. */
  @Override
  public double injectivityDerivative(int cell, int phase, int j) {
    return 0;
  }

  @Override
  public FluxBlend.Rule blendRule() {
    return water < 0 ? FluxBlend.Rule.EVERY_CELL_BOTH_PHASES : FluxBlend.Rule.EVERY_CELL;
  }

  @Override
  public FluxBlend.Mobilities mobilities() {
    return new MixtureMobilities(state.trial, boundaries);
  }

  private void flash(int cell) {
    if (!Double.isNaN(flashes.pressures[cell])) {
      scaleToPressure(cell, flashes.pressures[cell]);
      flashes.pressures[cell] = Double.NaN;
    }
    derivatives.flash(cell, concentrations, cell * n);
  }

  private void scaleToPressure(int cell, double pressure) {
    double factor =
        state.trial.molarDensityAt(cell, pressure, concentrations, cell * n)
            / CellFluids.sum(concentrations, cell * n, n);
    if (Math.abs(factor - 1)
        < (state.trial.isNearlyPure(concentrations, cell * n)
            ? settings.maxPureDensityChange()
            : Double.POSITIVE_INFINITY)) {
      for (int i = 0; i < n; i++) {
        concentrations[cell * n + i] *= factor;
      }
    }
  }
}
