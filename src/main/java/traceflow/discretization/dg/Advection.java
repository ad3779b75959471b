package traceflow.discretization.dg;

/**
 * How n fields c are carried by some velocities u_k, each given by its fluxes through the faces:
 * the j-th field's flux is the sum over k of f_jk(c) u_k.
 */
public interface Advection {
  /** By face and k, ghosts too: the flux of u_k out of the first cell. */
  double[] velocities();

  /** Sets f_jk at {@code j * velocities + k}, for a state in a cell. */
  void weights(int cell, double[] state, double[] weights);

  /**
   * Sets each field's flux out of an owned face's first cell, if these states held all over its two
   * sides. On the boundary both are the one cell's.
   */
  void faceFlux(int face, double[] first, double[] second, double[] flux);

  /** What a cell gains of the j-th field each second. */
  double source(int cell, int j);
}
