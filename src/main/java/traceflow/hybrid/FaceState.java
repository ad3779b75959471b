package traceflow.hybrid;

import traceflow.partition.Subdomain;

/**
 * What a model knows and sets on a rank's faces: n numbers a face, the i-th at {@code face * n +
 * i}. A model writes owned faces only; the trace system sends them on.
 */
public final class FaceState {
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
  final boolean[] isFixed;

  /** The trace on a Dirichlet face, or the outward flux on a Neumann face. */
  final double[] prescribed;

  FaceState(Subdomain domain, int n) {
    this.n = n;
    mobility = new double[n * domain.faceCount()];
    guess = new double[mobility.length];
    correction = new double[mobility.length];
    flux = new double[n * domain.faceCount()];
    velocity = new double[n * domain.ownedFaceCount()];
    isFixed = new boolean[velocity.length];
    prescribed = new double[velocity.length];
  }

  /** A Dirichlet condition, in place of the i-th equation of a boundary face. */
  public void fixTrace(int face, int i, double value) {
    isFixed[face * n + i] = true;
    prescribed[face * n + i] = value;
  }

  /** A Neumann condition: m v out of the domain, integrated over the face. */
  public void fixFlux(int face, int i, double outward) {
    isFixed[face * n + i] = false;
    prescribed[face * n + i] = outward;
  }

  /** The trace or the outward flux that was fixed. */
  public double fixedValue(int face, int i) {
    return prescribed[face * n + i];
  }

  public boolean hasFixedTrace(int face, int i) {
    return isFixed[face * n + i];
  }
}
