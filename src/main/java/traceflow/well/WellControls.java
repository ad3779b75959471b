package traceflow.well;

import java.util.stream.Stream;
import traceflow.discretization.StateArray;
import traceflow.flow.schedule.StepRates;
import traceflow.model.Well;

/**
 * Each well's target rate and BHP limit in the present step, and which of the two controls it. Of
 * the two, the one that gives the smaller rate is in control.
 */
public final class WellControls {
  /**
   * A control takes over only if it is stricter by this fraction, so that rounding cannot toggle
   * them.
   */
  private static final double SWITCH_MARGIN = 1e-9;

  private static final double[] ANYWHERE = new double[3];

  /** By well: 1 under rate control, and 0 under BHP control. */
  final StateArray modes;

  private final Well[] wells;

  /** By well, in m3/s: 0 if it is shut, and infinite if it has no rate. */
  private final double[] targetRates;

  /** By well, in Pa: NaN if it has none. */
  private final double[] bhpLimits;

  WellControls(Well[] wells) {
    this.wells = wells;
    targetRates = new double[wells.length];
    bhpLimits = new double[wells.length];
    modes =
        StateArray.replicated(
            "at_rate",
            Stream.of(wells).mapToDouble(well -> well.rate().isPresent() ? 1 : 0).toArray());
  }

  void moveTo(StepRates step) {
    for (int w = 0; w < wells.length; w++) {
      Well well = wells[w];
      targetRates[w] =
          well.open().at(ANYWHERE, step.instant()) == 0
              ? 0
              : well.rate().isPresent()
                  ? step.of(well.rate().get(), ANYWHERE)
                  : Double.POSITIVE_INFINITY;
      bhpLimits[w] =
          well.pressure().isPresent()
              ? well.pressure().get().at(ANYWHERE, step.instant())
              : Double.NaN;
    }
  }

  /** 1 for a producer, and -1 for an injector. */
  int direction(int well) {
    return wells[well].isInjector() ? -1 : 1;
  }

  boolean isShut(int well) {
    return targetRates[well] == 0;
  }

  boolean isOnBhp(int well) {
    return modes.trial[well] == 0;
  }

  double bhpLimit(int well) {
    return bhpLimits[well];
  }

  /** Whether a well is open and under rate control. */
  public boolean isOnRate(int well) {
    return !isOnBhp(well) && targetRates[well] > 0;
  }

  /**
   * The rate out of the reservoir that a well is held to, in m3/s; NaN unless it {@link #isOnRate}.
   */
  public double targetOutflow(int well) {
    return isOnRate(well) ? direction(well) * targetRates[well] : Double.NaN;
  }

  /** The control of the last accepted step, as the summary names it: "rate" or "pressure". */
  public String acceptedMode(int well) {
    return modes.accepted[well] == 1 ? "rate" : "pressure";
  }

  void switchToBhp(int well) {
    modes.trial[well] = 0;
  }

  /** Switches to the other control if a solution violates it, and tells whether it did. */
  boolean switchIfViolated(int well, double bhp, double rate) {
    boolean isViolated =
        targetRates[well] > 0
            && (isOnBhp(well)
                ? rate > (1 + SWITCH_MARGIN) * targetRates[well]
                : direction(well) * (bhpLimits[well] - bhp)
                    > SWITCH_MARGIN * Math.abs(bhpLimits[well]));
    modes.trial[well] = isViolated ? 1 - modes.trial[well] : modes.trial[well];
    return isViolated;
  }
}
