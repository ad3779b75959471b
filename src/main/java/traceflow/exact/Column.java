package traceflow.exact;

import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * A homogeneous, horizontal column of porous medium and the two fluids in it.
 *
 * @param permeability in m2
 */
@PublicApi
public record Column(
    double porosity, double permeability, Retention retention, Fluid wetting, Fluid nonwetting) {
  /**
   * The coefficients of the saturation equation at one saturation.
   *
   * @param wetting the fractional flow f_w = lambda_w / lambda_t
   * @param nonwetting f_n = 1 - f_w
   * @param diffusivity the capillary diffusivity D = -K (lambda_w lambda_n / lambda_t) dp_c/dS, in
   *     m2/s
   */
  record Flow(double wetting, double nonwetting, double diffusivity) {
    /**
     * Returns f_w - other.f_w. It subtracts the smaller of the two fractional flows, to avoid
     * cancellation where the larger is near 1.
     */
    double wettingIncreaseFrom(Flow other) {
      return wetting < nonwetting ? wetting - other.wetting : other.nonwetting - nonwetting;
    }
  }

  Flow flow(double saturation) {
    RockLaw.Values values = retention.law().at(retention.effective(saturation));
    double w = values.wettingPermeability / wetting.viscosity();
    double n = values.nonwettingPermeability / nonwetting.viscosity();
    return new Flow(
        w / (w + n),
        n / (w + n),
        -permeability * w * n / (w + n) * values.capillaryDerivative / retention.mobileRange());
  }

  /** The capillary pressure at a wetting saturation, in Pa. */
  public double capillaryPressure(double saturation) {
    return retention.law().at(retention.effective(saturation)).capillaryPressure;
  }

  /**
   * The wetting saturation at a capillary pressure: 1 - S_nr up to the entry pressure, and S_wr
   * above the law's largest value.
   */
  double saturation(double capillaryPressure) {
    return retention.saturation(
        retention.law().saturationAt(capillaryPressure, new RockLaw.Values()));
  }

  void checkSaturation(double saturation) {
    if (!retention.allows(saturation)) {
      throw new BadInputException(
          "the saturation " + Numbers.brief(saturation) + " lies outside the residual limits");
    }
  }
}
