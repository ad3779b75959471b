package traceflow.discretization.hybrid;

/**
 * One cell's equations, which are linear in its n unknowns u, and their static condensation:
 * equation 5 of Solovsky and Fucik (2017).
 *
 * <pre>
 * Z      = value + derivative u                                           the cell's potentials
 * v_i[E] = sum over j, F of b_ij[E,F] (Z_j - T_j[F]) + gravityFlux_i[E]   out through the face E
 * storage u + sum over E of m[E] v[E] = source                            the balances
 * </pre>
 *
 * T are the traces, b is the transmissibility matrix and m the mobility. A scheme sets the public
 * arrays, and b in the way of the subclass. Matrices are stored row by row, and the pair (E, i) has
 * the index E n + i. The unknowns need not be the potentials: two-phase flow solves for a
 * saturation.
 */
public abstract sealed class CellSystem implements WellRows.Derivatives
    permits GeneralCell, TwoPointCell {
  public final double[] value;
  public final double[] derivative;
  public final double[] storage;
  public final double[] source;
  public final double[] gravityFlux;

  /** The results of {@link #solve}. */
  final double[] unknowns;

  public final double[] velocity;

  CellSystem(int n, int mostDofs) {
    value = new double[n];
    derivative = new double[n * n];
    storage = new double[n * n];
    source = new double[n];
    gravityFlux = new double[n * mostDofs];
    unknowns = new double[n];
    velocity = new double[gravityFlux.length];
  }

  /**
   * Finds u and v for the traces and mobilities of the cell's faces; false if the balances do not
   * determine u.
   */
  abstract boolean solve(FaceState state, int[] faces, int count);

  /** Prepares {@link #addRow}, after {@link #solve}. May overwrite the unknowns. */
  abstract void differentiate();
}
