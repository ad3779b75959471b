package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;
import static traceflow.flow.LinearizedProperties.PRESSURE;

import traceflow.discretization.LocalDofs;
import traceflow.flow.Connections;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;

/**
 * Each phase's flux per unit mobility v through a face, in Pa m3, with its derivatives. Out of a
 * cell it is
 *
 * <pre>
 * v = b (p - T) + rho gravityFlux
 * </pre>
 *
 * with the phase's blended transmissibility matrix b and its pressure traces T. Between two cells
 * whose matrices are diagonal the trace drops out, which leaves the two-point flux
 *
 * <pre>
 * v = t (p_1 - p_2 + rho g . (x_2 - x_1))
 * </pre>
 *
 * t is the face's transmissibility, and rho the phase's mean density.
 */
final class PhaseVelocities {
  /**
   * A velocity, and its derivatives by the unknowns of the cell, by those of its neighbour, and by
   * one phase's traces on the cell's faces.
   */
  static final class Velocity {
    double value;
    final double[] byCell;
    final double[] byNeighbor;
    final double[] byTrace;

    /**
     * The number of trace derivatives, which is 0 or the cell's number of faces, and their phase.
     */
    int traces;

    int phase;

    Velocity(int n, int mostFaces) {
      byCell = new double[n];
      byNeighbor = new double[n];
      byTrace = new double[mostFaces];
    }

    private void set(double constant) {
      value = constant;
      traces = 0;
      for (int j = 0; j < byCell.length; j++) {
        byCell[j] = 0;
        byNeighbor[j] = 0;
      }
    }
  }

  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final LinearizedProperties properties;
  private final BoundaryNodes boundaries;
  private final PhaseTraces traces;
  private final CellGraph graph;
  private final double[] y;
  private final int n;

  PhaseVelocities(
      Connections connections,
      LinearizedProperties properties,
      BoundaryNodes boundaries,
      PhaseTraces traces) {
    this.properties = properties;
    this.boundaries = boundaries;
    this.traces = traces;
    dofs = connections.dofs();
    transmissibilities = connections.transmissibilities();
    graph = properties.graph;
    y = properties.values;
    n = properties.n;
  }

  /**
   * The velocity that carries a phase out of a cell through a face, or that its boundary condition
   * prescribes.
   */
  void outOf(int cell, int dof, int phase, Velocity v) {
    int face = dofs.trace(dof);
    int neighbor = graph.nodeOn(face, -dofs.sign(dof));
    switch (boundaries.kind(neighbor, phase)) {
      case PRESSURE -> {
        if (traces.isTwoPoint(face, phase)) {
          twoPoint(face, dofs.sign(dof), phase, v);
        } else {
          byTraces(cell, dof, phase, v);
        }
      }
      case FLUX -> {
        int at = boundaries.velocityAt(neighbor, phase);
        v.set(boundaries.entries[at]);
        System.arraycopy(boundaries.entries, at + 1, v.byCell, 0, n);
      }
      case FREE_OUTFLOW -> {
        outOf(cell, dof, 1 - phase, v);
        addTerm(cell, DENSITY + phase, transmissibilities.gravityFlux(dof), v);
        addTerm(cell, DENSITY + 1 - phase, -transmissibilities.gravityFlux(dof), v);
      }
      case DRAINAGE -> {
        v.set(0);
        addTerm(cell, DENSITY + phase, Math.max(0, transmissibilities.gravityFlux(dof)), v);
      }
    }
  }

  private void addTerm(int cell, int property, double factor, Velocity v) {
    int at = properties.at(graph.node(cell), property);
    v.value += factor * y[at];
    SmallMatrices.addScaled(factor, y, at + 1, v.byCell, 0, n);
  }

  /** The velocity out of a cell by its own matrix and traces. */
  void byTraces(int cell, int dof, int phase, Velocity v) {
    int first = dofs.first(cell);
    int pressure = properties.at(graph.node(cell), PRESSURE + phase);
    v.set(0);
    v.traces = dofs.faceCount(cell);
    v.phase = phase;
    double sum = 0;
    for (int f = 0; f < v.traces; f++) {
      double b = transmissibilities.entry(cell, phase, dof - first, f);
      v.value += b * (y[pressure] - traces.get(dofs.trace(first + f), phase));
      v.byTrace[f] = -b;
      sum += b;
    }
    SmallMatrices.addScaled(sum, y, pressure + 1, v.byCell, 0, n);
    addTerm(cell, DENSITY + phase, transmissibilities.gravityFlux(cell, phase, dof), v);
  }

  /** The terms are taken in the face's own order, so that its two cells get the same digits. */
  private void twoPoint(int face, int sign, int phase, Velocity v) {
    int first = graph.nodeOn(face, 1);
    int second = graph.nodeOn(face, -1);
    int firstPhase = storedPhase(first, second, phase);
    int secondPhase = storedPhase(second, first, phase);
    double t = sign * traces.transmissibility(face);
    double head = traces.headDifference(face);
    double firstWeight = properties.get(first, PRESENCE + firstPhase);
    double secondWeight = properties.get(second, PRESENCE + secondPhase);
    double perWeight = firstWeight + secondWeight > 0 ? 1 / (firstWeight + secondWeight) : 0;
    double density =
        perWeight
            * (firstWeight * properties.get(first, DENSITY + firstPhase)
                + secondWeight * properties.get(second, DENSITY + secondPhase));
    v.value =
        t
            * (properties.get(first, PRESSURE + phase)
                - properties.get(second, PRESSURE + phase)
                + density * head);
    v.traces = 0;
    differentiate(
        first, firstPhase, t, t * head * perWeight, density, sign > 0 ? v.byCell : v.byNeighbor);
    differentiate(
        second, secondPhase, -t, t * head * perWeight, density, sign > 0 ? v.byNeighbor : v.byCell);
  }

  private void differentiate(
      int node,
      int phase,
      double byPressure,
      double byWeightedDensity,
      double meanDensity,
      double[] derivatives) {
    int p = properties.at(node, PRESSURE + phase);
    int rho = properties.at(node, DENSITY + phase);
    int weight = properties.at(node, PRESENCE + phase);
    for (int j = 1; j <= n; j++) {
      derivatives[j - 1] =
          byPressure * y[p + j]
              + byWeightedDensity
                  * (y[weight] * y[rho + j] + (y[rho] - meanDensity) * y[weight + j]);
    }
  }

  /**
   * Which of a node's stored phases is this phase of its face with another node; see {@link
   * Upwinding#isDenserPhase}.
   */
  int storedPhase(int node, int other, int phase) {
    if (isTwoPhase(node) || !isTwoPhase(other)) {
      return phase;
    }
    boolean isDenser =
        Upwinding.isDenserPhase(
            properties.get(node, DENSITY),
            properties.get(other, DENSITY),
            properties.get(other, DENSITY + 1));
    return isDenser == (properties.get(node, PRESENCE) > 0) ? phase : 1 - phase;
  }

  private boolean isTwoPhase(int node) {
    return properties.get(node, PRESENCE) > 0 && properties.get(node, PRESENCE + 1) > 0;
  }
}
