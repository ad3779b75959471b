package traceflow.hybrid;

import traceflow.mesh.CellShape;

/**
 * One equation whose balance has one m for the whole cell, so that the trace system is symmetric:
 * storage u + weight (sum over E of v[E]) = source. The faces' mobilities play no part.
 */
public final class ScalarCell extends CellSystem {
  public double weight = 1;

  private final double[] b = new double[CellShape.MAX_FACES * CellShape.MAX_FACES];
  private final double[] rowSums = new double[CellShape.MAX_FACES];
  private final double[] work = new double[CellShape.MAX_FACES];
  private int count;

  /** How the potential answers an outflow. */
  private double response;

  public ScalarCell() {
    super(1);
  }

  /** Sets b[E,F] = scale matrix[start + E rowLength + F], for a cell of {@code count} faces. */
  public void setConductance(double[] matrix, int start, int rowLength, int count, double scale) {
    this.count = count;
    for (int e = 0; e < count; e++) {
      for (int f = 0; f < count; f++) {
        b[e * count + f] = scale * matrix[start + e * rowLength + f];
      }
    }
  }

  /**
   * Puts a skin on a face, which passes a share of the v that its trace would drive. Follows the
   * conductance and the drift.
   */
  public void throttle(int face, double share) {
    double blocked = (1 - share) / b[face * count + face];
    double driven = drift[face];
    System.arraycopy(b, face * count, work, 0, count);
    for (int e = 0; e < count; e++) {
      drift[e] = e == face ? share * driven : drift[e] - blocked * work[e] * driven;
      for (int f = 0; f < count; f++) {
        double old = b[e * count + f];
        b[e * count + f] = e == face || f == face ? share * old : old - blocked * work[e] * work[f];
      }
    }
  }

  @Override
  boolean solve(FaceState state, int[] faces, int faceCount) {
    for (int f = 0; f < count; f++) {
      work[f] = value[0] - state.guess[faces[f]] - state.correction[faces[f]];
    }
    double outflow = 0;
    double pull = 0;
    for (int e = 0; e < count; e++) {
      double v = drift[e];
      double sum = 0;
      for (int f = 0; f < count; f++) {
        v += b[e * count + f] * work[f];
        sum += b[e * count + f];
      }
      velocity[e] = v;
      rowSums[e] = sum;
      outflow += v;
      pull += sum;
    }
    double inverse = 1 / (storage[0] + weight * pull * slope[0]);
    unknowns[0] = inverse * (source[0] - weight * outflow);
    response = inverse * weight * slope[0];
    for (int e = 0; e < count; e++) {
      velocity[e] += rowSums[e] * slope[0] * unknowns[0];
    }
    return Double.isFinite(inverse) && inverse != 0;
  }

  @Override
  void differentiate() {}

  @Override
  void addRow(int e, double[] factors, double[] values, int[] offsets, int first) {
    for (int f = 0; f < count; f++) {
      values[offsets[first + f]] +=
          factors[0] * (b[e * count + f] - response * rowSums[e] * rowSums[f]);
    }
  }
}
