package traceflow.scheme.implicit;

import traceflow.comm.halo.Halo;
import traceflow.flow.BoundaryConditions;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;

/**
 * The boundary conditions by exterior node of the cell graph, ghosts included: a face and its cell
 * may have different owners.
 */
final class BoundaryNodes {
  private static final TwoPhaseModel.Boundary.Kind[] KINDS = TwoPhaseModel.Boundary.Kind.values();

  /**
   * Offsets within a node: for each phase 1 + its kind's ordinal; each component's prescribed
   * outflow; and each phase's prescribed velocity with its derivatives.
   */
  private static final int OUTFLOWS = 2;

  private final BoundaryConditions boundaries;
  private final FluidIterate fluid;
  private final int firstNode;
  private final int n;
  private final int width;
  private final Halo halo;
  private final boolean exist;

  /** Empty if no rank has a boundary condition. */
  final double[] entries;

  /** Collective. */
  BoundaryNodes(BoundaryConditions boundaries, FluidIterate fluid) {
    this.boundaries = boundaries;
    this.fluid = fluid;
    CellGraph graph = fluid.properties().graph;
    firstNode = graph.ownedCellCount();
    n = fluid.properties().n;
    width = OUTFLOWS + n + 2 * (n + 1);
    halo = graph.layout().halo(width);
    exist = graph.layout().comm().any(boundaries.faces.length > 0);
    entries = new double[exist ? width * graph.nodeCount() : 0];
  }

  /** Collective. */
  void update() {
    for (int k = 0, at = width * firstNode; k < boundaries.faces.length; k++, at += width) {
      for (int phase = 0; phase < 2; phase++) {
        entries[at + phase] = 1 + fluid.boundaryKind(k, phase).ordinal();
        fluid.prescribedVelocity(k, phase, entries, velocityAt(firstNode + k, phase));
      }
      for (int i = 0; i < n; i++) {
        entries[at + OUTFLOWS + i] = fluid.prescribedOutflow(k, i);
      }
    }
    if (exist) {
      halo.update(entries);
    }
  }

  boolean isExterior(int node) {
    return exist && entries[width * node] != 0;
  }

  /** A cell gives its neighbour a pressure, as a Dirichlet condition does. */
  TwoPhaseModel.Boundary.Kind kind(int node, int phase) {
    return isExterior(node)
        ? KINDS[(int) entries[width * node + phase] - 1]
        : TwoPhaseModel.Boundary.Kind.PRESSURE;
  }

  /** The index in {@link #entries} of a phase's prescribed velocity. Its derivatives follow it. */
  int velocityAt(int node, int phase) {
    return width * node + OUTFLOWS + n + phase * (n + 1);
  }

  double outflow(int node, int i) {
    return entries[width * node + OUTFLOWS + i];
  }
}
