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
   * Offsets within a node: for each phase 1 + its kind's ordinal, then its prescribed velocity, and
   * then each component's prescribed outflow.
   */
  private static final int VELOCITIES = 2;

  private static final int OUTFLOWS = 4;

  private final BoundaryConditions boundaries;
  private final FluidIterate fluid;
  private final int firstNode;
  private final int width;
  private final Halo halo;

  /** Empty if no rank has a boundary condition. */
  private final double[] entries;

  /** Collective. */
  BoundaryNodes(BoundaryConditions boundaries, FluidIterate fluid) {
    this.boundaries = boundaries;
    this.fluid = fluid;
    CellGraph graph = fluid.properties().graph;
    firstNode = graph.ownedCellCount();
    width = OUTFLOWS + fluid.properties().n;
    halo = graph.layout().halo(width);
    entries =
        new double
            [graph.layout().comm().any(boundaries.faces.length > 0)
                ? width * graph.nodeCount()
                : 0];
  }

  /** Collective. */
  void update() {
    for (int k = 0, at = width * firstNode; k < boundaries.faces.length; k++, at += width) {
      for (int phase = 0; phase < 2; phase++) {
        entries[at + phase] = 1 + fluid.boundaryKind(k, phase).ordinal();
        entries[at + VELOCITIES + phase] = fluid.prescribedVelocity(k, phase);
      }
      for (int i = 0; i < width - OUTFLOWS; i++) {
        entries[at + OUTFLOWS + i] = fluid.prescribedOutflow(k, i);
      }
    }
    if (entries.length > 0) {
      halo.update(entries);
    }
  }

  boolean isExterior(int node) {
    return entries.length > 0 && entries[width * node] != 0;
  }

  /** A cell gives its neighbour a pressure, as a Dirichlet condition does. */
  TwoPhaseModel.Boundary.Kind kind(int node, int phase) {
    return isExterior(node)
        ? KINDS[(int) entries[width * node + phase] - 1]
        : TwoPhaseModel.Boundary.Kind.PRESSURE;
  }

  double velocity(int node, int phase) {
    return entries[width * node + VELOCITIES + phase];
  }

  double outflow(int node, int i) {
    return entries[width * node + OUTFLOWS + i];
  }
}
