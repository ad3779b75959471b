package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.PRESSURE;

import traceflow.discretization.LocalDofs;
import traceflow.flow.Connections;
import traceflow.flow.LinearizedProperties;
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
 * t is the face's transmissibility, and rho the phase's density from {@link FacePhases}.
 */
public final class PhaseVelocities {
  /**
   * A velocity, and its derivatives by the unknowns of the cell, by those of its neighbour, and by
   * one phase's traces on the cell's faces.
   */
  public static final class Velocity {
    public double value;
    public final double[] byCell;
    public final double[] byNeighbor;
    final double[] byTrace;

    /**
     * The number of trace derivatives, which is 0 or the cell's number of faces, and their phase.
     */
    int traces;

    int phase;

    public Velocity(int n, int mostFaces) {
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

  public final LinearizedProperties properties;

  private final FacePhases phases;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final BoundaryNodes boundaries;
  private final PhaseTraces traces;
  private final CellGraph graph;
  private final double[] y;
  private final int n;
  private final double[] density;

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
    phases = new FacePhases(properties);
    y = properties.values;
    n = properties.n;
    density = new double[n + 1];
  }

  /**
   * The velocity that carries a phase out of a cell through a face, or that its boundary condition
   * prescribes.
   */
  public void outOf(int cell, int dof, int phase, Velocity v) {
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

  /** Which of a node's stored phases is this phase of its face with another node. */
  public int storedPhase(int node, int other, int phase) {
    return phases.storedPhase(node, other, phase);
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
    double gravityFlux = transmissibilities.gravityFlux(cell, phase, dof);
    properties.continuousDensity(graph.node(cell), phase, density);
    v.value += gravityFlux * density[0];
    SmallMatrices.addScaled(gravityFlux, density, 1, v.byCell, 0, n);
  }

  /** The terms are taken in the face's own order, so that its two cells get the same digits. */
  private void twoPoint(int face, int sign, int phase, Velocity v) {
    int from = graph.nodeOn(face, 1);
    int to = graph.nodeOn(face, -1);
    int first = properties.at(from, PRESSURE + phases.drivingPhase(from, to, phase));
    int second = properties.at(to, PRESSURE + phases.drivingPhase(to, from, phase));
    double t = sign * traces.transmissibility(face);
    double head = traces.headDifference(face);
    double mean = head == 0 ? 0 : phases.density(from, to, phase);
    v.value = t * (y[first] - y[second] + mean * head);
    v.traces = 0;
    double[] byFirst = sign > 0 ? v.byCell : v.byNeighbor;
    double[] bySecond = sign > 0 ? v.byNeighbor : v.byCell;
    for (int j = 0; j < n; j++) {
      byFirst[j] = t * (head * phases.derivatives[0][j] + y[first + 1 + j]);
      bySecond[j] = t * (head * phases.derivatives[1][j] - y[second + 1 + j]);
    }
  }
}
