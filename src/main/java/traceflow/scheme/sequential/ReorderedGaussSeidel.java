package traceflow.scheme.sequential;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.nonlinear.Criterion;
import traceflow.partition.CellGraph;

/**
 * Nonlinear Gauss-Seidel: each cell's balance is solved by itself, downstream along the total flux
 * (Natvig and Lie, 2008). Where both phases go with that flux, one sweep solves them all.
 */
final class ReorderedGaussSeidel {
  private static final int MAX_TRIALS = 200;

  /** Compression moves a saturation past 0 or 1, but never this far from the middle. */
  private static final double FARTHEST = 10;

  private final TransportEquations equations;
  private final CellGraph graph;
  private final LocalDofs dofs;
  private final int[] order;

  /** The search's path, and by node its next dof to look through, or -1 before it is reached. */
  private final int[] path;

  private final int[] nextDofs;

  /** By node: whether something in its balance has changed since it was solved. */
  private final boolean[] stale;

  private final int[] borderNodes;

  ReorderedGaussSeidel(TransportEquations equations) {
    this.equations = equations;
    graph = equations.graph;
    dofs = equations.dofs;
    order = new int[graph.ownedCellCount()];
    path = new int[order.length];
    nextDofs = new int[order.length];
    stale = new boolean[graph.nodeCount() + 1];
    borderNodes =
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

  /** Puts each cell after those that feed it, by a depth-first search; a loop is cut anywhere. */
  void findOrder() {
    Arrays.fill(nextDofs, -1);
    int placed = 0;
    for (int root = 0; root < order.length; root++) {
      int depth = nextDofs[root] < 0 ? enter(root, 0) : 0;
      while (depth > 0) {
        int node = path[depth - 1];
        int dof = nextDofs[node]++;
        if (dof == dofs.first(graph.cell(node) + 1)) {
          order[placed++] = node;
          depth--;
        } else {
          int other = equations.neighbors[dof];
          depth =
              other < order.length && nextDofs[other] < 0 && equations.outflow(dof) < 0
                  ? enter(other, depth)
                  : depth;
        }
      }
    }
  }

  private int enter(int node, int depth) {
    nextDofs[node] = dofs.first(graph.cell(node));
    path[depth] = node;
    return depth + 1;
  }

  void markAllStale() {
    Arrays.fill(stale, true);
  }

  /**
   * Solves each cell whose |R| exceeds a tolerance, and returns the sum of those |R|: 0 if there is
   * none, and NaN if one has no solution.
   */
  double sweep(double tolerance, Criterion criterion) {
    for (int node : borderNodes) {
      stale[node] = true;
    }
    double sum = 0;
    for (int node : order) {
      if (stale[node]) {
        stale[node] = false;
        equations.evaluate(node);
        if (!(Math.abs(equations.residual) <= tolerance) || equations.isOverdrawn) {
          double miss = Math.abs(equations.residual);
          criterion.observe(node, miss);
          sum += solve(node, tolerance / 4) ? miss : 0;
          sum += hasSolution(node) ? 0 : Double.NaN;
        }
      }
    }
    return sum;
  }

  /**
   * A cell's equation has no root if the fluxes take more than all of its volume. Its saturation
   * then runs away.
   */
  boolean hasSolution(int node) {
    return Math.abs(equations.saturations[node] - 0.5) < FARTHEST;
  }

  /**
   * Newton's method, which bisects where it would leave what is known of the root. Returns whether
   * the saturation has moved by more than its last digits.
   */
  private boolean solve(int node, double tolerance) {
    double start = equations.saturations[node];
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double lastMove = Double.POSITIVE_INFINITY;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
      double s = equations.saturations[node];
      double residual = equations.residual;
      if (Math.abs(residual) <= tolerance && !equations.isOverdrawn) {
        break;
      }
      low = residual < 0 ? s : low;
      high = residual < 0 ? high : s;
      double next = s - residual / equations.slope;
      // The laws end at 0 and 1, so the first trial beyond them is the end itself.
      next = s > 0 && next < 0 ? 0 : s < 1 && next > 1 ? 1 : next;
      if (next == s) {
        next = residual < 0 ? Math.nextUp(s) : Math.nextDown(s);
      } else if (high - low < Double.POSITIVE_INFINITY
          && !(low < next && next < high && Math.abs(next - s) < lastMove / 2)) {
        next = (low + high) / 2;
      }
      boolean isLast = !(low < next && next < high);
      if (isLast && !equations.isOverdrawn) {
        break;
      }
      lastMove = Math.abs(next - s);
      equations.setSaturation(node, isLast ? (s == low ? high : low) : next);
      equations.evaluate(node);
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
