package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * A rock law together with the saturations that cannot be displaced.
 *
 * @param residualWetting S_wr
 * @param residualNonwetting S_nr
 */
@PublicApi(constructorsOnly = true)
public record Retention(RockLaw law, double residualWetting, double residualNonwetting) {
  /** The share of the pores in which the phases can move. */
  public double mobileRange() {
    return 1 - residualWetting - residualNonwetting;
  }

  public double effective(double saturation) {
    return (saturation - residualWetting) / mobileRange();
  }

  public double saturation(double effective) {
    return residualWetting + effective * mobileRange();
  }

  /** Whether a saturation lies between the residual ones, give or take its last bits. */
  public boolean allows(double saturation) {
    return Math.abs(effective(saturation) - 0.5) <= 0.5 + 1e-15;
  }
}
