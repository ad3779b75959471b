package traceflow.linalg.ilu;

import traceflow.linalg.BlockMatrix;
import traceflow.linalg.Preconditioner;

/** ILU(0) of a rank's part of a matrix. Its two vectors may be one array. */
public interface Smoother extends Preconditioner.WithProduct {
  /** That of the diagonal block, which sends no messages once it is made. Collective. */
  static Smoother of(BlockMatrix matrix) {
    return matrix.n == 1 ? new ScalarIlu0(matrix) : new Ilu0(matrix);
  }

  /**
   * image = A z, for a z that ends with a correction M^-1 (r - A z_before). Collective.
   *
   * @param correction that last term, which is z itself if there was nothing before
   */
  void multiplyAfter(double[] correction, double[] r, double[] z, double[] image);

  @Override
  default void applyAndMultiply(double[] r, double[] z, double[] image) {
    apply(r, z);
    multiplyAfter(z, r, z, image);
  }
}
