package traceflow.flow.compositional;

import java.util.Arrays;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.comm.halo.Halo;
import traceflow.fluid.Flash;
import traceflow.fluid.Mixture;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * What Newton's method needs of each node's fluid, each followed by its derivatives by the node's
 * concentrations: the pressure, the saturation, and for each phase its density, its molar mobility,
 * and that of each component. Ghosts have them too.
 */
public final class LinearizedProperties {
  public static final int PRESSURE = 0;
  public static final int DENSITY = 1;
  public static final int MOBILITY = 3;
  public static final int SATURATION = 5;
  public static final int COMPONENTS = 6;

  public final double[] values;

  private final CellFluids fluid;
  private final Mixture mixture;
  private final int n;
  private final int width;
  private final Halo halo;

  /** By cell; the guest has a node after all others. */
  private final int[] nodes;

  private final double[][] phaseDerivatives;
  private final double[][] viscosityDerivatives;
  private final double[] viscosities = new double[2];

  /** Collective. */
  public LinearizedProperties(
      Subdomain domain, Mixture mixture, CellFluids fluid, CellGraph graph) {
    this.fluid = fluid;
    this.mixture = mixture;
    n = fluid.n;
    width = (COMPONENTS + 2 * n) * (n + 1);
    values = new double[Math.multiplyExact(width, graph.nodeCount() + 1)];
    int cells = domain.cellCount();
    nodes = new int[cells + 1];
    Arrays.setAll(nodes, cell -> cell < cells ? graph.node(cell) : graph.nodeCount());
    halo = graph.layout().halo(width);
    phaseDerivatives = new double[2][n + 1];
    viscosityDerivatives = new double[2][n];
  }

  /** Where a property of a node stands; its derivatives follow. */
  public int at(int node, int property) {
    return node * width + property * (n + 1);
  }

  /** The sum of both phases' molar mobilities. */
  public double mobility(int node) {
    return values[at(node, MOBILITY)] + values[at(node, MOBILITY + 1)];
  }

  /** Takes an entry, with derivatives of 0. */
  public void setValues(int node, int entry) {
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
  public Rows rows() {
    return new Rows(values, width, cell -> nodes[cell]);
  }

  /**
   * Flashes a cell at the concentrations from {@code at} on, and takes its properties and their
   * derivatives. False if the flash fails.
   */
  public boolean flash(int cell, double[] concentrations, int at) {
    if (!fluid.setAtVolume(cell, concentrations, at)) {
      return false;
    }
    int node = nodes[cell];
    setValues(node, cell);
    Flash flash = fluid.flash;
    for (int phase = 0; phase < flash.phaseCount(); phase++) {
      mixture.viscosityDerivatives(flash.concentrations(phase), viscosityDerivatives[phase]);
      viscosities[phase] = flash.viscosity(phase);
    }
    for (int j = 0; j < n; j++) {
      flash.phaseDerivatives(j, phaseDerivatives);
      values[at(node, PRESSURE) + 1 + j] = fluid.pressureDerivative(cell, j);
      values[at(node, SATURATION) + 1 + j] = phaseDerivatives[0][n];
      for (int phase = 0; phase < 2; phase++) {
        setDerivative(node, cell, phase, j);
      }
    }
    return true;
  }

  private void setDerivative(int node, int cell, int phase, int j) {
    int own = fluid.isTwoPhase(cell) ? phase : 0;
    double[] change = phaseDerivatives[own];
    double[] c = fluid.flash.concentrations(own);
    double mobility = fluid.mobility(cell, phase);
    double mobilityChange = fluid.mobilityDerivative(cell, phase) * phaseDerivatives[0][n];
    for (int i = 0; i < n; i++) {
      mobilityChange -= mobility / viscosities[own] * viscosityDerivatives[own][i] * change[i];
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double derivative = mobility * change[i] + c[i] * mobilityChange;
      values[at(node, COMPONENTS + phase * n + i) + 1 + j] = derivative;
      sum += derivative;
    }
    values[at(node, MOBILITY + phase) + 1 + j] = sum;
    values[at(node, DENSITY + phase) + 1 + j] = mixture.density(change);
  }

  /** Collective. */
  public void updateGhosts() {
    halo.update(values);
  }
}
