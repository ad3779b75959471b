package traceflow.discretization.hybrid;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;

/**
 * The mobilities, boundary conditions, velocities and fluxes of a trace system. Each array has n
 * numbers for a trace, the i-th at {@code trace * n + i}. A scheme sets the mobilities of the owned
 * faces and of its cells' perforations, and the trace system updates the ghosts.
 */
public final class FaceState {
  /** A row that states continuity, or on the boundary a prescribed flux. */
  static final byte BALANCE = 0;

  /** A row of a Dirichlet condition. */
  static final byte FIXED_TRACE = 1;

  /** A row that prescribes the difference between the velocities of two equations. */
  static final byte RELATIVE_VELOCITY = 2;

  /** m, which both cells of a face use. It must be positive where a flux is prescribed. */
  public final double[] mobility;

  /** On owned faces: v out of the first cell, integrated over the face. */
  public final double[] velocity;

  /** m v, or the prescribed flux. Both cells of a face use this one value, which conserves mass. */
  public final double[] flux;

  /** A trace is the sum of these two. Kept apart, a small correction loses no digits. */
  final double[] guess;

  final double[] correction;
  final int n;

  /** The kind of each owned row. A boundary face has no flow until a scheme says otherwise. */
  final byte[] kinds;

  /** The trace, outward flux or velocity difference that goes with the kind. */
  private final double[] prescribed;

  /** The owned boundary faces in rising order, which index the prescribed values. */
  private final int[] boundaryFaces;

  /** By owned face: the weight of its first cell's v in its own. The second cell's has the rest. */
  final float[] firstShares;

  FaceState(LocalDofs dofs, int n, boolean hasTraces) {
    this.n = n;
    mobility = new double[n * dofs.traceCount()];
    guess = new double[hasTraces ? mobility.length : 0];
    correction = new double[guess.length];
    flux = new double[mobility.length];
    velocity = new double[n * dofs.domain().ownedFaceCount()];
    kinds = new byte[velocity.length];
    boundaryFaces = dofs.domain().boundaryFaces();
    prescribed = new double[n * boundaryFaces.length];
    firstShares = new float[hasTraces ? dofs.domain().ownedFaceCount() : 0];
    Arrays.fill(firstShares, 0.5f);
    Arrays.stream(boundaryFaces).filter(face -> hasTraces).forEach(face -> firstShares[face] = 1);
  }

  /**
   * An inner face's v is the mean of its two cells' v, which differ by the solver's residual. This
   * weights each by the other's half-transmissibility, so that the error of the face's trace
   * cancels.
   */
  public void weighSides(int face, double firstTransmissibility, double secondTransmissibility) {
    if (firstShares.length > 0) {
      firstShares[face] =
          (float) (secondTransmissibility / (firstTransmissibility + secondTransmissibility));
    }
  }

  /** A Dirichlet condition, in place of the i-th equation of a boundary face. */
  public void fixTrace(int face, int i, double value) {
    set(face, i, FIXED_TRACE, value);
  }

  /** A Neumann condition: m v out of the domain, integrated over the face. */
  public void fixFlux(int face, int i, double outward) {
    set(face, i, BALANCE, outward);
  }

  /** The condition v_i - v_j = difference on a boundary face, where j = (i + 1) mod n. */
  public void fixRelativeVelocity(int face, int i, double difference) {
    set(face, i, RELATIVE_VELOCITY, difference);
  }

  private void set(int face, int i, byte kind, double value) {
    kinds[face * n + i] = kind;
    prescribed[Arrays.binarySearch(boundaryFaces, face) * n + i] = value;
  }

  public boolean hasFixedTrace(int face, int i) {
    return kinds[face * n + i] == FIXED_TRACE;
  }

  /** The trace or the outward flux that was prescribed on a boundary face. */
  public double fixedValue(int face, int i) {
    return prescribed[Arrays.binarySearch(boundaryFaces, face) * n + i];
  }

  /** From the last solve of a {@link TraceSystem}. */
  public double trace(int face, int i) {
    return guess[face * n + i] + correction[face * n + i];
  }
}
