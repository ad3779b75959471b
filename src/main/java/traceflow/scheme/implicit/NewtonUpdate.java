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
 * Newton's iterate, and how it follows a correction. A liquid's pressure answers the second-order
 * error of a change in composition with megapascals, which would turn every flux round. So the
 * fractions and the pressure move linearly, and the density follows them.
 */
final class NewtonUpdate {

  /** A move below this length is linear to rounding. */
  private static final double SMALL = 1e-7;

  /** By cell. Until {@link #flash} they may lack the density of their pressure. */
  final double[] concentrations;

  /** Minus Newton's step, with its ghosts. */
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

  /** Its pressures are those that the densities have yet to scaleToPressure, or NaN. */
  private final CellFlashes flashes;

  /** Where the correction starts from. */
  private final double[] start;

  private final double[] startTraces;
  private final double[] startWells;

  /**
   * By cell: the pressure there or NaN, its change, and the length of the correction that ends a
   * phase.
   */
  private final double[] pressures;

  private final double[] rises;
  private final double[] reaches;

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
    pressures = new double[domain.cellCount()];
    rises = new double[pressures.length];
    reaches = new double[pressures.length];
    flashes = new CellFlashes(domain, state.trial, this::flash, properties.rows());
    bhpCorrections = new double[bhp.length];
    concentrations = flashes.amounts;
    start = new double[n * pressures.length];
    startTraces = new double[traces.length];
    startWells = new double[bhp.length];
  }

  /** Starts from the last step's fluid. */
  void begin() {
    for (int k = 0; k < start.length; k++) {
      concentrations[k] = state.accepted.concentration(k / n, k % n);
    }
    Arrays.fill(flashes.pressures, Double.NaN);
  }

  /** Takes a new correction. Collective. */
  void takeCorrection() {
    halo.update(correction);
    map.gatherWells(correction, 1, bhpCorrections);
    System.arraycopy(concentrations, 0, start, 0, start.length);
    System.arraycopy(traces, 0, startTraces, 0, startTraces.length);
    System.arraycopy(bhp, 0, startWells, 0, startWells.length);
    CellFluids fluid = state.trial;
    for (int cell = 0; cell < pressures.length; cell++) {
      pressures[cell] = fluid.hasBulkModulus(cell) ? fluid.pressure(cell) : Double.NaN;
      rises[cell] = change(cell, LinearizedProperties.PRESSURE);
      double gain = change(cell, LinearizedProperties.SATURATION);
      reaches[cell] =
          (settings.phaseOvershoot() + fluid.saturation(cell, gain > 0 ? 1 : 0)) / Math.abs(gain);
    }
  }

  private double change(int cell, int property) {
    int node = graph.node(cell);
    double sum = 0;
    for (int j = 0, at = properties.at(node, property) + 1; j < n; j++) {
      sum -= properties.values[at + j] * correction[map.ofNode(node) + j];
    }
    return sum;
  }

  /** Moves by a length of the correction, from where that starts. */
  void move(double length) {
    for (int face = 0; face < startTraces.length; face++) {
      traces[face] = startTraces[face] - length * correction[map.ofTrace(face)];
    }
    for (int well = 0; well < startWells.length; well++) {
      bhp[well] = startWells[well] - length * bhpCorrections[well];
    }
    for (int cell = 0; cell < pressures.length; cell++) {
      move(cell, map.ofNode(graph.node(cell)), length);
    }
  }

  private void move(int cell, int column, double length) {
    double total = CellFluids.sum(start, cell * n, n);
    double growth = -CellFluids.sum(correction, column, n) / total;
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest =
          Math.max(
              largest, Math.abs(correction[column + i] + start[cell * n + i] * growth) / total);
    }
    double taken =
        Math.min(Math.min(length, reaches[cell]), settings.maxFractionChange() / largest);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      concentrations[at] =
          Math.max(
              settings.leastRemaining() * start[at], start[at] - taken * correction[column + i]);
    }
    flashes.pressures[cell] =
        length * Math.max(largest, Math.abs(growth)) > SMALL
            ? pressures[cell] + length * rises[cell]
            : Double.NaN;
  }

  /**
   * Flashes the iterate for the trial fluid and its properties, or fails the attempt. Collective.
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
