package traceflow.discretization.dg;

/**
 * The advective flux of n fields c. They are carried by several velocities u_k, such as one for
 * each phase, and the flux of field j is the sum over k of f_jk(c) u_k.
 */
public interface Advection {
  /**
   * The flux of each u_k out of each face's first cell, indexed by face (ghosts included) and then
   * k.
   */
  double[] velocities();

  /**
   * Evaluates f_jk for a state in a cell, and stores it at j times the number of velocities, plus
   * k.
   */
  void weights(int cell, double[] state, double[] weights);

  /**
   * The numerical flux of each field out of an owned face's first cell, integrated over the face as
   * if the states {@code first} and {@code second} were uniform on its two sides. On a boundary
   * face, both are the interior state.
   */
  void faceFlux(int face, double[] first, double[] second, double[] flux);

  /** The source of field j, integrated over a cell, per second. */
  double source(int cell, int j);
}
