package traceflow.well;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.discretization.Perforations;
import traceflow.discretization.StateArray;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.flow.schedule.StepRates;
import traceflow.model.Field;
import traceflow.model.Well;
import traceflow.physics.Fluid;

/**
 * Each well's target rates and BHP limit in the present step, and which of them controls it: the
 * one that gives the smallest rate. The rates are numbered as in {@link Well#RATE_KEYS}.
 */
public final class WellControls {
  /** The number of the total rate. That of a phase's rate is the phase's number plus 1. */
  static final int TOTAL = 0;

  static final int RATES = Well.RATE_KEYS.size();

  /** The number of the rate at reservoir conditions. */
  private static final int RESERVOIR = RATES - 1;

  /** The mode of a well at its BHP limit. Under rate control it is the rate's number plus 1. */
  private static final int ON_BHP = 0;

  /** The mode of a well with crossflow that would flow backward at its BHP limit. */
  private static final int STOPPED = -1;

  /**
   * A control takes over only if it is stricter by this fraction, so that rounding cannot toggle
   * them.
   */
  private static final double SWITCH_MARGIN = 1e-9;

  static final double[] ANYWHERE = new double[3];

  final StateArray modes;

  private final Well[] wells;

  /** By well and rate, in m3/s: infinite if the well has no such rate. */
  private final double[] targetRates;

  /** By well, in Pa: NaN if it has none. */
  private final double[] bhpLimits;

  /** By well: whether its perforations are all closed, and whether one of its rates is 0. */
  private final boolean[] isShut;

  private final boolean[] hasZeroRate;

  /** By phase: the formation volume factor at the reservoir's mean pressure. */
  private final double[] reservoirFvfs = {1, 1};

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

  /** Takes the pressure, in Pa, at which reservoir rates are measured in the next step. */
  public void setReservoirPressure(double pressure, List<Fluid> fluids) {
    for (int phase = 0; phase < reservoirFvfs.length; phase++) {
      reservoirFvfs[phase] = 1 / fluids.get(phase).pvt().inverseFvf(pressure);
    }
  }

  void moveTo(StepRates step, PerforatedCells cells) {
    for (int w = 0; w < wells.length; w++) {
      Well well = wells[w];
      boolean isOpen =
          cells.updateMultipliers(w, step.instant())
              && well.open().at(ANYWHERE, step.instant()) != 0;
      bhpLimits[w] =
          well.pressure().isPresent()
              ? well.pressure().get().at(ANYWHERE, step.instant())
              : Double.NaN;
      hasZeroRate[w] = !isOpen;
      if (isOpen) {
        setTargets(w, step);
      }
      isShut[w] = !isOpen || (hasZeroRate[w] && !well.crossflow());
    }
  }

  private void setTargets(int w, StepRates step) {
    Well well = wells[w];
    double voidage = well.voidage().isEmpty() ? Double.POSITIVE_INFINITY : 0;
    for (int phase = 0; phase < well.voidage().size(); phase++) {
      voidage += reservoirFvfs[phase] * target(well.voidage().get(phase), step);
    }
    int finite = -1;
    for (int rate = RATES - 1; rate >= 0; rate--) {
      Optional<Field> given = well.rates().get(rate);
      double target = given.isPresent() ? target(given.get(), step) : Double.POSITIVE_INFINITY;
      targetRates[RATES * w + rate] = rate == RESERVOIR ? Math.min(target, voidage) : target;
      hasZeroRate[w] |= target(w, rate) == 0;
      finite = Double.isFinite(target(w, rate)) ? rate : finite;
    }
    if (finite < 0 && !hasBhpLimit(w)) {
      throw new BadInputException(
          "%s has no finite rate at t = %s s; give it a pressure"
              .formatted(well.origin(), Numbers.brief(step.start())));
    }
    if (modes.trial[w] > ON_BHP
        ? Double.isInfinite(target(w, (int) modes.trial[w] - 1))
        : !hasBhpLimit(w)) {
      modes.trial[w] = finite + 1;
    }
  }

  private static double target(Field rate, StepRates step) {
    return Double.isInfinite(rate.at(ANYWHERE, step.instant()))
        ? Double.POSITIVE_INFINITY
        : step.of(rate, ANYWHERE);
  }

  /** 1 for a producer, and -1 for an injector. */
  int direction(int well) {
    return wells[well].isInjector() ? -1 : 1;
  }

  /** A phase's fraction of what a two-phase injector injects. */
  double injected(int well, int phase) {
    return wells[well].injected()[phase];
  }

  /** The phase whose pressure in a cell drives all phases, or -1. */
  int drawdownPhase(int well) {
    return wells[well].drawdownPhase().orElse(-1);
  }

  /** Whether all phases have the same drawdown at a perforation. */
  public boolean hasOneDrawdown(int well) {
    return hasCrossflow(well) || drawdownPhase(well) >= 0;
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

  /** The number of the rate that a well is held to; the total one if there is none. */
  private int controlledRate(int well) {
    return isOnRate(well) && !isStopped(well) ? (int) modes.trial[well] - 1 : TOTAL;
  }

  /** The one phase whose rate a producer is held to, or -1. */
  int controlledPhase(int well) {
    int rate = controlledRate(well);
    return rate != RESERVOIR && direction(well) > 0 ? rate - 1 : -1;
  }

  /** Whether a well is held to the sum of all phases' rates. */
  public boolean isOnTotalRate(int well) {
    return isOnRate(well) && controlledPhase(well) < 0 && controlledRate(well) != RESERVOIR;
  }

  /** The weight of a phase's rate in the one that a well is held to. */
  double weight(int well, int phase) {
    if (controlledRate(well) == RESERVOIR) {
      return reservoirFvf(well, phase);
    }
    return controlledPhase(well) < 0 || controlledPhase(well) == phase ? 1 : 0;
  }

  /** An injector's rate counts as that of its own phase. */
  private double reservoirFvf(int well, int phase) {
    return reservoirFvfs[direction(well) > 0 ? phase : injected(well, 0) == 1 ? 0 : 1];
  }

  /** Adds a phase's rate to each of the sums, by number, that it counts toward. */
  void addToRates(int well, int phase, double rate, double[] sums) {
    sums[TOTAL] += rate;
    sums[1 + phase] += rate;
    sums[RESERVOIR] += reservoirFvf(well, phase) * rate;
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
