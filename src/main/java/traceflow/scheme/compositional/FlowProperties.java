package traceflow.scheme.compositional;

import java.util.Arrays;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.comm.halo.Halo;
import traceflow.fluid.Flash;
import traceflow.fluid.Mixture;
import traceflow.partition.CellGraph;

/**
 * What Newton's method needs of each node's fluid, each followed by its slopes by the node's
 * concentrations: the pressure, the saturation, and for each phase its density, its molar mobility,
 * and that of each component. Ghosts have them too.
 */
final class FlowProperties {
  static final int PRESSURE = 0;
  static final int DENSITY = 1;
  static final int MOBILITY = 3;
  static final int SATURATION = 5;
  static final int COMPONENTS = 6;

  final double[] values;

  private final CellFluids fluid;
  private final Mixture mixture;
  private final int n;
  private final int width;
  private final Halo halo;

  /** By cell; the guest has a node after all others. */
  private final int[] nodes;

  private final double[][] phaseSlopes;
  private final double[][] viscositySlopes;
  private final double[] viscosities = new double[2];

  /** Collective. */
  FlowProperties(Reservoir reservoir, CellGraph graph) {
    fluid = reservoir.next;
    mixture = reservoir.model.mixture();
    n = reservoir.n;
    width = (COMPONENTS + 2 * n) * (n + 1);
    values = new double[Math.multiplyExact(width, graph.nodeCount() + 1)];
    int cells = reservoir.domain.cellCount();
    nodes = new int[cells + 1];
    Arrays.setAll(nodes, cell -> cell < cells ? graph.node(cell) : graph.nodeCount());
    halo = graph.layout().halo(width);
    phaseSlopes = new double[2][n + 1];
    viscositySlopes = new double[2][n];
  }

  /** Where a property of a node stands; its slopes follow. */
  int at(int node, int property) {
    return node * width + property * (n + 1);
  }

  /** Takes an entry, with slopes of 0. */
  void setValues(int node, int entry) {
    Arrays.fill(values, node * width, (node + 1) * width, 0);
    values[at(node, PRESSURE)] = fluid.pressure(entry);
    values[at(node, SATURATION)] = fluid.saturation(entry, 0);
    for (int phase = 0; phase < 2; phase++) {
      values[at(node, DENSITY + phase)] = fluid.density(entry, phase);
      values[at(node, MOBILITY + phase)] = fluid.molarMobility(entry, phase);
      for (int i = 0; i < n; i++) {
        values[at(node, COMPONENTS + phase * n + i)] =
            fluid.molarMobility(entry, phase) * fluid.fraction(entry, phase, i);
      }
    }
  }

  /** By cell. */
  Rows rows() {
    return new Rows(values, width, cell -> nodes[cell]);
  }

  /** Takes the cell that was flashed last, with its slopes. */
  void set(int cell) {
    int node = nodes[cell];
    setValues(node, cell);
    Flash flash = fluid.flash;
    for (int phase = 0; phase < flash.phaseCount(); phase++) {
      mixture.viscosityDerivatives(flash.concentrations(phase), viscositySlopes[phase]);
      viscosities[phase] = flash.viscosity(phase);
    }
    for (int j = 0; j < n; j++) {
      flash.phaseDerivatives(j, phaseSlopes);
      values[at(node, PRESSURE) + 1 + j] = fluid.pressureDerivative(cell, j);
      values[at(node, SATURATION) + 1 + j] = phaseSlopes[0][n];
      for (int phase = 0; phase < 2; phase++) {
        setSlope(node, cell, phase, j);
      }
    }
  }

  private void setSlope(int node, int cell, int phase, int j) {
    int own = fluid.isTwoPhase(cell) ? phase : 0;
    double[] change = phaseSlopes[own];
    double[] c = fluid.flash.concentrations(own);
    double mobility = fluid.mobility(cell, phase);
    double mobilityChange = fluid.mobilityDerivative(cell, phase) * phaseSlopes[0][n];
    for (int i = 0; i < n; i++) {
      mobilityChange -= mobility / viscosities[own] * viscositySlopes[own][i] * change[i];
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double slope = mobility * change[i] + c[i] * mobilityChange;
      values[at(node, COMPONENTS + phase * n + i) + 1 + j] = slope;
      sum += slope;
    }
    values[at(node, MOBILITY + phase) + 1 + j] = sum;
    values[at(node, DENSITY + phase) + 1 + j] = mixture.density(change);
  }

  /** Collective. */
  void share() {
    halo.update(values);
  }
}
