package traceflow.scheme.sequential;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.solver.SolverSettings;
import traceflow.nonlinear.Criterion;
import traceflow.nonlinear.Monitor;
import traceflow.nonlinear.NonlinearSolver;
import traceflow.partition.CellGraph;

/**
 * Solves the transport equations by nonlinear Gauss-Seidel sweeps. If the sweeps converge slowly,
 * as in counter-current flow, a global Newton step is inserted between them.
 */
final class ImplicitTransport {

  private final SequentialSettings.Transport settings;
  private final Criterion convergence;
  private final NonlinearSolver iteration;
  private final TransportEquations equations;
  private final CellGraph graph;
  private final LocalDofs dofs;
  private final Communicator comm;
  private final ReorderedGaussSeidel gaussSeidel;
  private final BlockMatrix jacobian;

  /** Where the Jacobian has each row's diagonal, and then each of its cell's neighbours. */
  private final int[] offsets;

  private final LinearSolver solver;
  private final double[] residuals;
  private final double[] corrections;
  private double tolerance;
  private double lastResidual;
  private int slowSweeps;

  /** Collective. */
  ImplicitTransport(
      TransportEquations equations,
      SequentialSettings.Transport settings,
      SolverSettings linear,
      Monitor monitor) {
    this.settings = settings;
    this.equations = equations;
    graph = equations.graph;
    dofs = equations.dofs;
    comm = graph.layout().comm();
    gaussSeidel = new ReorderedGaussSeidel(equations);
    IntArrayList pairs = new IntArrayList();
    for (int node = 0; node < graph.layout().ownedCount(); node++) {
      pairs.add(node, node);
      for (int dof = firstDof(node); dof < endDof(node); dof++) {
        if (equations.neighbors[dof] < graph.nodeCount()) {
          pairs.add(node, equations.neighbors[dof]);
        }
      }
    }
    jacobian =
        new BlockMatrix(
            graph.layout(),
            1,
            Graph.ofEntries(graph.layout().ownedCount(), pairs.buffer, pairs.size()));
    offsets = new int[pairs.size() / 2];
    Arrays.setAll(offsets, k -> jacobian.offset(pairs.get(2 * k), pairs.get(2 * k + 1)));
    // The matrix is nearly lower triangular, so ILU(0) is enough.
    solver = linear.with(SolverSettings.Preconditioning.ILU0).solverFor(jacobian);
    residuals = new double[jacobian.length()];
    corrections = new double[jacobian.length()];
    convergence =
        new Criterion(
            "sum of the unconverged cells' residuals",
            comm,
            node -> "the transport equation of " + Places.cell(dofs.domain(), graph.cell(node)));
    iteration =
        new NonlinearSolver(
            "the transport solver", settings.maxSweeps(), monitor, this::sweep, convergence);
  }

  private int firstDof(int node) {
    return node < graph.ownedCellCount() ? dofs.first(graph.cell(node)) : 0;
  }

  private int endDof(int node) {
    return node < graph.ownedCellCount() ? dofs.first(graph.cell(node) + 1) : 0;
  }

  /**
   * Iterates until each cell's residual |R| is within the tolerance, or fails the attempt.
   * Collective.
   */
  boolean solve(Attempt attempt, double cellTolerance) {
    tolerance = cellTolerance;

    gaussSeidel.findStale(tolerance);
    lastResidual = Double.POSITIVE_INFINITY;
    slowSweeps = 0;
    return iteration.solve(attempt, 1);
  }

  /** Orders the cells by the present total fluxes. Those of a later iteration differ little. */
  void reorder() {
    gaussSeidel.findOrder();
  }

  private boolean sweep(Attempt attempt, int index) {
    double residual = comm.sum(gaussSeidel.sweep(tolerance, convergence));
    equations.updateGhosts();
    if (Double.isNaN(residual)) {
      return attempt.fail(
          "a transport equation has no solution, since the fluxes take more than the pore volume out of "
              + comm.firstNonEmpty(describeUnsolvable()));
    }
    if (!convergence.check(residual, 0)) {
      slowSweeps = residual > settings.slowRate() * lastResidual ? slowSweeps + 1 : 0;
      lastResidual = residual;
      if (slowSweeps >= settings.slowSweeps()) {
        newtonStep();
        gaussSeidel.findStale(tolerance);
        slowSweeps = 0;
      }
    }
    return true;
  }

  private String describeUnsolvable() {
    for (int node = 0; node < graph.ownedCellCount(); node++) {
      if (!gaussSeidel.hasSolution(node)) {
        return Places.cell(dofs.domain(), graph.cell(node));
      }
    }
    return "";
  }

  /**
   * Takes one Newton step on all cells. A saturation moves at most half the way to 0 or 1, and by
   * no more than {@code maxChange}. If the linear solve fails, the saturations stay unchanged and
   * the sweeps continue. Collective.
   */
  private void newtonStep() {
    double[] values = jacobian.values();
    Arrays.fill(values, 0);
    double squares = 0;
    int entry = 0;
    for (int node = 0; node < residuals.length; node++) {
      boolean isCell = node < graph.ownedCellCount();
      if (isCell) {
        equations.linearize(node);
        residuals[node] = -equations.residual;
        squares += residuals[node] * residuals[node];
      }
      values[offsets[entry++]] = isCell ? equations.derivative : 1;
      for (int dof = firstDof(node); dof < endDof(node); dof++) {
        if (equations.neighbors[dof] < graph.nodeCount()) {
          values[offsets[entry++]] += equations.offDiagonals[dof - firstDof(node)];
        }
      }
    }
    double target = settings.linearReduction() * Math.sqrt(comm.sum(squares));
    if (solver.update() && solver.solve(residuals, corrections, target) == SolveOutcome.CONVERGED) {
      for (int node = 0; node < graph.ownedCellCount(); node++) {
        double s = equations.saturations[node];
        double maxDecrease = Math.min(settings.maxChange(), Math.max(0, s / 2));
        double maxIncrease = Math.min(settings.maxChange(), Math.max(0, (1 - s) / 2));
        equations.setSaturation(
            node, s + Math.max(-maxDecrease, Math.min(maxIncrease, corrections[node])));
      }
      equations.updateGhosts();
    }
  }
}
