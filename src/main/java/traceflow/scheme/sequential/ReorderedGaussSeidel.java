package traceflow.scheme.sequential;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.flow.flux.Upwinding;
import traceflow.nonlinear.Criterion;
import traceflow.partition.CellGraph;

/**
 * Nonlinear Gauss-Seidel with reordering (Natvig and Lie, 2008). The cells are solved one at a
 * time, from upstream to downstream along the total flux. If the flow is co-current and has no
 * cycles, one sweep solves all of a rank's cells.
 */
final class ReorderedGaussSeidel {
  private static final int MAX_ITERATIONS = 200;

  /**
   * A saturation this far from 1/2 has diverged. It is not the effective one, which may lie far
   * outside [0, 1].
   */
  private static final double DIVERGENCE_LIMIT = 10;

  private final TransportEquations equations;
  private final CellGraph graph;
  private final LocalDofs dofs;
  private final int[] order;

  /** The nodes on the current path of the depth-first search. */
  private final int[] stack;

  /**
   * By node: the next of its upstream neighbours that the search follows, or -1 if it is unvisited.
   */
  private final int[] nextEntries;

  /** By node: whether its equation may have changed since it was last solved. */
  private final boolean[] stale;

  private final int[] nodesNextToGhosts;

  /** For the search: each node's upstream neighbours, in compressed rows. */
  private final int[] upstream;

  private final int[] upstreamStarts;

  ReorderedGaussSeidel(TransportEquations equations) {
    this.equations = equations;
    graph = equations.graph;
    dofs = equations.dofs;
    order = new int[graph.ownedCellCount()];
    stack = new int[order.length];
    nextEntries = new int[order.length];
    upstreamStarts = new int[order.length + 1];
    upstream = new int[equations.neighbors.length / 2 + 1];
    stale = new boolean[graph.nodeCount() + 1];
    nodesNextToGhosts =
        IntStream.range(0, order.length)
            .filter(
                node ->
                    IntStream.range(dofs.first(graph.cell(node)), dofs.first(graph.cell(node) + 1))
                        .map(dof -> equations.neighbors[dof])
                        .anyMatch(
                            other ->
                                other >= graph.layout().ownedCount() && other < graph.nodeCount()))
            .toArray();
  }

  /**
   * Sorts the cells topologically by a depth-first search, so that each comes after its upstream
   * neighbours. A cycle is broken where the search first closes it.
   */
  void findOrder() {
    listUpstream();
    Arrays.fill(nextEntries, -1);
    int placed = 0;
    for (int root = 0; root < order.length; root++) {
      int depth = nextEntries[root] < 0 ? push(root, 0) : 0;
      while (depth > 0) {
        int node = stack[depth - 1];
        int entry = nextEntries[node]++;
        if (entry == upstreamStarts[node + 1]) {
          order[placed++] = node;
          depth--;
        } else {
          depth = nextEntries[upstream[entry]] < 0 ? push(upstream[entry], depth) : depth;
        }
      }
    }
  }

  private void listUpstream() {
    int count = 0;
    for (int node = 0; node < order.length; node++) {
      for (int dof = dofs.first(graph.cell(node)), end = dofs.first(graph.cell(node) + 1);
          dof < end;
          dof++) {
        upstream[count] = equations.neighbors[dof];
        count +=
            equations.neighbors[dof] < order.length
                ? Upwinding.upstream(equations.outflow(dof), 0, 1)
                : 0;
      }
      upstreamStarts[node + 1] = count;
    }
  }

  private int push(int node, int depth) {
    nextEntries[node] = upstreamStarts[node];
    stack[depth] = node;
    return depth + 1;
  }

  /**
   * Finds the cells whose residuals exceed the tolerance. It visits them in the order of memory,
   * which is several times as fast as that of the flow.
   */
  void findStale(double tolerance) {
    for (int node = 0; node < order.length; node++) {
      equations.evaluate(node, false);
      stale[node] = !isSolved(tolerance);
    }
  }

  private boolean isSolved(double tolerance) {
    return Math.abs(equations.residual) <= tolerance && !equations.drainsEmptyPhase;
  }

  /**
   * Solves each cell whose residual |R| exceeds the tolerance. Returns the sum of the initial |R|
   * of the cells whose saturation changed, which is 0 at convergence, or NaN if a cell has no
   * solution.
   */
  double sweep(double tolerance, Criterion criterion) {
    for (int node : nodesNextToGhosts) {
      stale[node] = true;
    }
    double sum = 0;
    for (int node : order) {
      if (stale[node]) {
        stale[node] = false;
        equations.evaluate(node, true);
        if (!isSolved(tolerance)) {
          double residualSize = Math.abs(equations.residual);
          criterion.observe(node, residualSize);
          sum += solve(node, tolerance / 4) ? residualSize : 0;
          sum += hasSolution(node) ? 0 : Double.NaN;
        }
      }
    }
    return sum;
  }

  /**
   * Whether a cell's saturation has stayed bounded. Its equation has no root, and the saturation
   * diverges, if the fluxes remove more than the cell's whole pore volume.
   */
  boolean hasSolution(int node) {
    return Math.abs(equations.wettingSaturation(node) - 0.5) < DIVERGENCE_LIMIT;
  }

  /**
   * Solves one cell's equation by Newton's method, safeguarded by bisection once the root is
   * bracketed. Returns whether the saturation changed by more than rounding error.
   */
  private boolean solve(int node, double tolerance) {
    double start = equations.saturations[node];
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double s = equations.saturations[node];
      double residual = equations.residual;
      if (isSolved(tolerance)) {
        break;
      }
      low = residual < 0 ? s : low;
      high = residual < 0 ? high : s;
      double next = s - residual / equations.derivative;
      // The saturation functions have kinks at 0 and 1, so an update that crosses one stops there.
      next = s > 0 && next < 0 ? 0 : s < 1 && next > 1 ? 1 : next;
      if (next == s) {
        next = residual < 0 ? Math.nextUp(s) : Math.nextDown(s);
      } else if (high - low < Double.POSITIVE_INFINITY
          && !(low < next && next < high && Math.abs(next - s) < lastChange / 2)) {
        next = (low + high) / 2;
      }
      boolean isBracketExhausted = !(low < next && next < high);
      if (isBracketExhausted && !equations.drainsEmptyPhase) {
        break;
      }
      lastChange = Math.abs(next - s);
      equations.setSaturation(node, isBracketExhausted ? (s == low ? high : low) : next);
      equations.evaluate(node, true);
    }
    boolean moved = !(Math.abs(equations.saturations[node] - start) <= 4 * Math.ulp(start));
    for (int dof = dofs.first(graph.cell(node));
        moved && dof < dofs.first(graph.cell(node) + 1);
        dof++) {
      stale[equations.neighbors[dof]] = true;
    }
    return moved;
  }
}
