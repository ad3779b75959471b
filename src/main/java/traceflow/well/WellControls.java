package traceflow.well;

import java.util.Optional;
import java.util.stream.Stream;
import traceflow.discretization.Perforations;
import traceflow.discretization.StateArray;
import traceflow.flow.schedule.StepRates;
import traceflow.model.Field;
import traceflow.model.Well;

/**
 * Each well's target rates and BHP limit in the present step, and which of them controls it: the
 * one that gives the smallest rate. The rates are numbered as in {@link Well#RATE_KEYS}.
 */
public final class WellControls {
  /** The number of the total rate. That of a phase's rate is the phase's number plus 1. */
  static final int TOTAL = 0;

  static final int RATES = Well.RATE_KEYS.size();

  /** The mode of a well at its BHP limit. Under rate control it is the rate's number plus 1. */
  private static final int ON_BHP = 0;

  /** The mode of a well with crossflow that would flow backward at its BHP limit. */
  private static final int STOPPED = -1;

  /**
   * A control takes over only if it is stricter by this fraction, so that rounding cannot toggle
   * them.
   */
  private static final double SWITCH_MARGIN = 1e-9;

  private static final double[] ANYWHERE = new double[3];

  final StateArray modes;

  private final Well[] wells;

  /** By well and rate, in m3/s: infinite if the well has no such rate. */
  private final double[] targetRates;

  /** By well, in Pa: NaN if it has none. */
  private final double[] bhpLimits;

  /** By well: whether its perforations are all closed, and whether one of its rates is 0. */
  private final boolean[] isShut;

  private final boolean[] hasZeroRate;

  WellControls(Well[] wells, Perforations perforations) {
    this.wells = wells;
    targetRates = new double[RATES * wells.length];
    bhpLimits = new double[wells.length];
    isShut = new boolean[wells.length];
    hasZeroRate = new boolean[wells.length];
    modes =
        StateArray.onWells(
            "at_rate",
            perforations,
            Stream.of(wells).mapToDouble(WellControls::initialMode).toArray());
  }

  private static int initialMode(Well well) {
    return well.rates().stream().map(Optional::isPresent).toList().indexOf(true) + 1;
  }

  void moveTo(StepRates step) {
    for (int w = 0; w < wells.length; w++) {
      Well well = wells[w];
      boolean isOpen = well.open().at(ANYWHERE, step.instant()) != 0;
      hasZeroRate[w] = !isOpen;
      for (int rate = 0; rate < RATES && isOpen; rate++) {
        Optional<Field> target = well.rates().get(rate);
        targetRates[RATES * w + rate] =
            target.isPresent() ? step.of(target.get(), ANYWHERE) : Double.POSITIVE_INFINITY;
        hasZeroRate[w] |= target(w, rate) == 0;
      }
      isShut[w] = !isOpen || (hasZeroRate[w] && !well.crossflow());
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

  /** A phase's fraction of what a two-phase injector injects. */
  double injected(int well, int phase) {
    return wells[well].injected()[phase];
  }

  boolean hasCrossflow(int well) {
    return wells[well].crossflow();
  }

  /** Whether nothing flows through any perforation. */
  public boolean isShut(int well) {
    return isShut[well];
  }

  boolean hasZeroRate(int well) {
    return hasZeroRate[well];
  }

  /** Whether a well has no net rate, but lets fluid cross between its perforations. */
  boolean isStopped(int well) {
    return !isShut[well] && (hasZeroRate[well] || modes.trial[well] == STOPPED);
  }

  boolean isOnBhp(int well) {
    return modes.trial[well] == ON_BHP && !isStopped(well);
  }

  /** Whether a well is at its BHP limit, or stopped by it. */
  boolean isHeldByBhp(int well) {
    return modes.trial[well] <= ON_BHP;
  }

  double bhpLimit(int well) {
    return bhpLimits[well];
  }

  boolean hasBhpLimit(int well) {
    return !Double.isNaN(bhpLimits[well]);
  }

  /** In m3/s; infinite if the well has no such rate. */
  double target(int well, int rate) {
    return targetRates[RATES * well + rate];
  }

  /** Whether the case gives a well a rate for this phase alone. */
  boolean hasPhaseRate(int well, int phase) {
    return wells[well].rates().get(phase + 1).isPresent();
  }

  /** Whether a well is open and under rate control, as a stopped one is. */
  boolean isOnRate(int well) {
    return !isShut[well] && !isOnBhp(well);
  }

  /** The one phase whose rate a producer is held to, or -1. */
  int controlledPhase(int well) {
    return isOnRate(well) && !isStopped(well) && direction(well) > 0
        ? (int) modes.trial[well] - 2
        : -1;
  }

  /** Whether a well is held to the sum of all phases' rates. */
  public boolean isOnTotalRate(int well) {
    return isOnRate(well) && controlledPhase(well) < 0;
  }

  /** Whether a phase counts toward the rate that a well is held to. */
  boolean counts(int well, int phase) {
    return controlledPhase(well) < 0 || controlledPhase(well) == phase;
  }

  /**
   * The rate out of the reservoir that a well is held to, in m3/s; NaN unless it {@link #isOnRate}.
   */
  double targetOutflow(int well) {
    if (isStopped(well)) {
      return 0;
    }
    return isOnRate(well)
        ? direction(well) * target(well, (int) modes.trial[well] - 1)
        : Double.NaN;
  }

  /** The key in the case that controls a well in a mode. */
  static String key(double mode) {
    return mode > ON_BHP ? Well.RATE_KEYS.get((int) mode - 1) : "pressure";
  }

  void stop(int well) {
    modes.trial[well] = STOPPED;
  }

  void switchToBhp(int well) {
    modes.trial[well] = ON_BHP;
  }

  void switchToRate(int well, int rate) {
    modes.trial[well] = rate + 1;
  }

  /**
   * The rate whose target these rates exceed the most, or reach the most nearly.
   *
   * @param rates by number, and positive in the well's own direction
   */
  int strictestRate(int well, double[] rates) {
    int strictest = TOTAL;
    for (int rate = 1; rate < RATES; rate++) {
      boolean isStricter =
          rates[rate] / target(well, rate) > rates[strictest] / target(well, strictest);
      strictest = isStricter || Double.isInfinite(target(well, strictest)) ? rate : strictest;
    }
    return strictest;
  }

  /**
   * Switches to another control if a solution violates it, and tells whether it did.
   *
   * @param rates as for {@link #strictestRate}
   */
  boolean switchIfViolated(int well, double bhp, double[] rates) {
    if (hasZeroRate[well]) {
      return false;
    }
    int mode = (int) modes.trial[well];
    int strictest = strictestRate(well, rates);
    double beyondLimit = direction(well) * (bhpLimits[well] - bhp);
    double margin = SWITCH_MARGIN * Math.abs(bhpLimits[well]);
    // A rate is compared with the controlling one as solved, which has the linear solver's error.
    double reached = mode > ON_BHP ? rates[mode - 1] / target(well, mode - 1) : 1;
    if (mode == STOPPED ? beyondLimit < -margin : mode != ON_BHP && beyondLimit > margin) {
      switchToBhp(well);
    } else if (mode != STOPPED
        && rates[strictest]
            > (1 + SWITCH_MARGIN) * Math.max(1, reached) * target(well, strictest)) {
      switchToRate(well, strictest);
    }
    return modes.trial[well] != mode;
  }

  /** Whether a well with crossflow has a backward net rate at its BHP limit. */
  boolean runsBackward(int well, double[] rates) {
    return !hasZeroRate[well]
        && modes.trial[well] == ON_BHP
        && hasCrossflow(well)
        && rates[TOTAL] < 0;
  }
}
