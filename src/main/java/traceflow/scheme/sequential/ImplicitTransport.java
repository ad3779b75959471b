package traceflow.scheme.sequential;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.partition.CellGraph;

/**
 * Solves the cells' balances by sweeps. Where those are slow, as when the phases run against each
 * other, a step of Newton's method on all cells comes between them.
 */
final class ImplicitTransport {
  private static final int MAX_SWEEPS = 200;

  /**
   * Newton's method steps in after this many sweeps in a row have each left more than this share.
   */
  private static final int PATIENCE = 2;

  private static final double SLOW = 0.5;

  /** The farthest that it may move a saturation, and the reduction of its linear solve. */
  private static final double REACH = 0.2;

  private static final double REDUCTION = 1e-2;

  private final TransportEquations balances;
  private final CellGraph graph;
  private final LocalDofs dofs;
  private final Communicator comm;
  private final ReorderedGaussSeidel sweeps;
  private final BlockMatrix jacobian;
  private final LinearSolver solver;
  private final double[] residuals;
  private final double[] corrections;

  /** Collective. */
  ImplicitTransport(TransportEquations balances, SolverSettings settings) {
    this.balances = balances;
    graph = balances.graph;
    dofs = balances.dofs;
    comm = graph.layout().comm();
    sweeps = new ReorderedGaussSeidel(balances);
    IntArrayList pairs = new IntArrayList();
    for (int node = 0; node < graph.layout().ownedCount(); node++) {
      pairs.add(node, node);
      for (int port = firstPort(node); port < endPort(node); port++) {
        if (balances.neighbors[port] < graph.nodeCount()) {
          pairs.add(node, balances.neighbors[port]);
        }
      }
    }
    jacobian =
        new BlockMatrix(
            graph.layout(),
            1,
            Graph.ofEntries(graph.layout().ownedCount(), pairs.buffer, pairs.size()));
    solver = settings.withIlu0().solverFor(jacobian);
    residuals = new double[jacobian.length()];
    corrections = new double[jacobian.length()];
  }

  private int firstPort(int node) {
    return node < graph.ownCellCount() ? dofs.first(graph.cell(node)) : 0;
  }

  private int endPort(int node) {
    return node < graph.ownCellCount() ? dofs.first(graph.cell(node) + 1) : 0;
  }

  /** Brings every |R| below a tolerance, and tells whether it could. Collective. */
  boolean solve(double tolerance) {
    sweeps.findOrder();
    sweeps.forgetAll();
    double last = Double.POSITIVE_INFINITY;
    int slowSweeps = 0;
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      double left = comm.sum(sweeps.sweep(tolerance));

      balances.share();
      if (!(left > 0)) {
        return left == 0;
      }
      slowSweeps = left > SLOW * last ? slowSweeps + 1 : 0;
      last = left;
      if (slowSweeps >= PATIENCE) {
        newtonStep();
        sweeps.forgetAll();
        slowSweeps = 0;
      }
    }
    return false;
  }

  /** One that fails moves nothing, and leaves the work to the sweeps. */
  private void newtonStep() {
    double[] values = jacobian.values();
    Arrays.fill(values, 0);
    double squares = 0;
    for (int node = 0; node < residuals.length; node++) {
      boolean isCell = node < graph.ownCellCount();
      if (isCell) {
        balances.evaluate(node);
        residuals[node] = -balances.residual;
        squares += residuals[node] * residuals[node];
      }
      values[jacobian.offset(node, node)] = isCell ? balances.slope : 1;
      for (int port = firstPort(node); port < endPort(node); port++) {
        if (balances.neighbors[port] < graph.nodeCount()) {
          values[jacobian.offset(node, balances.neighbors[port])] += balances.coupling(node, port);
        }
      }
    }
    double target = REDUCTION * Math.sqrt(comm.sum(squares));
    if (solver.update() && solver.solve(residuals, corrections, target) == SolveOutcome.CONVERGED) {
      for (int node = 0; node < graph.ownCellCount(); node++) {
        double s = balances.saturations[node];
        double down = Math.min(REACH, Math.max(0, s / 2));
        double up = Math.min(REACH, Math.max(0, (1 - s) / 2));
        balances.setSaturation(node, s + Math.max(-down, Math.min(up, corrections[node])));
      }
      balances.share();
    }
  }
}
