package traceflow.flow;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.partition.CellGraph;

/**
 * The fluid properties that Newton's method needs at each node of a {@link CellGraph}, ghosts
 * included, for any fluid model of two phases and n components. Each value is followed by its n
 * derivatives with respect to the node's unknowns. The constants number the properties of phase 0,
 * and those of phase 1 follow each.
 */
public final class LinearizedProperties {
  /** In Pa. */
  public static final int PRESSURE = 0;

  /** In kg/m3. */
  public static final int DENSITY = 2;

  /** k_r / mu, times the conserved amount in a m3 of the phase. */
  public static final int MOBILITY = 4;

  /**
   * The weight of the node in a phase's mean density on a face. It is the saturation if an absent
   * phase has no density of its own, and otherwise 1.
   */
  public static final int PRESENCE = 6;

  /** The parts of the mobility that belong to each component: n for phase 0, then n for phase 1. */
  public static final int COMPONENTS = 8;

  /** Below this saturation a phase hardly moves, so its density matters little. */
  public static final double SCARCE = 0.01;

  public final CellGraph graph;
  public final int n;

  /** Whether a phase is the same fluid in every cell, even where it is alone. */
  public final boolean hasLabels;

  public final boolean hasFractions;

  /** The numbers for one node. */
  public final int width;

  /** It ends with a spare node, as work space for the fluid model. */
  public final double[] values;

  private final Halo halo;

  /**
   * Collective.
   *
   * @param hasFractions whether there is room for {@link #fraction}
   */
  public LinearizedProperties(CellGraph graph, int n, boolean hasLabels, boolean hasFractions) {
    this.graph = graph;
    this.n = n;
    this.hasLabels = hasLabels;
    this.hasFractions = hasFractions;
    width = (COMPONENTS + (hasFractions ? 4 : 2) * n) * (n + 1);
    values = new double[Math.multiplyExact(width, graph.nodeCount() + 1)];
    halo = graph.layout().halo(width);
  }

  /** The index in {@link #values} of a node's property. Its derivatives follow it. */
  public int at(int node, int property) {
    return node * width + property * (n + 1);
  }

  /** The property that is the i-th component's mole fraction in a phase. */
  public int fraction(int phase, int i) {
    return COMPONENTS + (2 + phase) * n + i;
  }

  public double get(int node, int property) {
    return values[at(node, property)];
  }

  /** The sum of both phases' mobilities. */
  public double mobility(int node) {
    return get(node, MOBILITY) + get(node, MOBILITY + 1);
  }

  /**
   * A property's linearized change, for the n changes of the unknowns from {@code changes[first]}
   * on.
   */
  public double change(int node, int property, double[] changes, int first) {
    double sum = 0;
    for (int j = 0, at = at(node, property) + 1; j < n; j++) {
      sum += values[at + j] * changes[first + j];
    }
    return sum;
  }

  /**
   * Writes a phase's density and its derivatives, made continuous in the state. An absent phase of
   * a mixture has the other's density, so a scarce one takes a blend of the two.
   */
  public void continuousDensity(int node, int phase, double[] density) {
    int own = at(node, DENSITY + phase);
    int other = at(node, DENSITY + 1 - phase);
    int presence = at(node, PRESENCE + phase);
    double weight = values[presence] / SCARCE;
    for (int j = 0; j <= n; j++) {
      density[j] =
          weight >= 1
              ? values[own + j]
              : values[other + j]
                  + weight * (values[own + j] - values[other + j])
                  + (j == 0 ? 0 : (values[own] - values[other]) * values[presence + j] / SCARCE);
    }
  }

  public void clear(int node) {
    Arrays.fill(values, node * width, (node + 1) * width, 0);
  }

  /** Collective. */
  public void updateGhosts() {
    halo.update(values);
  }
}
