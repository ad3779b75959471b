package traceflow.linalg.solver;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.krylov.KrylovMethod;
import traceflow.linalg.solver.PreconditionerPlan.Choice;

/**
 * A preconditioned Krylov method. If a solve breaks down or is slower than {@link RebuildSettings}
 * allows, it is repeated once with a better preconditioner: the stronger one of the plan, or else
 * the current one with its reused set-up rebuilt. If that is very slow too, the plan's last resort
 * takes over.
 */
final class IterativeSolver implements LinearSolver {
  private static final double UNLIMITED = Double.POSITIVE_INFINITY;

  private final Communicator comm;
  private final KrylovMethod method;
  private final int maxIterations;
  private final RebuildSettings rules;

  private Choice current;

  /** Null if the plan has none, or once it has become the current one. */
  private @Nullable Choice stronger;

  private @Nullable Supplier<Choice> lastResort;

  /** Whether that has become the current one. */
  private boolean hasLastResort;

  private double rebuildLimit;
  private int iterations;

  IterativeSolver(
      KrylovMethod method, int maxIterations, PreconditionerPlan plan, RebuildSettings rules) {
    this.method = method;
    this.maxIterations = maxIterations;
    this.rules = rules;
    current = plan.initial();
    stronger = plan.stronger();
    lastResort = plan.lastResort();
    rebuildLimit = rules.rebuildLimit();
    comm = current.preconditioner().matrix().comm();
  }

  @Override
  public boolean update() {
    return !comm.any(!current.preconditioner().update());
  }

  @Override
  public SolveOutcome solve(double[] b, double[] x, double target) {
    iterations = 0;
    if (stronger == null && !current.preconditioner().reusesSetUp()) {
      return iterate(b, x, target, UNLIMITED);
    }
    SolveOutcome outcome =
        iterate(
            b,
            x,
            target,
            hasLastResort
                ? rules.lastResortLimit()
                : stronger == null ? Math.min(rebuildLimit, finalLimit()) : rules.switchLimit());
    if (isFinal(outcome)) {
      return outcome;
    }
    if (!hasLastResort) {
      outcome =
          improvePreconditioner() ? iterate(b, x, target, finalLimit()) : SolveOutcome.SINGULAR;
      if (isFinal(outcome) || lastResort == null) {
        return outcome;
      }
      current = lastResort.get();
      lastResort = null;
      hasLastResort = true;
      outcome = update() ? iterate(b, x, target, rules.lastResortLimit()) : SolveOutcome.SINGULAR;
    }
    for (int left = rules.lastResortRebuilds() - 1; left >= 0 && !isFinal(outcome); left--) {
      outcome =
          rebuild()
              ? iterate(b, x, target, left == 0 ? UNLIMITED : rules.lastResortLimit())
              : SolveOutcome.SINGULAR;
    }
    return outcome;
  }

  private boolean rebuild() {
    return !comm.any(!current.preconditioner().rebuild());
  }

  private double finalLimit() {
    return lastResort == null ? UNLIMITED : rules.lastResortLimit();
  }

  private boolean isFinal(SolveOutcome outcome) {
    return outcome == SolveOutcome.CONVERGED
        || outcome == SolveOutcome.NOT_FINITE
        || iterations >= maxIterations;
  }

  /** Returns false, on every rank, if the matrix proves singular. */
  private boolean improvePreconditioner() {
    if (stronger != null) {
      current = stronger;
      stronger = null;
      return update();
    }
    rebuildLimit *= rules.backoff();
    return rebuild();
  }

  private SolveOutcome iterate(double[] b, double[] x, double target, double productsPerDigit) {
    SolveOutcome outcome =
        method.solve(
            current.preconditioner(), b, x, target, maxIterations - iterations, productsPerDigit);
    iterations += method.iterations();
    return outcome;
  }

  @Override
  public long blocks() {
    return current.preconditioner().blocks();
  }

  @Override
  public int iterations() {
    return iterations;
  }

  @Override
  public String preconditioner() {
    return current.name();
  }

  @Override
  public String describe() {
    return method.describe() + " with " + current.preconditioner().describe();
  }
}
