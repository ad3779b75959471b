package traceflow.scheme.compositional;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;

/**
 * The fully implicit equations and their Jacobian. The total molar fluxes of a face's two cells
 * cancel, and each cell's components balance. A cell splits the total flux q between its own
 * phases, and what leaves it by that split is what crosses, so no phase needs a label:
 *
 * <pre>
 * q = (m_0 + m_1) b (p - T) + (m_0 rho_0 + m_1 rho_1) K g,      F_i = sum over the phases with u > 0 of m_i u
 * u = (q - m' (rho' - rho) K g) / (m_0 + m_1)                   m: molar mobilities; a prime marks the other phase
 * </pre>
 */
final class ResidualAssembly {
  final Jacobian jacobian;
  final BlockMatrix matrix;
  final Unknowns unknowns;
  final FlowProperties properties;

  /** By owned row, in mol/s. */
  final double[] residual;

  /** By face, ghosts too. */
  final double[] traces;

  private final Reservoir reservoir;
  private final Subdomain domain;
  private final LocalDofs dofs;
  private final CellGraph graph;
  private final int n;
  private final double[] y;

  /** By face and side: the flux of K g out of that side. */
  private final double[] falls;

  /** The last total flux, then its slopes by the cell's concentrations. */
  private final double[] total;

  /** Of the last port, by component: the outflow, and its slope by the total flux. */
  private final double[] outflow;

  private final double[] byTotal;
  private final double[] change;

  /** Collective. */
  ResidualAssembly(Reservoir reservoir) {
    this.reservoir = reservoir;
    domain = reservoir.domain;
    dofs = reservoir.dofs;
    n = reservoir.n;
    unknowns = new Unknowns(reservoir);
    graph = unknowns.graph;
    properties = new FlowProperties(reservoir, graph);
    y = properties.values;
    jacobian = new Jacobian(reservoir, unknowns);
    matrix = jacobian.matrix;
    residual = new double[matrix.length()];
    traces = new double[domain.faceCount()];
    falls = new double[2 * domain.faceCount()];
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (!dofs.isNoFlow(face)) {
        falls[2 * face] =
            reservoir.transmissibilities.gravityFlux(dofs.dofOf(domain.firstCell(face), face));
        falls[2 * face + 1] =
            domain.secondCell(face) == Subdomain.OUTSIDE
                ? -falls[2 * face]
                : reservoir.transmissibilities.gravityFlux(
                    dofs.dofOf(domain.secondCell(face), face));
      }
    }
    domain.faces().halo(2).update(falls);
    total = new double[n + 1];
    outflow = new double[n];
    byTotal = new double[n];
    change = new double[n];
  }

  /**
   * Sets the rows but for the wells' part, and the flux out of each owned face's first cell.
   *
   * @param concentrations by cell and component, at the step's end
   * @param moles the same at its start, in a m3 of the reference pore volume
   */
  void assemble(double[] concentrations, double[] moles, double step, double[] flux) {
    matrix.clearRows(n * graph.ownCellCount(), matrix.rows());
    Arrays.fill(residual, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        // One visit to a cell's rows: the matrix outgrows the cache, and ranks share the memory.
        int row = unknowns.ofNodes[graph.node(cell)];
        matrix.clearRows(row, row + n);
        addStorage(cell, concentrations, moles, step);
      }
      for (int e = 0, faces = dofs.faceCount(cell); e < faces; e++) {
        int port = dofs.first(cell) + e;
        int face = dofs.trace(port);
        boolean isOwned = face < domain.ownedFaceCount();
        if (isOwned || domain.owns(cell)) {
          findTotal(cell, e, faces);
          addToCell(cell, e, faces);
        }
        if (isOwned && dofs.sign(port) > 0) {
          System.arraycopy(outflow, 0, flux, face * n, n);
        }
        if (isOwned && domain.secondCell(face) != Subdomain.OUTSIDE) {
          addToFace(cell, e, faces);
        }
      }
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (domain.secondCell(face) == Subdomain.OUTSIDE) {
        matrix.values()[matrix.offset(unknowns.ofFaces[face], unknowns.ofFaces[face])] = -1;
      }
    }
  }

  private void addStorage(int cell, double[] concentrations, double[] moles, double step) {
    double[] a = matrix.values();
    Jacobian.Blocks own = jacobian.cellByCell;
    Compressibility pores = reservoir.pores(cell);
    double factor = pores.factor(reservoir.next.pressure(cell));
    double perStep = reservoir.poreVolumes[cell] / step;
    int row = unknowns.ofNodes[graph.node(cell)];
    for (int i = 0, at = own.firsts()[cell]; i < n; i++, at += own.strides()[cell]) {
      double concentration = concentrations[cell * n + i];
      residual[row + i] += perStep * (factor * concentration - moles[cell * n + i]);
      a[at + i] += perStep * factor;
      double byPressure = perStep * concentration * pores.coefficient();
      for (int j = 0; j < n; j++) {
        a[at + j] += byPressure * reservoir.next.pressureDerivative(cell, j);
      }
    }
  }

  private double mobility(int node) {
    return y[properties.at(node, FlowProperties.MOBILITY)]
        + y[properties.at(node, FlowProperties.MOBILITY + 1)];
  }

  private void findTotal(int cell, int e, int faces) {
    int node = graph.node(cell);
    int p = properties.at(node, FlowProperties.PRESSURE);
    double drive = 0;
    double transmissibility = 0;
    for (int f = 0; f < faces; f++) {
      drive +=
          reservoir.transmissibilities.entry(cell, e, f)
              * (y[p] - traces[dofs.trace(dofs.first(cell) + f)]);
      transmissibility += reservoir.transmissibilities.entry(cell, e, f);
    }
    double fall = reservoir.transmissibilities.gravityFlux(dofs.first(cell) + e);
    Arrays.fill(total, 0);
    SmallMatrices.addScaled(mobility(node) * transmissibility, y, p + 1, total, 1, n);
    for (int phase = 0; phase < 2; phase++) {
      int m = properties.at(node, FlowProperties.MOBILITY + phase);
      int rho = properties.at(node, FlowProperties.DENSITY + phase);
      SmallMatrices.addScaled(drive + fall * y[rho], y, m, total, 0, n + 1);
      SmallMatrices.addScaled(fall * y[m], y, rho + 1, total, 1, n);
    }
  }

  /** Adds the last total flux to its face's row. */
  private void addToFace(int cell, int e, int faces) {
    int port = dofs.first(cell) + e;
    double[] a = matrix.values();
    double mobility = mobility(graph.node(cell));
    residual[unknowns.ofFaces[dofs.trace(port)]] += total[0];
    SmallMatrices.addScaled(1, total, 1, a, jacobian.faceByCell.firsts()[port], n);
    for (int f = 0; f < faces; f++) {
      a[jacobian.faceByTrace.firsts()[jacobian.pair(port, f)]] -=
          mobility * reservoir.transmissibilities.entry(cell, e, f);
    }
  }

  /**
   * Splits the last total flux into components, and adds those to the cell's rows if it has any.
   */
  private void addToCell(int cell, int e, int faces) {
    int port = dofs.first(cell) + e;
    int face = dofs.trace(port);
    int node = graph.node(cell);
    int side = 2 * face + (dofs.sign(port) > 0 ? 0 : 1);
    Arrays.fill(outflow, 0);
    Arrays.fill(byTotal, 0);
    addLeaving(jacobian.cellByCell, cell, node, 1, falls[side]);
    addLeaving(
        jacobian.cellByNeighbor, port, graph.nodeOn(face, -dofs.sign(port)), -1, falls[side ^ 1]);
    if (domain.owns(cell)) {
      SmallMatrices.addScaled(1, outflow, 0, residual, unknowns.ofNodes[node], n);
      for (int j = 0; j < n; j++) {
        addByTotal(jacobian.cellByCell, cell, j, total[1 + j]);
      }
      for (int f = 0; f < faces; f++) {
        double slope = -mobility(node) * reservoir.transmissibilities.entry(cell, e, f);
        addByTotal(jacobian.cellByTrace, dofs.first(cell) + f, 0, slope);
      }
    }
  }

  /** Adds the outflows' slopes through the total flux to a block's j-th column. */
  private void addByTotal(Jacobian.Blocks kind, int block, int j, double totalSlope) {
    double[] a = matrix.values();
    int stride = kind.strides()[block];
    for (int i = 0, at = kind.firsts()[block] + j; i < n; i++, at += stride) {
      a[at] += byTotal[i] * totalSlope;
    }
  }

  /** Adds the phases that leave one side of the face; the sign is -1 for the far one. */
  private void addLeaving(Jacobian.Blocks kind, int block, int node, int sign, double fall) {
    double[] a = matrix.values();
    double all = mobility(node);
    int first = kind.firsts()[block];
    int stride = kind.strides()[block];
    for (int phase = 0; phase < 2; phase++) {
      int own = properties.at(node, FlowProperties.MOBILITY + phase);
      int other = properties.at(node, FlowProperties.MOBILITY + 1 - phase);
      int rho = properties.at(node, FlowProperties.DENSITY + phase);
      int otherRho = properties.at(node, FlowProperties.DENSITY + 1 - phase);
      double u = (sign * total[0] - y[other] * (y[otherRho] - y[rho]) * fall) / all;
      // At rest both sides count, so that the Jacobian lets a flow start.
      if (u >= 0 && y[own] > 0) {
        for (int j = 1; j <= n; j++) {
          change[j - 1] =
              -(fall
                          * (y[other + j] * (y[otherRho] - y[rho])
                              + y[other] * (y[otherRho + j] - y[rho + j]))
                      + u * (y[own + j] + y[other + j]))
                  / all;
        }
        for (int i = 0; i < n; i++) {
          int m = properties.at(node, FlowProperties.COMPONENTS + phase * n + i);
          outflow[i] += sign * y[m] * u;
          byTotal[i] += (u == 0 ? 0.5 : 1) * y[m] / all;
          for (int j = 0, at = first + i * stride; j < n && first >= 0; j++) {
            a[at + j] += sign * (u * y[m + 1 + j] + y[m] * change[j]);
          }
        }
      }
    }
  }
}
