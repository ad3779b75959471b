package traceflow.physics;

import traceflow.api.PublicApi;

/**
 * Capillary pressure and relative permeabilities as functions of the effective saturation {@code Se
 * = (S - S_wr) / (1 - S_wr - S_nr)}. Outside [0, 1] the permeabilities keep their end values and
 * the capillary pressure goes on as a straight line.
 */
@PublicApi(constructorsOnly = true)
public interface RockLaw {
  /** Where a curve that turns vertical is replaced by a straight line. */
  double END_ZONE = 1e-3;

  /**
   * The dry end's straight line starts at the latest where p_c is this many times the law's own
   * pressure scale. That is drier than air; a flat law would go on to pressures that drown all
   * others in rounding error.
   */
  double DRIEST = 1e4;

  /** The values of a law at one saturation. They share powers, so they are computed together. */
  final class Values {
    /** p_c = p_n - p_w, in Pa. */
    public double capillaryPressure;

    /** d p_c / d Se, in Pa; never positive. */
    public double capillaryDerivative;

    public double wettingPermeability;
    public double nonwettingPermeability;

    /** d k_r / d Se. */
    public double wettingDerivative;

    public double nonwettingDerivative;
  }

  void evaluate(double effectiveSaturation, Values values);

  /**
   * The effective saturation at a capillary pressure: 1 up to the entry pressure, and 0 beyond the
   * dry end. Overwrites the values.
   */
  default double saturationAt(double capillaryPressure, Values values) {
    evaluate(1, values);
    if (capillaryPressure <= values.capillaryPressure) {
      return 1;
    }
    double dry = 0;
    for (double width = 0.5; width > 0x1p-60; width /= 2) {
      evaluate(dry + width, values);
      dry += values.capillaryPressure > capillaryPressure ? width : 0;
    }
    return dry;
  }

  /** As {@link #evaluate}, for use outside hot loops. */
  default Values at(double effectiveSaturation) {
    Values values = new Values();
    evaluate(effectiveSaturation, values);
    return values;
  }
}
