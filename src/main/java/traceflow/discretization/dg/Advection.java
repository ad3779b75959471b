package traceflow.discretization.dg;

/**
 * The advective flux of n fields c. They are carried by two velocities u_k, such as one for each
 * phase, and the flux of field j is the sum over k of f_jk(c) u_k.
 */
public interface Advection {
  /**
   * The flux of each u_k out of each face's first cell, indexed by face (ghosts included) and then
   * k.
   */
  double[] velocities();

  /**
   * Evaluates f_jk in a cell, for the state that begins at {@code states[at]}, and stores it at
   * {@code weights[to + k * n + j]}.
   */
  void weights(int cell, double[] states, int at, double[] weights, int to);

  /**
   * The numerical flux of each field out of an owned face's first cell, integrated over the face as
   * if the states {@code first} and {@code second} were uniform on its two sides. On a boundary
   * face, both are the interior state. The fields begin at {@code at} in all three arrays.
   */
  void faceFlux(int face, double[] first, double[] second, double[] flux, int at);

  /**
   * Whether {@link #faceFlux} reads the state on an owned face's first side, 0, or its second, 1.
   */
  default boolean readsSide(int face, int side) {
    return true;
  }

  /** The source of field j, integrated over a cell, per second. */
  double source(int cell, int j);
}
