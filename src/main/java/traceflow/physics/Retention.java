package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * The saturation functions of a rock, together with its residual saturations.
 *
 * @param residualWetting S_wr
 * @param residualNonwetting S_nr
 */
@PublicApi(constructorsOnly = true)
public record Retention(RockLaw law, double residualWetting, double residualNonwetting) {
  /** The width of the saturation range in which both phases can move, 1 - S_wr - S_nr. */
  public double mobileRange() {
    return 1 - residualWetting - residualNonwetting;
  }

  /** The effective saturation Se = (S - S_wr) / (1 - S_wr - S_nr) of a wetting saturation S. */
  public double effective(double saturation) {
    return (saturation - residualWetting) / mobileRange();
  }

  /** The inverse of {@link #effective}. */
  public double saturation(double effective) {
    return residualWetting + effective * mobileRange();
  }

  /** Whether a wetting saturation lies in [S_wr, 1 - S_nr], up to rounding error. */
  public boolean allows(double saturation) {
    return Math.abs(effective(saturation) - 0.5) <= 0.5 + 1e-15;
  }
}
