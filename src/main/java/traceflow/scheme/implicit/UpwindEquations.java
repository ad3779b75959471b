package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.COMPONENTS;
import static traceflow.flow.LinearizedProperties.MOBILITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;

import java.util.Arrays;
import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.flow.Connections;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.FluxBlend;
import traceflow.flow.flux.Upwinding;
import traceflow.flow.rock.Transmissibilities;
import traceflow.linalg.SmallMatrices;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * Fluxes by phase-potential upwinding on each face. A phase carries m_i v of the i-th component,
 * with v from {@link PhaseVelocities} and the mobility m_i of the side that it comes from. A face
 * has a row for each phase, which states that the v of its two cells cancel. The mobility is not in
 * that row, so it stays regular where a phase is absent.
 */
final class UpwindEquations implements FaceEquations {
  /**
   * The least mobility in the scale of a face's row, as a fraction of the total. The velocity of an
   * immobile phase moves nothing, but its direction must still be found.
   */
  private static final double LEAST_MOBILITY = 1e-9;

  final PhaseVelocities velocities;

  private final Subdomain domain;
  private final LocalDofs dofs;
  private final Transmissibilities transmissibilities;
  private final LinearizedProperties properties;
  private final BoundaryNodes boundaries;
  private final CellGraph graph;
  private final Jacobian jacobian;
  private final DofMap map;
  private final FluxBlend blend;
  private final PhaseTraces traces;
  private final PhaseVelocities.Velocity v;
  private final PhaseVelocities.Velocity own;
  private final int n;
  private final Halo halo;

  /**
   * By face and phase, where there are traces: the sum of its cells' v from the first side to the
   * second. Both cells take their upwind side from its sign.
   */
  private final double[] directions;

  /** Collective. */
  UpwindEquations(
      Connections connections,
      FluidIterate fluid,
      BoundaryNodes boundaries,
      Jacobian jacobian,
      FluxBlend blend) {
    this.boundaries = boundaries;
    this.jacobian = jacobian;
    this.blend = blend;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    properties = fluid.properties();
    graph = properties.graph;
    map = jacobian.map;
    n = properties.n;
    traces = new PhaseTraces(connections, properties, boundaries, jacobian);
    velocities = new PhaseVelocities(connections, properties, boundaries, traces);
    v = new PhaseVelocities.Velocity(n, dofs.most());
    own = new PhaseVelocities.Velocity(n, dofs.most());
    halo = domain.faces().halo(2);
    directions = new double[jacobian.m * domain.faceCount()];
  }

  @Override
  public StepState state() {
    return jacobian.m == 0 ? new StateGroup() : traces.offsets;
  }

  @Override
  public void begin() {
    blend.update();
    traces.begin();
  }

  @Override
  public void prepare() {
    if (jacobian.m == 0) {
      return;
    }
    traces.update();
    Arrays.fill(directions, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        for (int phase = 0; phase < 2 && dofs.trace(dof) < domain.ownedFaceCount(); phase++) {
          addToFace(cell, dof, phase);
        }
      }
    }
    halo.update(directions);
  }

  /** On the boundary, the row states that the trace or the velocity is the prescribed one. */
  private void addToFace(int cell, int dof, int phase) {
    int face = dofs.trace(dof);
    int row = map.ofTrace(face) + phase;
    int neighbor = graph.nodeOn(face, -dofs.sign(dof));
    velocities.byTraces(cell, dof, phase, own);
    if (!boundaries.isExterior(neighbor)) {
      addToFace(dof, phase, 1, own);
      directions[2 * face + phase] += dofs.sign(dof) * own.value;
    } else if (boundaries.kind(neighbor, phase) == TwoPhaseModel.Boundary.Kind.PRESSURE) {
      double t = transmissibilities.twoPoint(dof);
      jacobian.residual[row] =
          t
              * (properties.get(neighbor, LinearizedProperties.PRESSURE + phase)
                  - traces.get(face, phase));
      jacobian.matrix.values()[jacobian.matrix.offset(row, row)] = -t;
    } else {
      velocities.outOf(cell, dof, phase, v);
      addToFace(dof, phase, 1, own);
      addToFace(dof, phase, -1, v);
    }
  }

  private void addToFace(int dof, int phase, double sign, PhaseVelocities.Velocity term) {
    double[] a = jacobian.matrix.values();
    jacobian.residual[map.ofTrace(dofs.trace(dof)) + phase] += sign * term.value;
    SmallMatrices.addScaled(sign, term.byCell, 0, a, jacobian.faceByCell.row(dof, phase), n);
    for (int f = 0; f < term.traces; f++) {
      a[jacobian.faceByTrace.row(jacobian.pair(dof, f), phase) + term.phase] +=
          sign * term.byTrace[f];
    }
  }

  @Override
  public void addCell(int cell, double[] flux) {
    boolean hasRows = domain.owns(cell);
    for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
      int face = dofs.trace(dof);
      boolean setsFlux = face < domain.ownedFaceCount() && dofs.sign(dof) > 0;
      int neighbor = graph.nodeOn(face, -dofs.sign(dof));
      for (int i = 0; i < n; i++) {
        double prescribed = boundaries.isExterior(neighbor) ? boundaries.outflow(neighbor, i) : 0;
        if (setsFlux) {
          flux[n * face + i] = prescribed;
        }
        if (hasRows) {
          jacobian.residual[map.ofNode(graph.node(cell)) + i] += prescribed;
        }
      }
      for (int phase = 0; phase < 2 && (hasRows || setsFlux); phase++) {
        if (boundaries.kind(neighbor, phase) != TwoPhaseModel.Boundary.Kind.FLUX
            && !(isAbsent(graph.node(cell), phase) && isAbsent(neighbor, phase))) {
          velocities.outOf(cell, dof, phase, v);
          int upstream = upstream(dof, phase);
          int mobilities = mobilities(dof, upstream, phase);
          for (int i = 0; i < n && setsFlux; i++) {
            flux[n * face + i] += properties.get(upstream, mobilities + i) * v.value;
          }
          for (int i = 0; i < n && hasRows; i++) {
            addToCell(cell, dof, i, upstream, properties.at(upstream, mobilities + i));
          }
        }
      }
    }
  }

  /** Such a phase has neither a mobility nor its derivatives. */
  private boolean isAbsent(int node, int phase) {
    return properties.hasLabels && properties.get(node, PRESENCE + phase) == 0;
  }

  /** Sets the owned faces' fluxes by phase, out of the first cell, in mol/s or m3/s. */
  void phaseFluxes(double[] fluxes) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      for (int phase = 0; phase < 2 && !dofs.isNoFlow(face); phase++) {
        int cell = domain.firstCell(face);
        int dof = dofs.dofOf(cell, face);
        velocities.outOf(cell, dof, phase, v);
        boolean isPrescribed =
            boundaries.kind(graph.nodeOn(face, -1), phase) == TwoPhaseModel.Boundary.Kind.FLUX;
        int upstream = isPrescribed ? graph.node(cell) : upstream(dof, phase);
        int stored = isPrescribed ? phase : storedPhase(face, upstream, phase);
        fluxes[2 * face + phase] = v.value * properties.get(upstream, MOBILITY + stored);
      }
    }
  }

  /** The node that a phase comes from, once {@link #v} is its velocity out of the cell. */
  private int upstream(int dof, int phase) {
    int face = dofs.trace(dof);
    int second = graph.nodeOn(face, -1);
    double direction =
        traces.isTwoPoint(face, phase) || boundaries.isExterior(second)
            ? dofs.sign(dof) * v.value
            : directions[2 * face + phase];
    return Upwinding.upstream(direction, graph.nodeOn(face, 1), second);
  }

  /** The property that is the first component's mobility in a phase that leaves a node. */
  private int mobilities(int dof, int upstream, int phase) {
    return COMPONENTS + n * storedPhase(dofs.trace(dof), upstream, phase);
  }

  private int storedPhase(int face, int node, int phase) {
    int other = graph.nodeOn(face, 1) + graph.nodeOn(face, -1) - node;
    return velocities.storedPhase(node, other, phase);
  }

  /** Adds m v to a cell's i-th balance. The mobility m is at {@code at} in the properties. */
  private void addToCell(int cell, int dof, int i, int upstream, int at) {
    double[] y = properties.values;
    double[] a = jacobian.matrix.values();
    int node = graph.node(cell);
    double m = y[at];
    jacobian.residual[map.ofNode(node) + i] += m * v.value;
    int first = jacobian.cellByCell.row(cell, i);
    double ownFactor = upstream == node ? v.value : 0;
    for (int j = 0; j < n; j++) {
      a[first + j] += m * v.byCell[j] + ownFactor * y[at + 1 + j];
    }
    if (jacobian.cellByNeighbor.isStored(dof)) {
      first = jacobian.cellByNeighbor.row(dof, i);
      for (int j = 0; j < n; j++) {
        a[first + j] += m * v.byNeighbor[j] + (v.value - ownFactor) * y[at + 1 + j];
      }
    }
    for (int f = 0; f < v.traces && m != 0; f++) {
      a[jacobian.cellByTrace.row(dofs.first(cell) + f, i) + v.phase] += m * v.byTrace[f];
    }
  }

  /**
   * Adds to the owned faces' fluxes their linearized change over Newton's step, which is minus the
   * correction.
   */
  void correctFluxes(double[] correction, double[] flux) {
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      for (int phase = 0; phase < 2 && !dofs.isNoFlow(face); phase++) {
        if (boundaries.kind(graph.nodeOn(face, -1), phase) != TwoPhaseModel.Boundary.Kind.FLUX) {
          correctFlux(face, phase, correction, flux);
        }
      }
    }
  }

  private void correctFlux(int face, int phase, double[] correction, double[] flux) {
    int cell = domain.firstCell(face);
    int dof = dofs.dofOf(cell, face);
    velocities.outOf(cell, dof, phase, v);
    int neighborColumn = map.ofNode(graph.nodeOn(face, -1));
    double change = 0;
    for (int j = 0; j < n; j++) {
      change +=
          v.byCell[j] * correction[map.ofNode(graph.node(cell)) + j]
              + (neighborColumn == DofMap.ABSENT
                  ? 0
                  : v.byNeighbor[j] * correction[neighborColumn + j]);
    }
    for (int f = 0; f < v.traces; f++) {
      change += v.byTrace[f] * correction[map.ofTrace(dofs.trace(dofs.first(cell) + f)) + v.phase];
    }
    int upstream = upstream(dof, phase);
    int column = map.ofNode(upstream);
    for (int i = 0, property = mobilities(dof, upstream, phase); i < n; i++, property++) {
      double m = properties.get(upstream, property);
      // A negative mobility would draw a phase through a capillary barrier.
      double fall =
          column == DofMap.ABSENT
              ? 0
              : Math.min(m, properties.change(upstream, property, correction, column));
      flux[n * face + i] -= m * change + fall * v.value;
    }
  }

  /** A two-point flux does not depend on its trace, whose row then has the lesser mobility. */
  @Override
  public double fluxPerResidual(int face, int phase) {
    if (dofs.isNoFlow(face)) {
      return 1;
    }
    int node = graph.nodeOn(face, 1);
    double first = properties.get(node, MOBILITY + phase);
    double second = properties.get(graph.node(domain.lastCell(face)), MOBILITY + phase);
    return (traces.isTwoPoint(face, phase) ? Math.min(first, second) : Math.max(first, second))
        + LEAST_MOBILITY * properties.mobility(node);
  }

  @Override
  public double trace(int face, int phase) {
    return traces.get(face, phase);
  }

  @Override
  public void takeCorrection(double[] correction) {
    traces.takeCorrection(correction);
  }

  @Override
  public void move(double length) {
    traces.move(length);
  }
}
