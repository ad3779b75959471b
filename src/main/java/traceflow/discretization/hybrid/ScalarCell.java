package traceflow.discretization.hybrid;

import java.util.Arrays;

/**
 * A {@link CellSystem} with one unknown u. With the mobility m and the outward velocity v on each
 * face E, its balance is
 *
 * <pre>
 * storage u + weight (sum over E of dofWeights[E] m[E] v[E]) = source
 * </pre>
 */
public final class ScalarCell extends TwoPointCell {
  public double weight = 1;

  /** By degree of freedom: a further factor on its flux in the balance. It is 1 until it is set. */
  public final double[] dofWeights;

  private final double[] b;
  private final double[] rowSums;

  /** By degree of freedom F: the sum over E of m[E] b[E,F]. */
  private final double[] outflows;

  private final double[] work;
  private int count;

  /** Whether b is diagonal. Its other entries are then not set. */
  private boolean isDiagonal;

  /** The drop of the cell's potential for each unit of outflow. */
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

  /**
   * Sets b[E,F] = scale matrix[start + E count + F], for a cell with {@code count} degrees of
   * freedom.
   */
  public void setTransmissibility(double[] matrix, int start, int count, double scale) {
    this.count = count;
    isDiagonal = false;
    for (int k = 0; k < count * count; k++) {
      b[k] = scale * matrix[start + k];
    }
  }

  /** Sets a diagonal b, with b[E,E] = scale diagonal[start + E]. */
  public void setTwoPoint(double[] diagonal, int start, int count, double scale) {
    this.count = count;
    isDiagonal = true;
    for (int e = 0; e < count; e++) {
      b[e * count + e] = scale * diagonal[start + e];
    }
  }

  /** Replaces b[E,E]. */
  public void setDiagonal(int dof, double transmissibility) {
    b[dof * count + dof] = transmissibility;
  }

  public double transmissibility(int e, int f) {
    return isDiagonal && e != f ? 0 : b[e * count + f];
  }

  @Override
  double halfTransmissibility(int e, int i) {
    return b[e * count + e];
  }

  @Override
  double fluxWeight(int e) {
    return weight * dofWeights[e];
  }

  @Override
  void chooseUnknowns(double[] potentials, int potentialsAt, double[] unknowns, int unknownsAt) {
    potentials[potentialsAt] = 1;
    unknowns[unknownsAt] = 1 / derivative[0];
  }

  /**
   * Multiplies the transmissibility of one face, as a thin resistance on it would; 0 closes the
   * face. The other entries follow by a rank-one update. Call it after b and the gravity fluxes are
   * set.
   */
  public void applyMultiplier(int dof, double multiplier) {
    if (isDiagonal) {
      b[dof * count + dof] *= multiplier;
      gravityFlux[dof] *= multiplier;
      return;
    }
    double blocked = (1 - multiplier) / b[dof * count + dof];
    double ownGravityFlux = gravityFlux[dof];
    System.arraycopy(b, dof * count, work, 0, count);
    for (int e = 0; e < count; e++) {
      double coupling = blocked * b[e * count + dof];
      gravityFlux[e] =
          e == dof ? multiplier * ownGravityFlux : gravityFlux[e] - coupling * ownGravityFlux;
      for (int f = 0; f < count; f++) {
        double old = b[e * count + f];
        b[e * count + f] = e == dof || f == dof ? multiplier * old : old - coupling * work[f];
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
    double coupling = 0;
    for (int e = 0; e < count; e++) {
      double m = dofWeights[e] * state.mobility[faces[e]];
      double v = gravityFlux[e];
      double sum = 0;
      if (isDiagonal) {
        sum = b[e * count + e];
        v += sum * work[e];
        outflows[e] = m * sum;
      } else {
        for (int f = 0; f < count; f++) {
          double entry = b[e * count + f];
          v += entry * work[f];
          sum += entry;
          outflows[f] += m * entry;
        }
      }
      velocity[e] = v;
      rowSums[e] = sum;
      outflow += m * v;
      coupling += m * sum;
    }
    double inverse = 1 / (storage[0] + weight * coupling * derivative[0]);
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
  public void addRow(int e, double[] factors, double[] values, int[] offsets, int first) {
    double factor = factors[0];
    double potentialChange = response * rowSums[e];
    for (int f = 0; f < count; f++) {
      values[offsets[first + f]] +=
          factor * (transmissibility(e, f) - potentialChange * outflows[f]);
    }
  }
}
