package traceflow.linalg.solver;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.LinearSolver;
import traceflow.linalg.cpr.Cpr;
import traceflow.linalg.direct.DirectSolver;
import traceflow.linalg.krylov.BiCgStab;
import traceflow.linalg.krylov.ConjugateGradients;
import traceflow.linalg.krylov.Gmres;

/**
 * The choice of linear solver.
 *
 * @param tolerance the residual to reach, relative to the first one; empty to let the scheme choose
 * @param restart the iterations between two restarts of GMRES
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

  /** The preconditioners of the iterative solvers. */
  public enum Preconditioning {
    /** ILU(0), until a solve shows that multigrid would be faster. */
    AUTO,
    ILU0,
    MULTIGRID
  }

  /** What the direct solver factors with. */
  public enum Factorization {
    /** UMFPACK where it is installed, and otherwise banded LU. */
    AUTO,
    UMFPACK,
    BANDED
  }

  /** Whether the solver picks its preconditioner as it goes. */
  public boolean choosesPreconditioner() {
    return method != Method.DIRECT && preconditioner == Preconditioning.AUTO;
  }

  /** The same for a system that is close to its diagonal or its lower triangle. */
  public SolverSettings withIlu0() {
    return new SolverSettings(
        method, Preconditioning.ILU0, factorization, tolerance, maxIterations, restart);
  }

  /** Collective. */
  public LinearSolver solverFor(BlockMatrix matrix) {
    return solverFor(matrix, null);
  }

  /** The same, where multigrid suits only the pressures in the matrix. */
  public LinearSolver solverFor(BlockMatrix matrix, @Nullable Cpr stage) {
    return switch (method) {
      case BICGSTAB -> new IterativeSolver(matrix, new BiCgStab(matrix), this, stage);
      case GMRES -> new IterativeSolver(matrix, new Gmres(matrix, restart), this, stage);
      case CG -> new IterativeSolver(matrix, new ConjugateGradients(matrix), this, stage);
      case DIRECT -> new DirectSolver(matrix, factorization);
    };
  }
}
