package traceflow.discretization.hybrid;

import java.util.Arrays;

/** One equation: storage u + weight (sum over E of m[E] v[E]) = source. */
public final class ScalarCell extends CellSystem {
  public double weight = 1;

  /** By port: a further factor on its flux in the balance; 1 until it is set. */
  public final double[] dofWeights;

  private final double[] b;
  private final double[] rowSums;

  /** By port F: the sum over E of m[E] b[E,F]. */
  private final double[] outflows;

  private final double[] work;
  private int count;

  /** How the potential answers an outflow. */
  private double response;

  public ScalarCell(int mostDofs) {
    super(1, mostDofs);
    dofWeights = new double[mostDofs];
    b = new double[mostDofs * mostDofs];
    rowSums = new double[mostDofs];
    outflows = new double[mostDofs];
    work = new double[mostDofs];
    Arrays.fill(dofWeights, 1);
  }

  /** Sets b[E,F] = scale matrix[start + E count + F], for a cell of {@code count} ports. */
  public void setTransmissibility(double[] matrix, int start, int count, double scale) {
    this.count = count;
    for (int k = 0; k < count * count; k++) {
      b[k] = scale * matrix[start + k];
    }
  }

  /** Replaces the conductance of a port that has no part in the others' v. */
  public void setDiagonal(int port, double transmissibility) {
    b[port * count + port] = transmissibility;
  }

  public double transmissibility(int e, int f) {
    return b[e * count + f];
  }

  /**
   * Puts a skin on a port, which passes a share of the v that its trace would drive. Follows the
   * conductance and the drift.
   */
  public void applyMultiplier(int port, double share) {
    double blocked = (1 - share) / b[port * count + port];
    double driven = gravityFlux[port];
    System.arraycopy(b, port * count, work, 0, count);
    for (int e = 0; e < count; e++) {
      double pull = blocked * b[e * count + port];
      gravityFlux[e] = e == port ? share * driven : gravityFlux[e] - pull * driven;
      for (int f = 0; f < count; f++) {
        double old = b[e * count + f];
        b[e * count + f] = e == port || f == port ? share * old : old - pull * work[f];
      }
    }
  }

  @Override
  boolean solve(FaceState state, int[] faces, int faceCount) {
    for (int f = 0; f < count; f++) {
      work[f] = value[0] - state.guess[faces[f]] - state.correction[faces[f]];
      outflows[f] = 0;
    }
    double outflow = 0;
    double pull = 0;
    for (int e = 0; e < count; e++) {
      double m = dofWeights[e] * state.mobility[faces[e]];
      double v = gravityFlux[e];
      double sum = 0;
      for (int f = 0; f < count; f++) {
        double entry = b[e * count + f];
        v += entry * work[f];
        sum += entry;
        outflows[f] += m * entry;
      }
      velocity[e] = v;
      rowSums[e] = sum;
      outflow += m * v;
      pull += m * sum;
    }
    double inverse = 1 / (storage[0] + weight * pull * derivative[0]);
    unknowns[0] = inverse * (source[0] - weight * outflow);
    response = inverse * weight * derivative[0];
    for (int e = 0; e < count; e++) {
      velocity[e] += rowSums[e] * derivative[0] * unknowns[0];
    }
    return Double.isFinite(inverse) && inverse != 0;
  }

  @Override
  void differentiate() {}

  @Override
  void addRow(int e, double[] factors, double[] values, int[] offsets, int first) {
    double factor = factors[0];
    double rise = response * rowSums[e];
    for (int f = 0; f < count; f++) {
      values[offsets[first + f]] += factor * (b[e * count + f] - rise * outflows[f]);
    }
  }
}
