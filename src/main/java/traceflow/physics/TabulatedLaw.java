package traceflow.physics;

import java.util.Arrays;

/**
 * Saturation functions that are interpolated linearly in a table.
 *
 * @param saturations the effective saturations, ascending from 0 to 1
 * @param wetting k_rw at each
 * @param nonwetting k_rn at each
 * @param capillaryPressures p_c at each, in Pa
 */
public record TabulatedLaw(
    double[] saturations, double[] wetting, double[] nonwetting, double[] capillaryPressures)
    implements RockLaw {
  @Override
  public void evaluateMobile(double effectiveSaturation, Values values) {
    double se = effectiveSaturation < 0 ? 0 : effectiveSaturation > 1 ? 1 : effectiveSaturation;
    // Adding 0.0 turns -0.0 into 0.0, which the search would otherwise place before the table.
    int found = Arrays.binarySearch(saturations, se + 0.0);
    int k = Math.min(found >= 0 ? found : -found - 2, saturations.length - 2);
    double before = se - saturations[k];
    double after = saturations[k + 1] - se;
    double perWidth = 1 / (saturations[k + 1] - saturations[k]);
    values.wettingPermeability = (after * wetting[k] + before * wetting[k + 1]) * perWidth;
    values.nonwettingPermeability = (after * nonwetting[k] + before * nonwetting[k + 1]) * perWidth;
    values.wettingDerivative = (wetting[k + 1] - wetting[k]) * perWidth;
    values.nonwettingDerivative = (nonwetting[k + 1] - nonwetting[k]) * perWidth;
    values.capillaryDerivative = (capillaryPressures[k + 1] - capillaryPressures[k]) * perWidth;
    values.capillaryPressure =
        capillaryPressures[k] + values.capillaryDerivative * (effectiveSaturation - saturations[k]);
  }
}
