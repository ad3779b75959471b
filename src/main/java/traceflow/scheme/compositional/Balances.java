package traceflow.scheme.compositional;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.hybrid.Ports;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.SmallMatrices;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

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
final class Balances {
  private static final double[] ONE = {1};

  final BlockMatrix matrix;
  final Unknowns unknowns;
  final FlowProperties properties;

  /** By owned row, in mol/s. */
  final double[] residual;

  /** By face, ghosts too. */
  final double[] traces;

  private final Reservoir reservoir;
  private final Subdomain domain;
  private final Ports ports;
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
  private final double[] byTrace = new double[1];

  /** Collective. */
  Balances(Reservoir reservoir) {
    this.reservoir = reservoir;
    domain = reservoir.domain;
    ports = reservoir.ports;
    n = reservoir.n;
    unknowns = new Unknowns(reservoir);
    graph = unknowns.graph;
    properties = new FlowProperties(reservoir, graph);
    y = properties.values;
    IntArrayList pairs = pattern();
    matrix =
        new BlockMatrix(
            unknowns.layout,
            1,
            Graph.ofEntries(unknowns.layout.ownedCount(), pairs.buffer, pairs.size()));
    residual = new double[matrix.length()];
    traces = new double[domain.faceCount()];
    falls = new double[2 * domain.faceCount()];
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (!ports.isWall(face)) {
        falls[2 * face] =
            reservoir.conductances.gravityFlux(ports.portOf(domain.firstCell(face), face));
        falls[2 * face + 1] =
            domain.secondCell(face) == Subdomain.OUTSIDE
                ? -falls[2 * face]
                : reservoir.conductances.gravityFlux(ports.portOf(domain.secondCell(face), face));
      }
    }
    domain.faces().halo(2).update(falls);
    total = new double[n + 1];
    outflow = new double[n];
    byTotal = new double[n];
    change = new double[n];
  }

  private IntArrayList pattern() {
    IntArrayList pairs = new IntArrayList();
    IntStream.range(0, unknowns.layout.ownedCount()).forEach(row -> pairs.add(row, row));
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      int own = unknowns.ofNodes[graph.node(cell)];
      join(pairs, own, n, own, n);
      for (int port = ports.first(cell); port < ports.first(cell + 1); port++) {
        int trace = ports.trace(port);
        int link = ports.linkOf(trace);
        int column =
            link >= 0 ? unknowns.ofWell(reservoir.wells.wellOf(link)) : unknowns.ofFaces[trace];
        join(pairs, own, n, column, 1);
        if (link < 0) {
          join(pairs, column, 1, own, n);
          join(pairs, own, n, unknowns.ofNodes[graph.nodeOn(trace, -ports.sign(port))], n);
          for (int f = 0; f < faceCount(cell); f++) {
            join(pairs, column, 1, unknowns.ofFaces[ports.trace(ports.first(cell) + f)], 1);
          }
        }
      }
    }
    for (int link = 0; link < unknowns.ofLinkCells.length; link++) {
      int row = unknowns.ofWell(reservoir.wells.wellOf(link));
      join(
          pairs,
          row,
          1,
          unknowns.isOwned(row) ? unknowns.layout.localIndex(unknowns.ofLinkCells[link]) : -1,
          n);
    }
    return pairs;
  }

  private void join(IntArrayList pairs, int row, int rows, int column, int columns) {
    for (int k = 0; k < rows * columns && column >= 0 && unknowns.isOwned(row); k++) {
      pairs.add(row + k / columns, column + k % columns);
    }
  }

  /** The ports that are no links come first. */
  private int faceCount(int cell) {
    int count = ports.count(cell);
    while (count > 0 && ports.linkOf(ports.trace(ports.first(cell) + count - 1)) >= 0) {
      count--;
    }
    return count;
  }

  /**
   * Sets the rows but for the wells' and the storage's part, and the flux out of each owned face's
   * first cell.
   */
  void assemble(double[] flux) {
    Arrays.fill(matrix.values(), 0);
    Arrays.fill(residual, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int e = 0, faces = faceCount(cell); e < faces; e++) {
        int port = ports.first(cell) + e;
        int face = ports.trace(port);
        boolean isOwned = face < domain.ownedFaceCount();
        if (isOwned || domain.owns(cell)) {
          findTotal(cell, e, faces);
          addPort(cell, e, faces);
        }
        if (isOwned && ports.sign(port) > 0) {
          System.arraycopy(outflow, 0, flux, face * n, n);
        }
        if (isOwned && domain.secondCell(face) != Subdomain.OUTSIDE) {
          residual[unknowns.ofFaces[face]] += total[0];
          addTotal(unknowns.ofFaces[face], ONE, cell, e, faces);
        }
      }
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      if (domain.secondCell(face) == Subdomain.OUTSIDE) {
        matrix.values()[matrix.offset(unknowns.ofFaces[face], unknowns.ofFaces[face])] = -1;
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
    double conductance = 0;
    for (int f = 0; f < faces; f++) {
      drive +=
          reservoir.conductances.entry(cell, e, f)
              * (y[p] - traces[ports.trace(ports.first(cell) + f)]);
      conductance += reservoir.conductances.entry(cell, e, f);
    }
    double fall = reservoir.conductances.gravityFlux(ports.first(cell) + e);
    Arrays.fill(total, 0);
    SmallMatrices.addScaled(mobility(node) * conductance, y, p + 1, total, 1, n);
    for (int phase = 0; phase < 2; phase++) {
      int m = properties.at(node, FlowProperties.MOBILITY + phase);
      int rho = properties.at(node, FlowProperties.DENSITY + phase);
      SmallMatrices.addScaled(drive + fall * y[rho], y, m, total, 0, n + 1);
      SmallMatrices.addScaled(fall * y[m], y, rho + 1, total, 1, n);
    }
  }

  /** Adds the last total flux's slopes to some rows in a run, each with its factor. */
  private void addTotal(int row, double[] factors, int cell, int e, int faces) {
    int node = graph.node(cell);
    addProduct(row, factors, unknowns.ofNodes[node], total, 1, n);
    for (int f = 0; f < faces; f++) {
      byTrace[0] = -mobility(node) * reservoir.conductances.entry(cell, e, f);
      addProduct(row, factors, unknowns.ofFaces[ports.trace(ports.first(cell) + f)], byTrace, 0, 1);
    }
  }

  /** Adds an outer product. A cell's rows have one pattern, so they lie evenly apart. */
  private void addProduct(
      int row, double[] factors, int column, double[] slopes, int from, int count) {
    int at = matrix.offset(row, column);
    int stride = factors.length > 1 ? matrix.offset(row + 1, column) - at : 0;
    for (int i = 0; i < factors.length; i++) {
      SmallMatrices.addScaled(factors[i], slopes, from, matrix.values(), at + i * stride, count);
    }
  }

  private void addPort(int cell, int e, int faces) {
    int port = ports.first(cell) + e;
    int face = ports.trace(port);
    int node = graph.node(cell);
    int row = domain.owns(cell) ? unknowns.ofNodes[node] : -1;
    int side = 2 * face + (ports.sign(port) > 0 ? 0 : 1);
    Arrays.fill(outflow, 0);
    Arrays.fill(byTotal, 0);
    addLeaving(row, node, 1, falls[side]);
    addLeaving(row, graph.nodeOn(face, -ports.sign(port)), -1, falls[side ^ 1]);
    if (row >= 0) {
      SmallMatrices.addScaled(1, outflow, 0, residual, row, n);
      addTotal(row, byTotal, cell, e, faces);
    }
  }

  /** Adds the phases that leave one side of the face; the sign is -1 for the far one. */
  private void addLeaving(int row, int node, int sign, double fall) {
    double[] a = matrix.values();
    double all = mobility(node);
    int column = unknowns.ofNodes[node];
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
        int first = row >= 0 && column >= 0 ? matrix.offset(row, column) : -1;
        int stride = first >= 0 && n > 1 ? matrix.offset(row + 1, column) - first : 0;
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
