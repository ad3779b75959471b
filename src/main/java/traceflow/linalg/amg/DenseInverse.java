package traceflow.linalg.amg;

import java.util.Arrays;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;

/** The coarsest level: the explicit inverse of a very small matrix that lies on one rank. */
final class DenseInverse implements Level {
  private final BlockMatrix matrix;
  private final double[] inverse;
  private final int[] pivots;
  private final BlockMatrix.BlockVisitor copy = this::copyBlock;

  DenseInverse(BlockMatrix matrix) {
    this.matrix = matrix;
    pivots = new int[matrix.length()];
    inverse = new double[pivots.length * pivots.length];
  }

  private void copyBlock(int row, int column, int offset) {
    int n = matrix.blockSize();
    for (int i = 0; i < n; i++) {
      System.arraycopy(
          matrix.values(), offset + i * n, inverse, (row * n + i) * pivots.length + column * n, n);
    }
  }

  @Override
  public long blocks() {
    return (long) matrix.rows() * matrix.rows();
  }

  @Override
  public boolean factor() {
    Arrays.fill(inverse, 0);
    matrix.forEachBlock(copy);
    return SmallMatrices.invert(inverse, 0, pivots.length, pivots);
  }

  @Override
  public void apply(double[] r, double[] z) {
    Arrays.fill(z, 0, pivots.length, 0);
    SmallMatrices.addTimesVector(1, inverse, 0, r, 0, z, 0, pivots.length);
  }
}
