package traceflow.flow.compositional;

import static traceflow.flow.LinearizedProperties.COMPONENTS;
import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.MOBILITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;
import static traceflow.flow.LinearizedProperties.PRESSURE;

import java.util.Arrays;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.flow.LinearizedProperties;
import traceflow.fluid.FluidModel;
import traceflow.partition.Subdomain;

/**
 * Flashes cells, and stores their {@link LinearizedProperties}. The unknowns are the overall
 * concentrations.
 */
public final class MixtureDerivatives {
  private final LinearizedProperties properties;
  private final double[] values;
  private final CellFluids fluid;
  private final FluidModel model;
  private final int n;

  /** The node of each cell. The work entry for another rank's cell has the spare node. */
  private final int[] nodes;

  /** From {@link traceflow.fluid.Flash#phaseDerivatives}. */
  private final double[][][] phaseDerivatives;

  private final double[] viscosities = new double[2];

  public MixtureDerivatives(
      Subdomain domain, FluidModel model, CellFluids fluid, LinearizedProperties properties) {
    this.fluid = fluid;
    this.model = model;
    this.properties = properties;
    values = properties.values;
    n = fluid.n;
    int cells = domain.cellCount();
    nodes = new int[cells + 1];
    Arrays.setAll(
        nodes, cell -> cell < cells ? properties.graph.node(cell) : properties.graph.nodeCount());
    phaseDerivatives = new double[n][2][n + 2];
  }

  private int at(int node, int property) {
    return properties.at(node, property);
  }

  /**
   * Copies the properties of a {@link CellFluids} entry to a node, and zeroes their derivatives.
   */
  public void setValues(int node, int entry) {
    properties.clear(node);
    for (int phase = 0; phase < 2; phase++) {
      values[at(node, PRESSURE + phase)] =
          fluid.pressure(entry) - (phase == 0 ? fluid.capillaryPressure(entry) : 0);
      values[at(node, PRESENCE + phase)] = fluid.saturation(entry, phase);
      values[at(node, DENSITY + phase)] = fluid.density(entry, phase);
      values[at(node, MOBILITY + phase)] = fluid.molarMobility(entry, phase);
      for (int i = 0; i < n; i++) {
        values[at(node, COMPONENTS + phase * n + i)] =
            fluid.molarMobility(entry, phase) * fluid.fraction(entry, phase, i);
        if (properties.hasFractions) {
          values[at(node, properties.fraction(phase, i))] = fluid.fraction(entry, phase, i);
        }
      }
    }
  }

  /** The same for the fluid outside each boundary face that has a pressure. */
  public void setOutside(MixtureBoundaries boundaries) {
    for (int k = 0; k < boundaries.faces.length; k++) {
      if (boundaries.hasPressure(k)) {
        setValues(properties.graph.ownedCellCount() + k, boundaries.outside(k));
      }
    }
  }

  /**
   * The values as one row for each cell, so that a rank that flashed the cell can send them back.
   */
  public Rows rows() {
    return new Rows(values, properties.width, cell -> nodes[cell]);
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
    fluid.flash.phaseDerivatives(phaseDerivatives);
    for (int phase = 0; phase < fluid.flash.phaseCount(); phase++) {
      viscosities[phase] = fluid.flash.viscosity(phase);
    }
    double capillaryDerivative = fluid.capillaryDerivative(cell);
    for (int j = 0; j < n; j++) {
      double bySaturation = phaseDerivatives[j][0][n];
      for (int phase = 0; phase < 2; phase++) {
        values[at(node, PRESSURE + phase) + 1 + j] =
            fluid.pressureDerivative(cell, j)
                - (phase == 0 ? capillaryDerivative * bySaturation : 0);
        values[at(node, PRESENCE + phase) + 1 + j] = (1 - 2 * phase) * bySaturation;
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
    double[] derivatives = phaseDerivatives[j][flashPhase];
    double[] c = fluid.flash.concentrations(flashPhase);
    double mobility = fluid.mobility(cell, phase);
    double mobilityDerivative =
        fluid.mobilityDerivative(cell, phase) * phaseDerivatives[j][0][n]
            - mobility * derivatives[n + 1] / viscosities[flashPhase];
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double derivative = mobility * derivatives[i] + c[i] * mobilityDerivative;
      values[at(node, COMPONENTS + phase * n + i) + 1 + j] = derivative;
      sum += derivative;
    }
    values[at(node, MOBILITY + phase) + 1 + j] = sum;
    values[at(node, DENSITY + phase) + 1 + j] = model.density(derivatives);
    if (properties.hasFractions) {
      double total = CellFluids.sum(derivatives, 0, n);
      for (int i = 0; i < n; i++) {
        values[at(node, properties.fraction(phase, i)) + 1 + j] =
            (derivatives[i] - fluid.flashFraction(cell, phase, i) * total)
                / fluid.molarDensity(cell, phase);
      }
    }
  }
}
