package traceflow.flow.flux;

import java.util.Arrays;
import traceflow.flow.LinearizedProperties;

/**
 * The components' fluxes through a face, and their derivatives, by the upwinding of Polivka and
 * Mikyska (2014). Each side splits the face's total molar flux q between its own phases, and only
 * the phases that then leave that side count. So the phases of two cells need not be matched:
 *
 * <pre>
 * u = (q - m' (rho' - rho) K g) / (m + m'),      F_i = sum over the leaving phases of m_i u
 * </pre>
 *
 * m is a phase's molar mobility, m_i the part of it that belongs to component i, and a prime marks
 * the other phase.
 */
public final class LabelFreeFlux {
  /** By component: the flux out of the near side, and its derivative with respect to q. */
  public final double[] outflow;

  public final double[] byTotal;

  private final LinearizedProperties properties;
  private final double[] matrix;
  private final int n;

  /** The derivatives of u with respect to one side's concentrations. */
  private final double[] derivatives;

  /** {@code matrix} holds the values of the Jacobian that the derivatives are added to. */
  public LabelFreeFlux(LinearizedProperties properties, int n, double[] matrix) {
    this.properties = properties;
    this.n = n;
    this.matrix = matrix;
    outflow = new double[n];
    byTotal = new double[n];
    derivatives = new double[n];
  }

  public void clear() {
    Arrays.fill(outflow, 0);
    Arrays.fill(byTotal, 0);
  }

  /**
   * Adds the phases that leave one side of the face.
   *
   * @param sign 1 for the near side, and -1 for the far one
   * @param total q out of the near side
   * @param gravityFlux K g out of this side, integrated over the face
   * @param first where the block of derivatives with respect to this side's concentrations starts
   *     in the matrix, or -1 to leave it out
   * @param stride the distance between that block's rows
   */
  public void addSide(int node, int sign, double total, double gravityFlux, int first, int stride) {
    double[] y = properties.values;
    double all = properties.mobility(node);
    for (int phase = 0; phase < 2; phase++) {
      int own = properties.at(node, LinearizedProperties.MOBILITY + phase);
      int other = properties.at(node, LinearizedProperties.MOBILITY + 1 - phase);
      int rho = properties.at(node, LinearizedProperties.DENSITY + phase);
      int otherRho = properties.at(node, LinearizedProperties.DENSITY + 1 - phase);
      double u = (sign * total - y[other] * (y[otherRho] - y[rho]) * gravityFlux) / all;
      // At rest both sides count by half, so that the Jacobian lets a flow start.
      if (Upwinding.isForward(u) && y[own] > 0) {
        for (int j = 1; j <= n; j++) {
          derivatives[j - 1] =
              -(gravityFlux
                          * (y[other + j] * (y[otherRho] - y[rho])
                              + y[other] * (y[otherRho + j] - y[rho + j]))
                      + u * (y[own + j] + y[other + j]))
                  / all;
        }
        for (int i = 0; i < n; i++) {
          int m = properties.at(node, LinearizedProperties.COMPONENTS + phase * n + i);
          outflow[i] += sign * y[m] * u;
          byTotal[i] += (u == 0 ? 0.5 : 1) * y[m] / all;
          for (int j = 0, at = first + i * stride; j < n && first >= 0; j++) {
            matrix[at + j] += sign * (u * y[m + 1 + j] + y[m] * derivatives[j]);
          }
        }
      }
    }
  }
}
