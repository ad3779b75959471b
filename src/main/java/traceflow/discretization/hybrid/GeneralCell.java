package traceflow.discretization.hybrid;

import java.util.Arrays;
import traceflow.linalg.SmallMatrices;

/** Any number of equations, with a tensor of its own for each pair of equation and potential. */
public final class GeneralCell extends CellSystem {
  /** b, as a square matrix with a row for each pair of a face and an equation. */
  public final double[] transmissibility;

  private final double[] mobility;

  /** Z - T at u = 0. */
  private final double[] potentialDrop;

  /** The result of {@link #differentiate}: -dv/dT after condensation, laid out like b. */
  private final double[] condensed;

  private final int n;

  /** dv/du. */
  private final double[] velocityByUnknown;

  /** The inverse of Q = storage + sum over E of m[E] dv[E]/du, the balances' derivative by u. */
  private final double[] inverse;

  private final double[] imbalance;
  private final int[] pivots;
  private int order;

  public GeneralCell(int n, int mostDofs) {
    super(n, mostDofs);
    this.n = n;
    int size = gravityFlux.length;
    transmissibility = new double[size * size];
    mobility = new double[size];
    potentialDrop = new double[size];
    condensed = new double[size * size];
    velocityByUnknown = new double[size * n];
    inverse = new double[n * n];
    imbalance = new double[n];
    pivots = new int[n];
  }

  @Override
  boolean solve(FaceState state, int[] faces, int count) {
    order = count * n;
    for (int row = 0; row < order; row++) {
      int at = faces[row / n] * n + row % n;
      mobility[row] = state.mobility[at];
      potentialDrop[row] = value[row % n] - state.guess[at] - state.correction[at];
    }
    System.arraycopy(storage, 0, inverse, 0, n * n);
    System.arraycopy(source, 0, imbalance, 0, n);
    for (int row = 0; row < order; row++) {
      int i = row % n;
      double v = gravityFlux[row];
      Arrays.fill(velocityByUnknown, row * n, row * n + n, 0);
      for (int j = 0; j < n; j++) {
        double total = 0;
        for (int column = j; column < order; column += n) {
          double b = transmissibility[row * order + column];
          v += b * potentialDrop[column];
          total += b;
        }
        for (int k = 0; k < n; k++) {
          velocityByUnknown[row * n + k] += total * derivative[j * n + k];
        }
      }
      velocity[row] = v;
      imbalance[i] -= mobility[row] * v;
      for (int k = 0; k < n; k++) {
        inverse[i * n + k] += mobility[row] * velocityByUnknown[row * n + k];
      }
    }
    if (!SmallMatrices.invert(inverse, 0, n, pivots)) {
      return false;
    }
    addResponse(velocity, 0, 1, 1);
    return true;
  }

  @Override
  void differentiate() {
    System.arraycopy(transmissibility, 0, condensed, 0, order * order);
    for (int column = 0; column < order; column++) {
      for (int i = 0; i < n; i++) {
        imbalance[i] = 0;
        for (int row = i; row < order; row += n) {
          imbalance[i] += mobility[row] * transmissibility[row * order + column];
        }
      }
      addResponse(condensed, column, order, -1);
    }
  }

  @Override
  public void addRow(int e, double[] factors, double[] values, int[] offsets, int first) {
    for (int f = 0; f * n < order; f++) {
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
          values[offsets[first + f] + i * n + j] +=
              factors[i] * condensed[(e * n + i) * order + f * n + j];
        }
      }
    }
  }

  /** Solves Q u = imbalance, and adds sign times (dv/du) u to a strided array. */
  private void addResponse(double[] target, int offset, int stride, double sign) {
    for (int k = 0; k < n; k++) {
      unknowns[k] = 0;
      for (int i = 0; i < n; i++) {
        unknowns[k] += inverse[k * n + i] * imbalance[i];
      }
    }
    for (int row = 0; row < order; row++) {
      for (int k = 0; k < n; k++) {
        target[offset + row * stride] += sign * velocityByUnknown[row * n + k] * unknowns[k];
      }
    }
  }
}
