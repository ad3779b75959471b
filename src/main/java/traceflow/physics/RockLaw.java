package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * Capillary pressure and relative permeabilities as functions of the effective saturation Se = (S -
 * S_wr) / (1 - S_wr - S_nr). Outside the mobile range [0, 1], a phase is below its residual
 * saturation, and all three keep their end values.
 */
@PublicApi(constructorsOnly = true)
public interface RockLaw {
  /**
   * Within this distance of Se = 0 or 1, a curve with an unbounded derivative there is regularized.
   */
  double REGULARIZATION_WIDTH = 1e-3;

  /**
   * Toward Se = 0, p_c becomes linear at the latest where it is about this multiple of the law's
   * pressure scale, p_d or 1 / alpha. A law with a small lambda or n would otherwise reach values
   * so large that the phase pressures are lost in their rounding error.
   */
  double MAX_PRESSURE_RATIO = 1e4;

  /**
   * An Se this close to the mobile range has left it by rounding alone, and keeps the derivatives
   * of its end.
   */
  double ROUNDING = 1e-12;

  /**
   * The values of a law at one saturation. They are computed together because they have costly
   * powers in common.
   */
  final class Values {
    /** p_c = p_n - p_w, in Pa. */
    public double capillaryPressure;

    /** d p_c / d Se, in Pa; never positive. */
    public double capillaryDerivative;

    /** The relative permeabilities k_rw and k_rn. */
    public double wettingPermeability;

    public double nonwettingPermeability;

    /** d k_rw / d Se and d k_rn / d Se. */
    public double wettingDerivative;

    public double nonwettingDerivative;
  }

  /** As {@link #evaluate}, for an Se in the mobile range up to {@link #ROUNDING}. */
  void evaluateMobile(double effectiveSaturation, Values values);

  default void evaluate(double effectiveSaturation, Values values) {
    if (effectiveSaturation < -ROUNDING || effectiveSaturation > 1 + ROUNDING) {
      evaluateMobile(effectiveSaturation < 0 ? 0 : 1, values);
      values.capillaryDerivative = 0;
      values.wettingDerivative = 0;
      values.nonwettingDerivative = 0;
    } else {
      evaluateMobile(effectiveSaturation, values);
    }
  }

  /**
   * Inverts p_c(Se) by bisection. The result is 1 up to the entry pressure, and 0 above p_c(0).
   *
   * @param values scratch space, which is overwritten
   */
  default double saturationAt(double capillaryPressure, Values values) {
    evaluate(1, values);
    if (capillaryPressure <= values.capillaryPressure) {
      return 1;
    }
    double lower = 0;
    for (double width = 0.5; width > 0x1p-60; width /= 2) {
      evaluate(lower + width, values);
      lower += values.capillaryPressure > capillaryPressure ? width : 0;
    }
    return lower;
  }

  /** As {@link #evaluate}, but allocates the result, so it is not for hot loops. */
  default Values at(double effectiveSaturation) {
    Values values = new Values();
    evaluate(effectiveSaturation, values);
    return values;
  }
}
