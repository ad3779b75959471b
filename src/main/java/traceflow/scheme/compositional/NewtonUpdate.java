package traceflow.scheme.compositional;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.hybrid.WellUnknowns;

/**
 * Newton's iterate, and how it follows a correction. A liquid's pressure answers the second-order
 * error of a change in composition with megapascals, which would turn every flux round. So the
 * fractions and the pressure move linearly, and the density follows them.
 */
final class NewtonUpdate {
  /**
   * The most that a move may change a mole fraction, and the share of a concentration that it must
   * leave.
   */
  private static final double REACH = 0.2;

  private static final double LEAST_LEFT = 0.01;

  /**
   * A move ends this far past the saturation at which a phase vanishes, since the stiffness jumps
   * there.
   */
  private static final double PAST = 1e-4;

  /**
   * A nearly pure substance's density follows by at most this share, so that it does not jump to
   * the other phase's.
   */
  private static final double CURVED = 0.2;

  /** A move below this share is linear to rounding. */
  private static final double SMALL = 1e-7;

  /** By cell. Until {@link #flash} they may lack the density of their pressure. */
  final double[] concentrations;

  /** Minus Newton's step, with its ghosts. */
  final double[] correction;

  private final Reservoir reservoir;
  private final ResidualAssembly balances;
  private final Unknowns unknowns;
  private final WellUnknowns hubs;
  private final int n;
  private final Halo halo;

  /** Its pressures are those that the densities have yet to follow, or NaN. */
  private final CellFlashes flashes;

  /** Where the correction starts from. */
  private final double[] start;

  private final double[] startTraces;
  private final double[] startWells;

  /**
   * By cell: the pressure there or NaN, its change, and the share of the correction that ends a
   * phase.
   */
  private final double[] pressures;

  private final double[] rises;
  private final double[] reaches;

  /** Collective. */
  NewtonUpdate(Reservoir reservoir, ResidualAssembly balances, WellUnknowns hubs) {
    this.reservoir = reservoir;
    this.balances = balances;
    this.hubs = hubs;
    unknowns = balances.unknowns;
    n = reservoir.n;
    halo = unknowns.layout.halo(1);
    correction = new double[unknowns.layout.ownedCount() + unknowns.layout.ghostCount()];
    pressures = new double[reservoir.domain.cellCount()];
    rises = new double[pressures.length];
    reaches = new double[pressures.length];
    flashes = new CellFlashes(reservoir, this::flash, balances.properties.rows());
    concentrations = flashes.amounts;
    start = new double[n * pressures.length];
    startTraces = new double[balances.traces.length];
    startWells = new double[hubs.bhp.length];
  }

  /** Starts from the last step's fluid. */
  void begin() {
    for (int k = 0; k < start.length; k++) {
      concentrations[k] = reservoir.now.concentration(k / n, k % n);
    }
    Arrays.fill(flashes.pressures, Double.NaN);
  }

  /** Takes a new correction. Collective. */
  void aim() {
    halo.update(correction);
    System.arraycopy(concentrations, 0, start, 0, start.length);
    System.arraycopy(balances.traces, 0, startTraces, 0, startTraces.length);
    System.arraycopy(hubs.bhp, 0, startWells, 0, startWells.length);
    CellFluids fluid = reservoir.next;
    for (int cell = 0; cell < pressures.length; cell++) {
      pressures[cell] = fluid.hasBulkModulus(cell) ? fluid.pressure(cell) : Double.NaN;
      rises[cell] = change(cell, FlowProperties.PRESSURE);
      double gain = change(cell, FlowProperties.SATURATION);
      reaches[cell] = (PAST + fluid.saturation(cell, gain > 0 ? 1 : 0)) / Math.abs(gain);
    }
  }

  private double change(int cell, int property) {
    int node = unknowns.graph.node(cell);
    double sum = 0;
    for (int j = 0, at = balances.properties.at(node, property) + 1; j < n; j++) {
      sum -= balances.properties.values[at + j] * correction[unknowns.ofNodes[node] + j];
    }
    return sum;
  }

  /** Moves by a share of the correction, from where that starts. */
  void move(double share) {
    for (int face = 0; face < startTraces.length; face++) {
      balances.traces[face] = startTraces[face] - share * correction[unknowns.ofFaces[face]];
    }
    for (int well = 0; well < startWells.length; well++) {
      hubs.bhp[well] = startWells[well] - share * correction[unknowns.ofWell(well)];
    }
    for (int cell = 0; cell < pressures.length; cell++) {
      move(cell, unknowns.ofNodes[unknowns.graph.node(cell)], share);
    }
  }

  private void move(int cell, int column, double share) {
    double total = CellFluids.sum(start, cell * n, n);
    double growth = -CellFluids.sum(correction, column, n) / total;
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest =
          Math.max(
              largest, Math.abs(correction[column + i] + start[cell * n + i] * growth) / total);
    }
    double taken = Math.min(Math.min(share, reaches[cell]), REACH / largest);
    for (int i = 0, at = cell * n; i < n; i++, at++) {
      concentrations[at] =
          Math.max(LEAST_LEFT * start[at], start[at] - taken * correction[column + i]);
    }
    flashes.pressures[cell] =
        share * Math.max(largest, Math.abs(growth)) > SMALL
            ? pressures[cell] + share * rises[cell]
            : Double.NaN;
  }

  /** Sets the next fluid and its properties. Returns a cell where that fails, or -1. Collective. */
  int flash() {
    flashes.run();
    return flashes.failed();
  }

  private void flash(int cell) {
    if (!Double.isNaN(flashes.pressures[cell])) {
      follow(cell, flashes.pressures[cell]);
      flashes.pressures[cell] = Double.NaN;
    }
    if (reservoir.next.setAtVolume(cell, concentrations, cell * n)) {
      balances.properties.set(cell);
    }
  }

  private void follow(int cell, double pressure) {
    double factor =
        reservoir.next.molarDensityAt(cell, pressure, concentrations, cell * n)
            / CellFluids.sum(concentrations, cell * n, n);
    if (Math.abs(factor - 1)
        < (reservoir.next.isNearlyPure(concentrations, cell * n)
            ? CURVED
            : Double.POSITIVE_INFINITY)) {
      for (int i = 0; i < n; i++) {
        concentrations[cell * n + i] *= factor;
      }
    }
  }
}
