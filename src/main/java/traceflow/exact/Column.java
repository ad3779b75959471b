package traceflow.exact;

import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * A uniform, level column of soil and the two fluids in it.
 *
 * @param permeability in m2
 */
@PublicApi
public record Column(
    double porosity, double permeability, Retention retention, Fluid wetting, Fluid nonwetting) {
  /**
   * What the laws give at one saturation.
   *
   * @param wetting the wetting phase's share of the total mobility
   * @param diffusivity D = -K (lambda_w lambda_n / lambda_t) dp_c/dS, in m2/s
   */
  record Flow(double wetting, double nonwetting, double diffusivity) {
    /**
     * The rise of the wetting share since another state, from the smaller shares, which have more
     * digits.
     */
    double riseSince(Flow other) {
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

  /** In Pa. */
  public double capillaryPressure(double saturation) {
    return retention.law().at(retention.effective(saturation)).capillaryPressure;
  }

  /** The inverse of that; full below the entry pressure, and residual beyond the law's dry end. */
  double saturation(double capillaryPressure) {
    return retention.saturation(
        retention.law().saturationAt(capillaryPressure, new RockLaw.Values()));
  }

  void require(double saturation) {
    if (!retention.allows(saturation)) {
      throw new BadInputException(
          "the saturation " + Numbers.brief(saturation) + " lies outside the residual limits");
    }
  }
}
