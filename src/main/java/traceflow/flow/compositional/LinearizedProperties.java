package traceflow.flow.compositional;

import java.util.Arrays;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.comm.halo.Halo;
import traceflow.fluid.Flash;
import traceflow.fluid.Mixture;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * The fluid properties that Newton's method needs at each node of the {@link CellGraph}, ghosts
 * included. They are the pressure, the saturation of phase 0, and for each phase its mass density,
 * its molar mobility, and that mobility times each mole fraction. Each value is followed by its n
 * derivatives with respect to the node's overall concentrations.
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

  /** The node of each cell. The work entry for another rank's cell has an extra node at the end. */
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

  /** The index in {@link #values} of a node's property. Its derivatives follow it. */
  public int at(int node, int property) {
    return node * width + property * (n + 1);
  }

  /** The sum of both phases' molar mobilities. */
  public double mobility(int node) {
    return values[at(node, MOBILITY)] + values[at(node, MOBILITY + 1)];
  }

  /**
   * Copies the properties of a {@link CellFluids} entry to a node, and zeroes their derivatives.
   */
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

  /**
   * The values as one row for each cell, so that a rank that flashed the cell can send them back.
   */
  public Rows rows() {
    return new Rows(values, width, cell -> nodes[cell]);
  }

  /**
   * Flashes a cell at the concentrations from {@code at} on, and stores its properties and their
   * derivatives. Returns false if the flash fails.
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

  /**
   * Differentiates a phase's properties with respect to the overall concentration j. Component i
   * has the molar mobility c_i k_r / mu, where c_i is its concentration in the phase.
   */
  private void setDerivative(int node, int cell, int phase, int j) {
    int flashPhase = fluid.isTwoPhase(cell) ? phase : 0;
    double[] concentrationDerivatives = phaseDerivatives[flashPhase];
    double[] c = fluid.flash.concentrations(flashPhase);
    double mobility = fluid.mobility(cell, phase);
    double mobilityDerivative = fluid.mobilityDerivative(cell, phase) * phaseDerivatives[0][n];
    for (int i = 0; i < n; i++) {
      mobilityDerivative -=
          mobility
              / viscosities[flashPhase]
              * viscosityDerivatives[flashPhase][i]
              * concentrationDerivatives[i];
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double derivative = mobility * concentrationDerivatives[i] + c[i] * mobilityDerivative;
      values[at(node, COMPONENTS + phase * n + i) + 1 + j] = derivative;
      sum += derivative;
    }
    values[at(node, MOBILITY + phase) + 1 + j] = sum;
    values[at(node, DENSITY + phase) + 1 + j] = mixture.density(concentrationDerivatives);
  }

  /** Collective. */
  public void updateGhosts() {
    halo.update(values);
  }
}
