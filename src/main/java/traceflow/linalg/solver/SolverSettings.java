package traceflow.linalg.solver;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Graph;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.cpr.CprWeights;
import traceflow.linalg.direct.BandedLu;
import traceflow.linalg.direct.DirectSolver;
import traceflow.linalg.direct.SparseLu;
import traceflow.linalg.direct.Umfpack;
import traceflow.linalg.krylov.BiCgStab;
import traceflow.linalg.krylov.ConjugateGradients;
import traceflow.linalg.krylov.Gmres;
import traceflow.linalg.krylov.KrylovMethod;

/**
 * The settings of the linear solver, from the {@code solver} section of a case.
 *
 * @param tolerance the residual to reach, relative to the initial one; empty to let the scheme
 *     choose
 * @param restart the number of iterations between two restarts of GMRES
 */
public record SolverSettings(
    Method method,
    Preconditioning preconditioner,
    Factorization factorization,
    OptionalDouble tolerance,
    int maxIterations,
    int restart) {
  /** The solvers. */
  public enum Method {
    BICGSTAB,
    GMRES,
    /** For symmetric, positive definite systems. */
    CG,
    DIRECT
  }

  /** The preconditioners of the iterative solvers. {@code PreconditionerPlan} composes each. */
  public enum Preconditioning {
    /** ILU(0), until a solve shows that multigrid would be faster. */
    AUTO,
    ILU0,
    /** AMG, or for a coupled system CPR with AMG on the pressures. */
    MULTIGRID
  }

  /** The LU factorizations of the direct solver. */
  public enum Factorization {
    /** UMFPACK where it is installed, and otherwise banded LU. */
    AUTO,
    UMFPACK,
    BANDED
  }

  /** Whether the solver may change its preconditioner during the run. */
  public boolean choosesPreconditioner() {
    return method != Method.DIRECT && preconditioner == Preconditioning.AUTO;
  }

  /** These settings with another preconditioner. */
  public SolverSettings with(Preconditioning other) {
    return new SolverSettings(method, other, factorization, tolerance, maxIterations, restart);
  }

  /** Creates the solver of a matrix. Collective. */
  public LinearSolver solverFor(BlockMatrix matrix) {
    return solverFor(matrix, null);
  }

  /**
   * Creates the solver of a coupled system, in which multigrid suits only the pressures. With
   * weights, {@code multigrid} therefore means CPR. Collective.
   */
  public LinearSolver solverFor(BlockMatrix matrix, @Nullable CprWeights weights) {
    return switch (method) {
      case BICGSTAB -> iterative(new BiCgStab(matrix), matrix, weights);
      case GMRES -> iterative(new Gmres(matrix, restart), matrix, weights);
      case CG -> iterative(new ConjugateGradients(matrix), matrix, weights);
      case DIRECT -> new DirectSolver(matrix, this::sparseLu);
    };
  }

  private LinearSolver iterative(
      KrylovMethod krylov, BlockMatrix matrix, @Nullable CprWeights weights) {
    PreconditionerPlan plan = PreconditionerPlan.of(preconditioner, matrix, weights);
    return new IterativeSolver(krylov, maxIterations, plan, RebuildSettings.DEFAULT);
  }

  private SparseLu sparseLu(Graph pattern) {
    return switch (factorization) {
      case AUTO -> Umfpack.isInstalled() ? new Umfpack(pattern) : new BandedLu(pattern);
      case UMFPACK -> new Umfpack(pattern);
      case BANDED -> new BandedLu(pattern);
    };
  }
}
