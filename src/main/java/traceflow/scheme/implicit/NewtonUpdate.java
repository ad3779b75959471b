package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.time.Attempt;
import traceflow.flow.compositional.CellFlashes;
import traceflow.flow.compositional.CellFluids;
import traceflow.flow.compositional.LinearizedProperties;
import traceflow.flow.compositional.MixtureState;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * Holds Newton's iterate, and applies damped corrections to it.
 *
 * <p>A liquid is so stiff that the second-order error of a linear update of the concentrations
 * changes its pressure by megapascals, which would reverse the fluxes. The update therefore takes
 * the composition and the pressure from the linearization, and scales the concentrations to the
 * molar density that a PT flash gives for them.
 */
final class NewtonUpdate {

  /**
   * Below this relative change the second-order error is negligible, so the PT flash is skipped.
   */
  private static final double LINEAR_LIMIT = 1e-7;

  /**
   * The overall concentrations by cell and component, in mol/m3. After an update they have the
   * right composition, but only {@link #flash} scales them to the updated pressure.
   */
  final double[] concentrations;

  /** The solution x of J x = residual, ghosts included. Newton's step is -x. */
  final double[] correction;

  private final NewtonSettings settings;
  private final MixtureState state;
  private final LinearizedProperties properties;
  private final double[] traces;
  private final double[] bhp;
  private final double[] bhpCorrections;
  private final DofMap map;
  private final CellGraph graph;
  private final int n;
  private final Halo halo;

  /**
   * Its pressures are those to which the concentrations must still be scaled, or NaN if a cell
   * needs no scaling.
   */
  private final CellFlashes flashes;

  /** The iterate before the correction, from which each try of the line search starts. */
  private final double[] start;

  private final double[] startTraces;
  private final double[] startBhp;

  /**
   * Each cell's pressure before the correction, or NaN where the pressure does not determine the
   * density.
   */
  private final double[] startPressures;

  /** The linearized change of each cell's pressure over a full Newton step. */
  private final double[] pressureChanges;

  /** For each cell, the step length that goes just past the point where a phase vanishes. */
  private final double[] maxLengths;

  /** Collective. */
  NewtonUpdate(
      Subdomain domain, MixtureState state, ResidualAssembly residuals, NewtonSettings settings) {
    this.state = state;
    this.settings = settings;
    properties = residuals.properties;
    traces = residuals.traces.trial;
    bhp = residuals.wells.unknowns.bhp;
    map = residuals.jacobian.map;
    graph = residuals.jacobian.graph;
    n = state.inventory.n;
    halo = map.layout().halo(1);
    correction = new double[map.layout().ownedCount() + map.layout().ghostCount()];
    startPressures = new double[domain.cellCount()];
    pressureChanges = new double[startPressures.length];
    maxLengths = new double[startPressures.length];
    flashes = new CellFlashes(domain, state.trial, this::flash, properties.rows());
    bhpCorrections = new double[bhp.length];
    concentrations = flashes.amounts;
    start = new double[n * startPressures.length];
    startTraces = new double[traces.length];
    startBhp = new double[bhp.length];
  }

  /** Takes the accepted concentrations as the first iterate. */
  void begin() {
    for (int k = 0; k < start.length; k++) {
      concentrations[k] = state.accepted.concentration(k / n, k % n);
    }
    Arrays.fill(flashes.pressures, Double.NaN);
  }

  /** Saves the iterate, and prepares a line search along a newly solved correction. Collective. */
  void takeCorrection() {
    halo.update(correction);
    map.gatherWells(correction, 1, bhpCorrections);
    System.arraycopy(concentrations, 0, start, 0, start.length);
    System.arraycopy(traces, 0, startTraces, 0, startTraces.length);
    System.arraycopy(bhp, 0, startBhp, 0, startBhp.length);
    CellFluids fluid = state.trial;
    for (int cell = 0; cell < startPressures.length; cell++) {
      startPressures[cell] = fluid.hasBulkModulus(cell) ? fluid.pressure(cell) : Double.NaN;
      pressureChanges[cell] = change(cell, LinearizedProperties.PRESSURE);
      double saturationChange = change(cell, LinearizedProperties.SATURATION);
      maxLengths[cell] =
          (settings.phaseOvershoot() + fluid.saturation(cell, saturationChange > 0 ? 1 : 0))
              / Math.abs(saturationChange);
    }
  }

  /** The linearized change of a cell's property over a full Newton step. */
  private double change(int cell, int property) {
    int node = graph.node(cell);
    double sum = 0;
    for (int j = 0, at = properties.at(node, property) + 1; j < n; j++) {
      sum -= properties.values[at + j] * correction[map.ofNode(node) + j];
    }
    return sum;
  }

  /** Sets the iterate to the saved one plus {@code length} times Newton's step. */
  void move(double length) {
    for (int face = 0; face < startTraces.length; face++) {
      traces[face] = startTraces[face] - length * correction[map.ofTrace(face)];
    }
    for (int well = 0; well < startBhp.length; well++) {
      bhp[well] = startBhp[well] - length * bhpCorrections[well];
    }
    for (int cell = 0; cell < startPressures.length; cell++) {
      move(cell, map.ofNode(graph.node(cell)), length);
    }
  }

  /**
   * Updates one cell. Its step is shortened where a phase vanishes or a mole fraction would change
   * too much, and its concentrations stay positive.
   */
  private void move(int cell, int column, double length) {
    double total = CellFluids.sum(start, cell * n, n);
    double densityChange = -CellFluids.sum(correction, column, n) / total;
    double fractionChange = 0;
    for (int i = 0; i < n; i++) {
      fractionChange =
          Math.max(
              fractionChange,
              Math.abs(correction[column + i] + start[cell * n + i] * densityChange) / total);
    }
    double cellLength =
        Math.min(Math.min(length, maxLengths[cell]), settings.maxFractionChange() / fractionChange);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      concentrations[at] =
          Math.max(
              settings.leastRemaining() * start[at],
              start[at] - cellLength * correction[column + i]);
    }
    flashes.pressures[cell] =
        length * Math.max(fractionChange, Math.abs(densityChange)) > LINEAR_LIMIT
            ? startPressures[cell] + length * pressureChanges[cell]
            : Double.NaN;
  }

  /**
   * Flashes the iterate, which sets the trial fluid and its linearized properties. If a flash
   * fails, it fails the attempt and returns false. Collective.
   */
  boolean flash(Attempt attempt) {
    flashes.run();
    return flashes.check(attempt);
  }

  private void flash(int cell) {
    if (!Double.isNaN(flashes.pressures[cell])) {
      scaleToPressure(cell, flashes.pressures[cell]);
      flashes.pressures[cell] = Double.NaN;
    }
    properties.flash(cell, concentrations, cell * n);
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
