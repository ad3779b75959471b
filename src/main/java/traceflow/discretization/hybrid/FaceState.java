package traceflow.discretization.hybrid;

import traceflow.discretization.LocalDofs;
import traceflow.partition.Subdomain;

/**
 * What a model knows and sets on a rank's faces: n numbers a face, the i-th at {@code face * n +
 * i}. A model writes owned faces, which the trace system sends on, and the mobility of its cells'
 * links.
 */
public final class FaceState {
  /** The kinds of row. By default the outward v add up to the prescribed flux over m. */
  static final byte BALANCE = 0;

  static final byte FIXED_TRACE = 1;
  static final byte FOLLOWER = 2;

  /** m, shared by both cells of a face. On a Neumann face with a flux it must be positive. */
  public final double[] mobility;

  /** v out of the first cell, integrated over the face, as the mean of both sides. Owned faces. */
  public final double[] velocity;

  /** m v, or the prescribed flux: the one flux that both cells of a face must use. */
  public final double[] flux;

  /** The traces, as a guess and a small correction that keeps its own digits. */
  final double[] guess;

  final double[] correction;
  final int n;

  /** Boundary faces are closed until a model says otherwise. */
  final byte[] kinds;

  /** The trace, the outward flux or the lead that goes with the kind. */
  final double[] prescribed;

  /** The sign of the slot that a face is detached from, or 0. */
  final byte[] detached;

  FaceState(LocalDofs dofs, int n) {
    Subdomain domain = dofs.domain();
    this.n = n;
    mobility = new double[n * dofs.traceCount()];
    guess = new double[mobility.length];
    correction = new double[mobility.length];
    flux = new double[mobility.length];
    velocity = new double[n * domain.ownedFaceCount()];
    kinds = new byte[velocity.length];
    prescribed = new double[velocity.length];
    detached = new byte[velocity.length];
  }

  /** A Dirichlet condition, in place of the i-th equation of a boundary face. */
  public void fixTrace(int face, int i, double value) {
    set(face * n + i, FIXED_TRACE, value);
  }

  /** A Neumann condition: m v out of the domain, integrated over the face. */
  public void fixFlux(int face, int i, double outward) {
    set(face * n + i, BALANCE, outward);
  }

  /**
   * On a boundary face, v_i exceeds the next equation's v by {@code lead}; the first follows the
   * last.
   */
  public void followNext(int face, int i, double lead) {
    set(face * n + i, FOLLOWER, lead);
  }

  private void set(int at, byte kind, double value) {
    kinds[at] = kind;
    prescribed[at] = value;
  }

  /**
   * Leaves one cell out of an inner face's i-th row, where m is zero. The other cell then has no v
   * there, as at a wall, and the face's velocity is the one that this cell would have.
   *
   * @param side 1 for the first cell, -1 for the second, 0 for neither
   */
  public void detach(int face, int i, int side) {
    detached[face * n + i] = (byte) side;
  }

  public boolean hasFixedTrace(int face, int i) {
    return kinds[face * n + i] == FIXED_TRACE;
  }

  /** The trace or the outward flux that was fixed. */
  public double fixedValue(int face, int i) {
    return prescribed[face * n + i];
  }

  /** From the last solve. */
  public double trace(int face, int i) {
    return guess[face * n + i] + correction[face * n + i];
  }
}
