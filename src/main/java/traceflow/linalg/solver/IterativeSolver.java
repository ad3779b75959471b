package traceflow.linalg.solver;

import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.SolveOutcome;
import traceflow.linalg.amg.Amg;
import traceflow.linalg.cpr.Cpr;
import traceflow.linalg.ilu.OverlappingIlu0;
import traceflow.linalg.ilu.Smoother;
import traceflow.linalg.krylov.KrylovMethod;

/**
 * A Krylov method with the care of its preconditioner: which one to use, and how much of
 * multigrid's set-up to redo. The rules count iterations, not seconds, so a rerun takes the same
 * path.
 */
final class IterativeSolver implements LinearSolver {
  /** Multigrid is the faster once ILU(0) needs more products with A than this for each digit. */
  private static final double ILU_PRODUCTS_PER_DIGIT = 8;

  /**
   * The coarse matrices are recomputed for one solve in this many. Scalar ones cost more, beside a
   * solve.
   */
  private static final int REFRESH_INTERVAL = 5;

  private static final int SCALAR_REFRESH_INTERVAL = 15;

  /**
   * A solve that takes more products for each digit than this has a stale set-up, and is redone.
   */
  private static final double STALE_PRODUCTS_PER_DIGIT = 8;

  private final BlockMatrix matrix;
  private final KrylovMethod method;
  private final SolverSettings settings;
  private final Smoother ilu;
  private final @Nullable Cpr stage;

  /**
   * What multigrid works on, and its smoother: the matrix itself, or its pressures. Those hold
   * cells beside the traces, so a trace on a cut needs the row of the cell across it.
   */
  private final BlockMatrix finest;

  private final Smoother smoother;

  private @Nullable Amg multigrid;
  private Preconditioner.WithProduct preconditioner;
  private int solvesSinceRefresh;
  private int iterations;

  /** Doubles with each new set-up, so that a hard system is not set up over and over. */
  private double patience = 1;

  IterativeSolver(
      BlockMatrix matrix, KrylovMethod method, SolverSettings settings, @Nullable Cpr stage) {
    this.stage = stage;
    this.matrix = matrix;
    this.method = method;
    this.settings = settings;
    ilu = Smoother.of(matrix);
    finest = stage == null ? matrix : stage.pressures;
    smoother = stage == null ? ilu : new OverlappingIlu0(finest);
    preconditioner = ilu;
  }

  @Override
  public boolean update() {
    boolean regular = ilu.update();
    regular &= multigrid == null || updateStage();
    if (multigrid == null
        && settings.preconditioner() == SolverSettings.Preconditioning.MULTIGRID) {
      regular &= setUp();
    } else if (multigrid != null
        && ++solvesSinceRefresh >= (matrix.n == 1 ? SCALAR_REFRESH_INTERVAL : REFRESH_INTERVAL)) {
      regular &= refresh(multigrid);
    }
    return !matrix.comm().any(!regular);
  }

  private boolean updateStage() {
    if (stage != null) {
      stage.update();
    }
    return stage == null || smoother.update();
  }

  private boolean setUp() {
    boolean regular = updateStage();

    // Frees the old levels first.
    multigrid = null;
    preconditioner = ilu;
    multigrid = new Amg(finest, smoother);
    preconditioner = stage == null ? multigrid : stage.between(multigrid, ilu);
    solvesSinceRefresh = 0;
    return multigrid.factorCoarser() && regular;
  }

  private boolean refresh(Amg levels) {
    levels.updateCoarseMatrices();
    solvesSinceRefresh = 0;
    return levels.factorCoarser();
  }

  @Override
  public SolveOutcome solve(double[] b, double[] x, double target) {
    iterations = 0;
    if (settings.preconditioner() == SolverSettings.Preconditioning.ILU0) {
      return attempt(b, x, target, Double.POSITIVE_INFINITY);
    }
    double pace = multigrid == null ? ILU_PRODUCTS_PER_DIGIT : STALE_PRODUCTS_PER_DIGIT * patience;
    SolveOutcome outcome = attempt(b, x, target, pace);
    if (outcome == SolveOutcome.CONVERGED
        || outcome == SolveOutcome.NOT_FINITE
        || iterations >= settings.maxIterations()) {
      return outcome;
    }
    patience *= multigrid == null ? 1 : 2;
    return matrix.comm().any(!setUp())
        ? SolveOutcome.SINGULAR
        : attempt(b, x, target, Double.POSITIVE_INFINITY);
  }

  private SolveOutcome attempt(double[] b, double[] x, double target, double productsPerDigit) {
    SolveOutcome outcome =
        method.solve(
            preconditioner, b, x, target, settings.maxIterations() - iterations, productsPerDigit);
    iterations += method.iterations;
    return outcome;
  }

  @Override
  public long blocks() {
    return preconditioner.blocks();
  }

  @Override
  public int iterations() {
    return iterations;
  }

  @Override
  public String preconditioner() {
    return multigrid == null ? "ilu0" : "multigrid";
  }
}
