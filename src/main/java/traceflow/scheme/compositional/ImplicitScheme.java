package traceflow.scheme.compositional;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Timers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.time.Attempt;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.cpr.CprWeights;
import traceflow.model.CompositionalModel;
import traceflow.model.Numerics;
import traceflow.partition.CellGraph;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/**
 * Backward Euler steps by Newton's method, for the concentrations and the traces. The moles then
 * move by the last iterate's fluxes, so what that misses of them is made up in the next step.
 */
public final class ImplicitScheme extends CompositionalScheme {
  private static final int MAX_ITERATIONS = 20;

  /** A step that needs more iterations than this is followed by a shorter one. */
  private static final int EASY_ITERATIONS = 8;

  private static final int MAX_HALVINGS = 3;

  /** The share of a cell's moles that a residual may move in a step. */
  private static final double RESIDUAL = 1e-5;

  private static final double REDUCTION = 1e-2;

  private final ResidualAssembly balances;
  private final WellResiduals wellBalances;
  private final CellGraph graph;
  private final CprWeights stage;
  private final LinearSolver solver;
  private final Halo traceHalo;

  private final NewtonUpdate iterate;
  private final double tolerance;

  private final double[] acceptedTraces;

  private double largestResidual;

  /** Collective. */
  public ImplicitScheme(
      Subdomain domain, CompositionalModel model, Numerics numerics, Timers timers) {
    super(domain, model, numerics, timers);
    balances = new ResidualAssembly(reservoir);
    wellBalances = new WellResiduals(reservoir, balances);
    graph = balances.unknowns.graph;
    stage = new CprWeights(balances.matrix, balances.unknowns.groups());
    // Total moles: a cell's sum then mirrors its faces' rows, which suits multigrid better than
    // volumes.
    Arrays.setAll(stage.restriction(), row -> row < n * graph.ownCellCount() ? 1 : -1);
    Arrays.fill(stage.prolongation(), 1);
    solver = numerics.solver().solverFor(balances.matrix, stage);
    tolerance = numerics.solver().tolerance().orElse(RESIDUAL);
    traceHalo = domain.faces().halo(1);

    iterate = new NewtonUpdate(reservoir, balances, wellBalances.hubs);
    acceptedTraces =
        IntStream.range(0, domain.ownedFaceCount())
            .mapToDouble(
                face ->
                    (reservoir.now.pressure(domain.firstCell(face))
                            + reservoir.now.pressure(domain.lastCell(face)))
                        / 2)
            .toArray();
  }

  @Override
  public void attempt(Attempt attempt) {
    beginStep(attempt);
    begin();
    double norm = evaluate(attempt);
    for (int iteration = 0; iteration < MAX_ITERATIONS && !attempt.failed(); iteration++) {
      if (!reservoir.wells.follow(wellBalances.hubs, drawdowns)) {
        reservoir.wells.impose(wellBalances.hubs);
        norm = evaluate(attempt);
      } else if (iteration > 0 && largestResidual <= tolerance) {
        if (moves(attempt, Double.POSITIVE_INFINITY)) {
          judge(attempt);
        }
        attempt.maxStableStep =
            iteration > EASY_ITERATIONS ? 0.8 * attempt.step : Double.POSITIVE_INFINITY;
        return;
      }
      norm = attempt.failed() || !solve(attempt, norm) ? norm : search(attempt, norm);
    }
    attempt.failure = attempt.failed() ? attempt.failure : "Newton's method does not converge";
  }

  private void begin() {
    iterate.begin();
    System.arraycopy(acceptedTraces, 0, balances.traces, 0, acceptedTraces.length);
    for (int k = 0; k < reservoir.openings.length; k++) {
      balances.traces[reservoir.openings[k]] = reservoir.next.pressure(reservoir.outside(k));
      balances.properties.setValues(graph.ownCellCount() + k, reservoir.outside(k));
    }
    traceHalo.update(balances.traces);
    reservoir.wells.impose(wellBalances.hubs);
    float[] weights = balances.matrix.weights();
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      least = Math.min(least, capacity(cell));
    }
    Arrays.fill(weights, (float) (1 / comm.min(least)));
    for (int face = 0; face < acceptedTraces.length; face++) {
      weights[balances.unknowns.ofFaces[face]] =
          (float) (1 / Math.min(capacity(domain.firstCell(face)), capacity(domain.lastCell(face))));
    }
    for (int node = 0; node < graph.ownCellCount(); node++) {
      Arrays.fill(
          weights,
          balances.unknowns.ofNodes[node],
          balances.unknowns.ofNodes[node] + n,
          (float) (1 / capacity(graph.cell(node))));
    }
  }

  /** The flux that would empty a cell in the step. */
  private double capacity(int cell) {
    return reservoir.poreVolumes[cell] * reservoir.now.molarDensity(cell) / bdf.step();
  }

  /** Flashes the iterate and assembles its equations. Returns the residual's norm. Collective. */
  private double evaluate(Attempt attempt) {
    timers.enter(Timers.Stage.UPDATE);
    if (!passes(attempt, iterate.flash(), OUT_OF_RANGE)) {
      return Double.POSITIVE_INFINITY;
    }
    timers.enter(Timers.Stage.ASSEMBLY);
    balances.properties.share();
    reservoir.wells.look();
    balances.assemble(iterate.concentrations, moles, bdf.step(), flux);
    wellBalances.assemble(flux, perforationFlux, drawdowns);
    double squares = 0;
    double largest = 0;
    for (int row = 0; row < balances.residual.length; row++) {
      double entry = balances.matrix.weights()[row] * balances.residual[row];
      squares += entry * entry;
      largest = Math.max(largest, Math.abs(entry));
    }
    largestResidual = comm.max(largest);
    return Math.sqrt(comm.sum(squares));
  }

  /** A cell's pressure rises with the fractions fixed. */
  private void weighPressures() {
    CellFluids fluid = reservoir.next;
    for (int node = 0; node < graph.ownCellCount(); node++) {
      int cell = graph.cell(node);
      for (int i = 0, row = balances.unknowns.ofNodes[node]; i < n; i++, row++) {
        stage.prolongation()[row] = fluid.concentration(cell, i) / fluid.bulkModulus(cell);
      }
    }
  }

  private boolean solve(Attempt attempt, double norm) {
    timers.enter(Timers.Stage.PRECONDITIONER);
    weighPressures();
    boolean isRegular = solver.update();
    timers.enter(Timers.Stage.SOLVE);
    SolveOutcome outcome =
        isRegular
            ? solver.solve(balances.residual, iterate.correction, REDUCTION * norm)
            : SolveOutcome.SINGULAR;

    return attempt.count(outcome, solver.iterations());
  }

  /**
   * Halves the correction until the residual falls; at a kink it may not, and the shortest then
   * stands. Returns the new norm.
   */
  private double search(Attempt attempt, double before) {
    iterate.aim();
    double norm = before;
    for (int halvings = 0; halvings <= MAX_HALVINGS && !(norm < before); halvings++) {
      attempt.failure = "";
      timers.enter(Timers.Stage.UPDATE);
      iterate.move(Math.scalb(1.0, -halvings));
      norm = evaluate(attempt);
    }
    return norm;
  }

  @Override
  void acceptOwn() {
    System.arraycopy(balances.traces, 0, acceptedTraces, 0, acceptedTraces.length);
  }

  @Override
  void visitOwn(StateVisitor visitor) {
    visitor.faces("traces", 1, acceptedTraces);
  }

  @Override
  public String preconditioner() {
    return solver.preconditioner();
  }
}
