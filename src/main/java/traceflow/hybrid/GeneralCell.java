package traceflow.hybrid;

import java.util.Arrays;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellShape;

/**
 * One cell's equations, linear in its n unknowns u, and their elimination (the paper's equation 5).
 *
 * <pre>
 * Z      = value + slope u                                          the cell's potentials
 * v_i[E] = sum over j, F of b_ij[E,F] (Z_j - T_j[F]) + drift_i[E]   outward, over the face E
 * storage u + sum over E of m[E] v[E] = source                      the balances
 * </pre>
 *
 * A model sets the public arrays. Matrices are stored row by row, and the pair (E, i) has the index
 * E n + i. The unknowns need not be the potentials: two-phase flow solves for a saturation.
 */
public final class CellSystem {
  public final double[] value;
  public final double[] slope;
  public final double[] storage;
  public final double[] source;

  /** b, as a square matrix of {@link #order} rows. */
  public final double[] conductance;

  public final double[] drift;

  /** Set by the trace system: m, and T as a base and a small change, which keeps its digits. */
  final double[] mobility;

  final double[] trace;
  final double[] traceChange;

  /** The results of {@link #solve}. */
  final double[] unknowns;

  final double[] velocity;

  /** The result of {@link #differentiate}: -dv/dT, laid out like the conductance. */
  final double[] response;

  private final int n;

  /** dv/du, and the inverse of the paper's Q. */
  private final double[] pull;

  private final double[] inverse;
  private final double[] imbalance;
  private final int[] pivots;
  private int order;

  CellSystem(int n) {
    this.n = n;
    int most = n * CellShape.MAX_FACES;
    value = new double[n];
    slope = new double[n * n];
    storage = new double[n * n];
    source = new double[n];
    conductance = new double[most * most];
    drift = new double[most];
    mobility = new double[most];
    trace = new double[most];
    traceChange = new double[most];
    unknowns = new double[n];
    velocity = new double[most];
    response = new double[most * most];
    pull = new double[most * n];
    inverse = new double[n * n];
    imbalance = new double[n];
    pivots = new int[n];
  }

  /** The cell's faces times n. */
  public int order() {
    return order;
  }

  void begin(int faces) {
    order = faces * n;
  }

  /** Finds u and v for the given traces; false if the balances do not determine u. */
  boolean solve() {
    System.arraycopy(storage, 0, inverse, 0, n * n);
    System.arraycopy(source, 0, imbalance, 0, n);
    for (int row = 0; row < order; row++) {
      int i = row % n;
      double v = drift[row];
      Arrays.fill(pull, row * n, row * n + n, 0);
      for (int j = 0; j < n; j++) {
        double total = 0;
        for (int column = j; column < order; column += n) {
          double b = conductance[row * order + column];
          v += b * (value[j] - trace[column] - traceChange[column]);
          total += b;
        }
        for (int k = 0; k < n; k++) {
          pull[row * n + k] += total * slope[j * n + k];
        }
      }
      velocity[row] = v;
      imbalance[i] -= mobility[row] * v;
      for (int k = 0; k < n; k++) {
        inverse[i * n + k] += mobility[row] * pull[row * n + k];
      }
    }
    if (!SmallMatrices.invert(inverse, 0, n, pivots)) {
      return false;
    }
    respond(velocity, 0, 1, 1);
    return true;
  }

  /** Finds -dv/dT, after {@link #solve}. Overwrites the unknowns. */
  void differentiate() {
    System.arraycopy(conductance, 0, response, 0, order * order);
    for (int column = 0; column < order; column++) {
      for (int i = 0; i < n; i++) {
        imbalance[i] = 0;
        for (int row = i; row < order; row += n) {
          imbalance[i] += mobility[row] * conductance[row * order + column];
        }
      }
      respond(response, column, order, -1);
    }
  }

  /**
   * Solves Q u = imbalance, and adds sign times the velocities that u drives to a strided array.
   */
  private void respond(double[] target, int offset, int stride, double sign) {
    for (int k = 0; k < n; k++) {
      unknowns[k] = 0;
      for (int i = 0; i < n; i++) {
        unknowns[k] += inverse[k * n + i] * imbalance[i];
      }
    }
    for (int row = 0; row < order; row++) {
      for (int k = 0; k < n; k++) {
        target[offset + row * stride] += sign * pull[row * n + k] * unknowns[k];
      }
    }
  }
}
