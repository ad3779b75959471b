package traceflow.discretization.hybrid;

/**
 * Two equations whose velocities each depend on their own potential alone: b_01 = b_10 = 0. b_00
 * and b_11 are each a multiple of one matrix, plus a diagonal. This is {@link GeneralCell} unrolled
 * for that case, which is that of two phases.
 */
public final class PairCell extends TwoPointCell {

  /** By face and equation: the diagonal part of b. */
  public final double[] diagonal;

  private final double[] rowSums;
  private final double[] mobility;
  private final double[] potentialDrop;

  /**
   * By face F and equation j: the sum over E of m_j[E] b[E,F], which is R in Solovsky and Fucik
   * (2017).
   */
  private final double[] outflow;

  private double[] matrix = {};
  private int start;

  private double scale0;
  private double scale1;
  private int count;

  /** Whether b has its diagonal part alone. */
  private boolean isDiagonal;

  /**
   * The 2 x 2 matrix (dZ/du) Q^-1: the change of the potentials for a unit residual of each
   * balance.
   */
  private double c00;

  private double c01;
  private double c10;
  private double c11;

  public PairCell(int mostDofs) {
    super(2, mostDofs);
    diagonal = new double[2 * mostDofs];
    rowSums = new double[2 * mostDofs];
    mobility = new double[2 * mostDofs];
    potentialDrop = new double[2 * mostDofs];
    outflow = new double[2 * mostDofs];
  }

  /**
   * Sets b_ii[E,F] = scale_i matrix[start + E count + F], for a cell with count degrees of freedom.
   * {@link #diagonal} adds to that.
   */
  public void setTransmissibility(double[] matrix, int start, double scale0, double scale1) {
    this.matrix = matrix;
    this.start = start;
    this.scale0 = scale0;
    this.scale1 = scale1;
    isDiagonal = false;
  }

  /** Leaves b to {@link #diagonal} alone. */
  public void setTwoPoint(int count) {
    this.count = count;
    isDiagonal = true;
  }

  @Override
  double halfTransmissibility(int e, int i) {
    return diagonal[2 * e + i];
  }

  @Override
  double fluxWeight(int e) {
    return 1;
  }

  /** Z_1 must not depend on u_0. Z_0 need not, as without capillarity. */
  @Override
  void chooseUnknowns(double[] potentials, int potentialsAt, double[] unknowns, int unknownsAt) {
    double sum = 0;
    for (int e = 0; e < count; e++) {
      sum += diagonal[2 * e];
    }
    // With a smaller scale, the accumulation terms would drown the fluxes in their rounding error.
    double scale = Math.max(derivative[0], count == 0 ? 1 : Math.abs(storage[0]) / sum);
    double ratio = derivative[1] / derivative[3];
    unknowns[unknownsAt] = 1 / scale;
    unknowns[unknownsAt + 1] = -ratio / scale;
    unknowns[unknownsAt + 3] = 1 / derivative[3];
    potentials[potentialsAt] = derivative[0] / scale;
    potentials[potentialsAt + 1] = ratio * (1 - derivative[0] / scale);
  }

  @Override
  boolean solve(FaceState state, int[] faces, int count) {
    this.count = count;
    for (int f = 0; f < count; f++) {
      int at = 2 * faces[f];
      mobility[2 * f] = state.mobility[at];
      mobility[2 * f + 1] = state.mobility[at + 1];
      potentialDrop[2 * f] = value[0] - state.guess[at] - state.correction[at];
      potentialDrop[2 * f + 1] = value[1] - state.guess[at + 1] - state.correction[at + 1];
    }
    double imbalance0 = source[0];
    double imbalance1 = source[1];
    double outflowSum0 = 0;
    double outflowSum1 = 0;
    for (int e = 0; e < count; e++) {
      double sum = 0;
      double drop0 = 0;
      double drop1 = 0;
      int row = start + e * count;
      if (count == 3 && !isDiagonal) {
        // A loop of three turns costs more than its arithmetic.
        sum = matrix[row] + matrix[row + 1] + matrix[row + 2];
        drop0 =
            matrix[row] * potentialDrop[0]
                + matrix[row + 1] * potentialDrop[2]
                + matrix[row + 2] * potentialDrop[4];
        drop1 =
            matrix[row] * potentialDrop[1]
                + matrix[row + 1] * potentialDrop[3]
                + matrix[row + 2] * potentialDrop[5];
      } else if (!isDiagonal) {
        for (int f = 0; f < count; f++) {
          sum += matrix[row + f];
          drop0 += matrix[row + f] * potentialDrop[2 * f];
          drop1 += matrix[row + f] * potentialDrop[2 * f + 1];
        }
      }
      double sum0 = diagonal[2 * e] + scale0 * sum;
      double sum1 = diagonal[2 * e + 1] + scale1 * sum;
      double v0 = diagonal[2 * e] * potentialDrop[2 * e] + scale0 * drop0 + gravityFlux[2 * e];
      double v1 =
          diagonal[2 * e + 1] * potentialDrop[2 * e + 1] + scale1 * drop1 + gravityFlux[2 * e + 1];
      velocity[2 * e] = v0;
      velocity[2 * e + 1] = v1;
      rowSums[2 * e] = sum0;
      rowSums[2 * e + 1] = sum1;
      imbalance0 -= mobility[2 * e] * v0;
      imbalance1 -= mobility[2 * e + 1] * v1;
      outflowSum0 += mobility[2 * e] * sum0;
      outflowSum1 += mobility[2 * e + 1] * sum1;
    }

    double q00 = storage[0] + outflowSum0 * derivative[0];
    double q01 = storage[1] + outflowSum0 * derivative[1];
    double q10 = storage[2] + outflowSum1 * derivative[2];
    double q11 = storage[3] + outflowSum1 * derivative[3];
    double inverse = 1 / (q00 * q11 - q01 * q10);
    unknowns[0] = inverse * (q11 * imbalance0 - q01 * imbalance1);
    unknowns[1] = inverse * (q00 * imbalance1 - q10 * imbalance0);
    c00 = inverse * (derivative[0] * q11 - derivative[1] * q10);
    c01 = inverse * (derivative[1] * q00 - derivative[0] * q01);
    c10 = inverse * (derivative[2] * q11 - derivative[3] * q10);
    c11 = inverse * (derivative[3] * q00 - derivative[2] * q01);
    double potentialChange0 = derivative[0] * unknowns[0] + derivative[1] * unknowns[1];
    double potentialChange1 = derivative[2] * unknowns[0] + derivative[3] * unknowns[1];
    for (int e = 0; e < count; e++) {
      velocity[2 * e] += rowSums[2 * e] * potentialChange0;
      velocity[2 * e + 1] += rowSums[2 * e + 1] * potentialChange1;
    }
    return Double.isFinite(inverse) && inverse != 0;
  }

  @Override
  void differentiate() {
    for (int f = 0; f < count; f++) {
      double first = 0;
      double second = 0;
      for (int e = 0, at = start + f, rows = isDiagonal ? 0 : count; e < rows; e++, at += count) {
        first += matrix[at] * mobility[2 * e];
        second += matrix[at] * mobility[2 * e + 1];
      }
      outflow[2 * f] = diagonal[2 * f] * mobility[2 * f] + scale0 * first;
      outflow[2 * f + 1] = diagonal[2 * f + 1] * mobility[2 * f + 1] + scale1 * second;
    }
  }

  @Override
  public void addRow(int e, double[] factors, double[] values, int[] offsets, int first) {
    double upper = factors[0];
    double lower = factors[1];
    double sum0 = rowSums[2 * e];
    double sum1 = rowSums[2 * e + 1];
    for (int f = 0, row = start + e * count; f < count; f++) {
      double b = isDiagonal ? 0 : matrix[row + f];
      int at = offsets[first + f];
      values[at] += upper * (scale0 * b - c00 * (sum0 * outflow[2 * f]));
      values[at + 1] -= upper * c01 * (sum0 * outflow[2 * f + 1]);
      values[at + 2] -= lower * c10 * (sum1 * outflow[2 * f]);
      values[at + 3] += lower * (scale1 * b - c11 * (sum1 * outflow[2 * f + 1]));
    }
    values[offsets[first + e]] += upper * diagonal[2 * e];
    values[offsets[first + e] + 3] += lower * diagonal[2 * e + 1];
  }
}
