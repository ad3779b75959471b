package traceflow.flow.immiscible;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.model.SummarySettings;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * The reservoir's mean pressure in the accepted state, as Eclipse's FPR: that of the oil, or
 * without oil of the gas, weighted by the hydrocarbon pore volume. That is what the non-wetting
 * phase fills, unless the wetting one is oil too. Without any, the whole pore volume counts.
 */
public final class MeanPressure {
  private final Subdomain domain;
  private final PhaseState state;
  private final boolean isOilWetting;
  private final RockLaw.Values values = new RockLaw.Values();
  private final double[] sums = new double[4];

  public MeanPressure(Subdomain domain, TwoPhaseModel model, PhaseState state) {
    isOilWetting =
        model
            .summary()
            .filter(summary -> summary.phases().get(0) == SummarySettings.Phase.OIL)
            .isPresent();
    this.domain = domain;
    this.state = state;
  }

  /** In Pa. Collective. */
  public double get() {
    Arrays.fill(sums, 0);
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      if (domain.owns(cell)) {
        Retention retention = state.storage.retention(cell);
        double pressure = state.pressure.accepted[cell];
        if (isOilWetting) {
          retention.law().evaluate(state.effectiveSaturation(cell), values);
          pressure -= values.capillaryPressure;
        }
        double pores = state.storage.mobileVolume[cell] / retention.mobileRange();
        double filled = pores * (1 - retention.saturation(state.effectiveSaturation(cell)));
        sums[0] += filled * pressure;
        sums[1] += filled;
        sums[2] += pores * pressure;
        sums[3] += pores;
      }
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    return !isOilWetting && sums[1] > PoreStorage.ROUNDING * sums[3]
        ? sums[0] / sums[1]
        : sums[2] / sums[3];
  }
}
