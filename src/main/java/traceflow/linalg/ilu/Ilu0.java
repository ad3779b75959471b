package traceflow.linalg.ilu;

import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/**
 * Incomplete LU factorization without fill, ILU(0), of the columns that a rank owns in its own
 * rows. Couplings between ranks are ignored (block Jacobi), so neither the factorization nor the
 * triangular solves communicate.
 */
public abstract sealed class Ilu0 implements Preconditioner permits ScalarIlu0, BlockIlu0 {
  final BlockMatrix matrix;

  Ilu0(BlockMatrix matrix) {
    this.matrix = matrix;
  }

  /** Chooses the kernel for the block size of the matrix. Collective. */
  public static Ilu0 of(BlockMatrix matrix) {
    return matrix.blockSize() == 1
        ? new ScalarIlu0(matrix)
        : new BlockIlu0(matrix, IluSettings.DEFAULT);
  }

  /**
   * The form that multigrid needs. It shares this one's storage, so each must be updated before it
   * takes over from the other.
   */
  public Ilu0 asSmoother() {
    return this;
  }

  @Override
  public final BlockMatrix matrix() {
    return matrix;
  }

  @Override
  public final boolean appliesInPlace() {
    return true;
  }

  @Override
  public final String describe() {
    return "ilu0";
  }
}
