package traceflow.model;

import java.util.List;

/**
 * A system of n equations in coefficient form, for i = 1..n:
 *
 * <pre>
 * sum_j N_ij dZ_j/dt + div(m_i v_i) = f_i,      v_i = -sum_j D_ij grad Z_j + w_i
 * </pre>
 *
 * Ranks that are threads share one model, so it must not keep state. Points have three coordinates.
 * The arrays passed in are reused: do not keep or change them, except where a method says to.
 */
public non-sealed interface CoefficientModel extends Model {
  /** The names of the unknowns Z, as results will carry them: letters, digits and underscores. */
  List<String> unknowns();

  /** Sets {@code z} to the unknowns at time 0. */
  void initial(double[] point, double[] z);

  /** Sets the coefficients that differ from their defaults. */
  void coefficients(double[] point, double time, double[] z, Coefficients coefficients);

  /** Sets the conditions on a face of a boundary group. By default the face is closed. */
  default void boundary(String group, double[] point, double time, BoundaryValues values) {}

  /** A typical size of an unknown. The step control ignores errors far below it. */
  default double scale(int unknown) {
    return 1;
  }

  /** The coefficients at one point. All are zero by default, except m, which is one. */
  interface Coefficients {
    /** N_ij. */
    void storage(int i, int j, double value);

    /** m_i, which must not be negative. */
    void mobility(int i, double value);

    /** D_ij as a scalar. */
    void diffusion(int i, int j, double value);

    /**
     * D_ij as a symmetric tensor, with a row for x and each further axis up to the last that the
     * mesh spans.
     */
    void diffusion(int i, int j, double[][] tensor);

    /** w_i. */
    void drift(int i, double x, double y, double z);

    /** f_i. */
    void source(int i, double value);
  }

  /** The conditions on one boundary face, at most one for each i. */
  interface BoundaryValues {
    /** Z_i = value. */
    void dirichlet(int i, double value);

    /** m_i v_i . n = flux, for the outward unit normal n. */
    void neumann(int i, double flux);
  }
}
