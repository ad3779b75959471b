package traceflow.linalg.solver;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import traceflow.failure.EnumNames;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;
import traceflow.linalg.amg.Amg;
import traceflow.linalg.amg.AmgSettings;
import traceflow.linalg.cpr.Cpr;
import traceflow.linalg.cpr.CprWeights;
import traceflow.linalg.ilu.Ilu0;
import traceflow.linalg.ilu.Ilut;
import traceflow.linalg.ilu.IlutSettings;
import traceflow.linalg.schwarz.RestrictedAdditiveSchwarz;
import traceflow.linalg.solver.SolverSettings.Preconditioning;

/**
 * The preconditioners of an iterative solver. {@link #of} is the one place that composes them for
 * each value of {@code solver.preconditioner}.
 *
 * @param initial the preconditioner to start with
 * @param stronger the one to change to, for good, when a solve is slow; null if there is none
 * @param lastResort creates the one to change to when a solve hardly converges, as on very flat
 *     cells; null if there is none
 */
record PreconditionerPlan(
    Choice initial, @Nullable Choice stronger, @Nullable Supplier<Choice> lastResort) {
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
    Ilu0 factors = Ilu0.of(matrix);
    Choice ilu = new Choice(Preconditioning.ILU0, factors);
    Supplier<Choice> withoutFill =
        () ->
            multigrid(
                weights == null ? factors.asSmoother() : factors,
                level -> Ilu0.of(level).asSmoother(),
                weights);
    Supplier<Choice> withFill =
        matrix.blockSize() > 1
            ? null
            : () ->
                multigrid(
                    new RestrictedAdditiveSchwarz(matrix, PreconditionerPlan::ilut),
                    PreconditionerPlan::ilut,
                    weights);
    return switch (kind) {
      case AUTO -> new PreconditionerPlan(ilu, withoutFill.get(), withFill);
      case ILU0 -> new PreconditionerPlan(ilu, null, null);
      case MULTIGRID -> new PreconditionerPlan(withoutFill.get(), null, withFill);
    };
  }

  private static Preconditioner ilut(BlockMatrix matrix) {
    return new Ilut(matrix, IlutSettings.DEFAULT);
  }

  /**
   * CPR's pressure system has both cell and face unknowns. To smooth a face between two ranks takes
   * the row of the cell on the other rank, so its finest smoother overlaps by one row.
   */
  private static Choice multigrid(
      Preconditioner smoother, Preconditioner.Factory others, @Nullable CprWeights weights) {
    return new Choice(
        Preconditioning.MULTIGRID,
        weights == null
            ? new Amg(smoother, others, AmgSettings.DEFAULT)
            : new Cpr(
                weights,
                pressures ->
                    new Amg(
                        new RestrictedAdditiveSchwarz(pressures, others),
                        others,
                        AmgSettings.DEFAULT),
                smoother));
  }
}
