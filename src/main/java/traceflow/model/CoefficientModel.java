package traceflow.model;

import java.util.List;
import traceflow.api.PublicApi;

/**
 * A system of n partial differential equations in coefficient form, for the unknowns Z_j:
 *
 * <pre>
 * sum_j N_ij dZ_j/dt + div(m_i v_i) = f_i,      v_i = -sum_j D_ij grad Z_j + w_i
 * </pre>
 *
 * <p>The equations i and the unknowns j are numbered from 0, in the order of {@link #unknowns}.
 * Points have three coordinates, in m, and times are in s.
 *
 * <p>Ranks that are threads call the same model concurrently, so it must not have mutable state.
 * The arrays passed in are reused: do not keep them, and change them only where a method says so.
 */
@PublicApi
public non-sealed interface CoefficientModel extends Model {
  /**
   * Names the unknowns, as they appear in the results.
   *
   * @return one name for each unknown, made of letters, digits and underscores
   */
  List<String> unknowns();

  /**
   * Gives the initial condition.
   *
   * @param point the position
   * @param z receives the unknowns at time 0
   */
  void initial(double[] point, double[] z);

  /**
   * Sets the coefficients that differ from their defaults.
   *
   * @param point the position
   * @param time the time
   * @param z the values of the unknowns for which the coefficients are wanted
   * @param coefficients receives the coefficients
   */
  void coefficients(double[] point, double time, double[] z, Coefficients coefficients);

  /**
   * Sets the conditions on one boundary face. An equation without a condition has zero flux there.
   *
   * @param group the name of the face's boundary group, such as "xmin" on a box
   * @param point the centre of the face
   * @param time the time
   * @param values receives the conditions
   */
  default void boundary(String group, double[] point, double time, BoundaryValues values) {}

  /**
   * Gives the typical magnitude of an unknown. The time-step control ignores errors far below it.
   *
   * @param unknown the index j
   * @return the magnitude in the unknown's own unit, which is 1 by default
   */
  default double scale(int unknown) {
    return 1;
  }

  /** The coefficients at one point. All are zero by default, except the mobility, which is 1. */
  interface Coefficients {
    /** Sets the storage coefficient N_ij of unknown j in equation i. */
    void storage(int i, int j, double value);

    /** Sets the mobility m_i of equation i, which must not be negative. */
    void mobility(int i, double value);

    /** Sets an isotropic diffusion coefficient D_ij of unknown j in equation i. */
    void diffusion(int i, int j, double value);

    /**
     * Sets the diffusion coefficient D_ij to a symmetric tensor. It has a row and a column for x,
     * and for each further axis up to the last that the mesh spans.
     */
    void diffusion(int i, int j, double[][] tensor);

    /** Sets the drift velocity w_i of equation i. */
    void drift(int i, double x, double y, double z);

    /** Sets the source f_i of equation i, per unit of volume and time. */
    void source(int i, double value);
  }

  /** The conditions on one boundary face, at most one for each equation. */
  interface BoundaryValues {
    /** Prescribes the unknown: Z_i = value. */
    void dirichlet(int i, double value);

    /** Prescribes the outward flux: m_i v_i . n = flux, where n is the outward unit normal. */
    void neumann(int i, double flux);
  }
}
