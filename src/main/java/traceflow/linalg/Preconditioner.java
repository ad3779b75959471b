package traceflow.linalg;

/**
 * A linear operator M^-1 that approximates the inverse of a matrix A. Preconditioners nest: any of
 * them can be the smoother of multigrid, a stage of CPR, or the local solver of a Schwarz method.
 *
 * <p>An implementation needs only {@link #matrix}, {@link #update}, {@link #apply} and {@link
 * #describe}. Its constructor may read the pattern of A, but not the values.
 */
public interface Preconditioner {
  /** Creates the preconditioner of a matrix that another one derives, such as a coarse matrix. */
  @FunctionalInterface
  interface Factory {
    /** Collective over the ranks of the matrix. */
    Preconditioner create(BlockMatrix matrix);
  }

  /** The matrix A. */
  BlockMatrix matrix();

  /**
   * Computes M from the current values of A. It may keep costly parts of an earlier set-up; see
   * {@link #reusesSetUp}. Collective.
   *
   * @return false if a pivot is zero or not finite on this rank. The result may differ between
   *     ranks, so a caller must not skip a collective call because of it.
   */
  boolean update();

  /** Computes z = M^-1 r, with M as of the last update. Collective. */
  void apply(double[] r, double[] z);

  /** The name, with those of any nested preconditioners, such as {@code cpr(amg(ilu0), ilu0)}. */
  String describe();

  /** Whether {@link #update} keeps parts that were computed from earlier values of A. */
  default boolean reusesSetUp() {
    return false;
  }

  /**
   * Recomputes the parts that {@link #update} keeps. A must not have changed since the last update.
   * Collective.
   *
   * @return as for {@link #update}
   */
  default boolean rebuild() {
    return true;
  }

  /** Whether {@link #apply} accepts one array as both r and z, which saves its caller a vector. */
  default boolean appliesInPlace() {
    return false;
  }

  /** The number of matrix blocks that this rank works on, over all levels and stages. */
  default long blocks() {
    return matrix().blocks();
  }

  /** Computes z = M^-1 r and product = A z, as a Krylov iteration needs them. Collective. */
  default void applyAndMultiply(double[] r, double[] z, double[] product) {
    apply(r, z);
    multiplyCorrected(z, r, z, product);
  }

  /**
   * Computes product = A z for z = z0 + c, where c = M^-1 (r - A z0) is this preconditioner's
   * correction of some z0. Then A z = r + (A - M) c, which is the cheaper form for an
   * implementation whose A - M is sparser than A. Collective.
   */
  default void multiplyCorrected(double[] correction, double[] r, double[] z, double[] product) {
    matrix().multiply(z, product);
  }
}
