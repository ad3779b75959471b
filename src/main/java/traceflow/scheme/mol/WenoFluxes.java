package traceflow.scheme.mol;

import static traceflow.flow.LinearizedProperties.COMPONENTS;

import traceflow.discretization.LocalDofs;
import traceflow.flow.Inventory;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.Upwinding;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.scheme.implicit.Jacobian;
import traceflow.scheme.implicit.PhaseVelocities;

/**
 * Replaces the upstream cell's mobility of each component in each phase by its {@link Weno} value
 * on the face. The cells' sizes are their pore volumes, so rings need no formulas of their own. A
 * face whose stencil would cross the boundary keeps the upstream value.
 */
final class WenoFluxes {
  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Jacobian jacobian;
  private final CellGraph graph;
  private final PhaseVelocities velocities;
  private final LinearizedProperties properties;
  private final PhaseVelocities.Velocity v;
  private final Weno weno;
  private final int n;

  /** By node, in m3. It is 0 outside the boundary. */
  private final double[] poreVolumes;

  /** These four describe the stencil. The second is the first component's mobility at each node. */
  private final int[] nodes = new int[3];

  private final int[] mobilities = new int[3];
  private final double[] sizes = new double[3];
  private final double[] means = new double[3];

  /** Collective. */
  WenoFluxes(LocalDofs dofs, Inventory inventory, Jacobian jacobian, PhaseVelocities velocities) {
    this.dofs = dofs;
    this.jacobian = jacobian;
    this.velocities = velocities;
    domain = dofs.domain();
    properties = velocities.properties;
    graph = properties.graph;
    n = inventory.n;
    v = new PhaseVelocities.Velocity(n, dofs.most());
    weno = new Weno(domain.mesh().globalCellCount());
    poreVolumes = new double[graph.nodeCount()];
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      poreVolumes[node] = inventory.volumes[graph.cell(node)];
    }
    graph.layout().halo(1).update(poreVolumes);
  }

  /** Adds the difference from upwinding to the cells' rows and to the owned faces' fluxes. */
  void add(double[] flux) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        for (int phase = 0; phase < 2 && !dofs.isNoFlow(dofs.trace(dof)); phase++) {
          velocities.outOf(cell, dof, phase, v);
          if (findStencil(dof, phase)) {
            add(cell, dof, flux);
          }
        }
      }
    }
  }

  private boolean findStencil(int dof, int phase) {
    int face = dofs.trace(dof);
    int side = Upwinding.upstream(dofs.sign(dof) * v.value, 1, -1);
    nodes[0] = graph.nodeBeyond(face, side);
    nodes[1] = graph.nodeOn(face, side);
    nodes[2] = graph.nodeOn(face, -side);
    for (int k = 0; k < 3; k++) {
      if (nodes[k] == CellGraph.NONE || poreVolumes[nodes[k]] == 0) {
        return false;
      }
      sizes[k] = poreVolumes[nodes[k]];
    }
    // A lone phase's label may differ from cell to cell.
    int upstream = velocities.storedPhase(nodes[1], nodes[2], phase);
    int onLastFace = velocities.storedPhase(nodes[1], nodes[0], upstream);
    mobilities[0] = COMPONENTS + n * velocities.storedPhase(nodes[0], nodes[1], onLastFace);
    mobilities[1] = COMPONENTS + n * upstream;
    mobilities[2] = COMPONENTS + n * velocities.storedPhase(nodes[2], nodes[1], phase);
    return true;
  }

  private void add(int cell, int dof, double[] flux) {
    int face = dofs.trace(dof);
    int node = graph.node(cell);
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < 3; k++) {
        means[k] = properties.get(nodes[k], mobilities[k] + i);
      }
      double excess = weno.onFace(means, sizes) - means[1];
      if (face < domain.ownedFaceCount() && dofs.sign(dof) > 0) {
        flux[n * face + i] += excess * v.value;
      }
      if (domain.owns(cell)) {
        int row = jacobian.map.ofNode(node) + i;
        jacobian.residual[row] += excess * v.value;
        for (int k = 0; k < 3; k++) {
          double[] a = jacobian.matrix.values();
          int at = jacobian.matrix.offset(row, jacobian.map.ofNode(nodes[k]));
          int byUnknown = properties.at(nodes[k], mobilities[k] + i) + 1;
          double byMean = weno.derivatives[k] - (k == 1 ? 1 : 0);
          SmallMatrices.addScaled(byMean * v.value, properties.values, byUnknown, a, at, n);
          if (k > 0) {
            SmallMatrices.addScaled(
                excess, nodes[k] == node ? v.byCell : v.byNeighbor, 0, a, at, n);
          }
        }
      }
    }
  }
}
