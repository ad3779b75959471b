package traceflow.linalg.solver;

import org.jspecify.annotations.Nullable;
import traceflow.failure.EnumNames;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.amg.Amg;
import traceflow.linalg.amg.AmgSettings;
import traceflow.linalg.cpr.Cpr;
import traceflow.linalg.cpr.CprWeights;
import traceflow.linalg.ilu.Ilu0;
import traceflow.linalg.schwarz.RestrictedAdditiveSchwarz;
import traceflow.linalg.solver.SolverSettings.Preconditioning;

/**
 * The preconditioners of an iterative solver. {@link #of} is the one place that composes them for
 * each value of {@code solver.preconditioner}.
 *
 * @param initial the preconditioner to start with
 * @param stronger the one to change to, for good, when a solve is slow; null if there is none
 */
record PreconditionerPlan(Choice initial, @Nullable Choice stronger) {
  /** A preconditioner, and the value of {@code solver.preconditioner} that selects it. */
  record Choice(Preconditioning kind, String name, Preconditioner preconditioner) {
    Choice(Preconditioning kind, Preconditioner preconditioner) {
      this(kind, EnumNames.of(kind), preconditioner);
    }
  }

  /**
   * Collective.
   *
   * @param weights defines the pressure system of a coupled matrix; null if multigrid suits the
   *     matrix as it is
   */
  static PreconditionerPlan of(
      Preconditioning kind, BlockMatrix matrix, @Nullable CprWeights weights) {
    // Multigrid and CPR contain this same ILU(0), so that its factors are stored only once.
    Choice ilu = new Choice(Preconditioning.ILU0, Ilu0.of(matrix));
    return switch (kind) {
      case AUTO -> new PreconditionerPlan(ilu, multigrid(ilu.preconditioner(), weights));
      case ILU0 -> new PreconditionerPlan(ilu, null);
      case MULTIGRID -> new PreconditionerPlan(multigrid(ilu.preconditioner(), weights), null);
    };
  }

  private static Choice multigrid(Preconditioner ilu, @Nullable CprWeights weights) {
    return new Choice(
        Preconditioning.MULTIGRID,
        weights == null
            ? new Amg(ilu, Ilu0::of, AmgSettings.DEFAULT)
            : new Cpr(weights, PreconditionerPlan::pressureMultigrid, ilu));
  }

  /**
   * The pressure system has both cell and face unknowns. To smooth a face between two ranks takes
   * the row of the cell on the other rank, so the finest smoother overlaps by one row.
   */
  private static Preconditioner pressureMultigrid(BlockMatrix pressures) {
    return new Amg(
        new RestrictedAdditiveSchwarz(pressures, Ilu0::of), Ilu0::of, AmgSettings.DEFAULT);
  }
}
