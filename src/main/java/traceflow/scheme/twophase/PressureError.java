package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.function.Supplier;
import traceflow.comm.Reduction;
import traceflow.discretization.Places;
import traceflow.discretization.StateArray;
import traceflow.discretization.StateGroup;
import traceflow.discretization.StepState;
import traceflow.discretization.WorstEntry;
import traceflow.discretization.time.Attempt;
import traceflow.discretization.time.Bdf;
import traceflow.flow.Inventory;
import traceflow.flow.immiscible.PhaseState;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.model.PorousModel;
import traceflow.model.TimeSettings;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;

/**
 * The time error of the pressure in compressible flow, which the saturations do not show. It is
 * measured as a volume: each cell's storage coefficient, times the distance of its pressure from
 * the linear extrapolation of the last step. That is limited to a fraction of the most that the
 * storage has changed since the start.
 *
 * <p>The net of those volumes is an error in what the wells and the boundaries deliver. It adds up
 * from step to step, and so is limited to a much smaller fraction, of that change and of the volume
 * that the phases have displaced.
 *
 * <p>For one longest step after the start or a change of the conditions, or up to the next snapshot
 * if that is sooner, these scales are extrapolated to then. A transient that has faded by then
 * needs no tiny steps.
 */
final class PressureError {
  /**
   * The two limits, each for a {@code time.tolerance} of 1. At its default they keep the volume
   * from a depleting well within about 0.2%.
   */
  private static final double TOLERANCE = 0.015;

  private static final double NET_TOLERANCE = 0.003;

  /**
   * An error under this fraction of the volume that the phases displace in the step is always
   * allowed.
   */
  private static final double DISPLACEMENT = 0.01;

  /** So is one of this fraction of the pressure, which the solvers may leave. */
  private static final double NOISE = 1e-7;

  /**
   * And this many times the volume errors, since each shifts the pressures of three steps'
   * extrapolations.
   */
  private static final double VOLUME_ERRORS = 4;

  /**
   * Under constant conditions a pressure decays, and steps of this fraction of the time since they
   * changed resolve that; the fraction is for a {@code time.tolerance} of 1. Shorter ones would
   * only follow the jumps of a well's controls or of upwind directions.
   */
  private static final double LEAST_STEP = 0.04;

  /**
   * The storage's change is extrapolated only to this fraction of the longest step, so that the
   * errors of the start have faded by the first snapshot.
   */
  private static final double EARLY = 0.2;

  private final Subdomain domain;
  private final double leastStep;
  private final PhaseState state;
  private final Bdf bdf;
  private final TimeSettings time;
  private final double[] initial;
  private final WorstEntry worst;
  private final Supplier<String> cause;

  /** In m3. */
  private final StateArray largestChange = StateArray.replicated("storage_change", new double[1]);

  /** Since the start, in m3. */
  private final StateArray displaced = StateArray.replicated("displaced_volume", new double[1]);

  /** When the case's data last had a jump or a kink, in s. */
  private final StateArray lastChange = StateArray.replicated("data_change_time", new double[1]);

  final StepState totals = new StateGroup(largestChange, displaced, lastChange);

  /**
   * In m3: the error, its net, the storage's change since the start and in the step, the displaced
   * volume, and the error that the solvers leave.
   */
  private final double[] sums = new double[6];

  /** The state must be the initial one. */
  PressureError(
      Subdomain domain, TwoPhaseModel model, PhaseState state, Bdf bdf, TimeSettings time) {
    this.domain = domain;
    this.state = state;
    this.bdf = bdf;
    this.time = time;
    boolean isForced =
        model.boundaries().stream()
            .flatMap(PorousModel.Patch::outsideFields)
            .anyMatch(field -> field.formula().dependsOnTime());
    leastStep = isForced ? 0 : LEAST_STEP * Math.sqrt(time.tolerance());
    initial = state.storage.isCompressible() ? state.pressure.accepted.clone() : new double[0];
    worst = new WorstEntry(domain.comm(), cell -> Places.cell(domain, cell));
    cause = () -> "the time error is largest for the pressure in " + worst.describe();
  }

  /** Collective. */
  void estimate(Attempt attempt) {
    lastChange.trial[0] = attempt.followsChange ? attempt.startTime : lastChange.accepted[0];
    if (!state.storage.isCompressible() || bdf.isFirstStep()) {
      return;
    }
    Arrays.fill(sums, 0);
    worst.clear();
    for (int cell = 0; cell < initial.length; cell++) {
      if (domain.owns(cell)) {
        add(cell);
      }
    }
    domain.comm().allReduce(sums, sums.length, Reduction.SUM);
    largestChange.trial[0] = Math.max(largestChange.accepted[0], sums[2]);
    displaced.trial[0] = displaced.accepted[0] + sums[4];
    double changeTime = lastChange.trial[0];
    double nextSnapshot = time.outputs().next(changeTime);
    double horizon = Math.min(time.maxStep(), nextSnapshot - changeTime);
    double stepsAhead = Math.max(0, changeTime + horizon - attempt.endTime) / attempt.step;
    double earlySteps = Math.max(0, changeTime + EARLY * horizon - attempt.endTime) / attempt.step;
    double scale = time.tolerance() * (largestChange.trial[0] + earlySteps * sums[3]);
    double always = DISPLACEMENT * (1 + stepsAhead) * sums[4] + sums[5];
    if (sums[0] > 0) {
      double error =
          Math.max(
              sums[0] / (TOLERANCE * scale + always),
              Math.abs(sums[1])
                  / (NET_TOLERANCE * (scale + time.tolerance() * displaced.trial[0]) + always));
      double overLeastStep = attempt.step / (leastStep * (attempt.startTime - lastChange.trial[0]));
      attempt.addError(Math.min(error, overLeastStep * overLeastStep), cause);
    }
  }

  private void add(int cell) {
    PoreStorage storage = state.storage;
    double pressure = state.pressure.trial[cell];
    double se = state.trialSaturation(cell);
    double perPascal = 0;
    for (int phase = 0; phase < 2; phase++) {
      // A jump of the pressure has not compressed what entered the cell after it.
      double before = state.effectiveSaturation(cell);
      double lesser = phase == 0 ? Math.min(se, before) : Math.max(se, before);
      perPascal +=
          storage.mobileVolume[cell]
              * storage.storageCoefficient(cell, phase, lesser, pressure)
              / storage.storageMultiplier(cell, phase, pressure);
    }
    double change = pressure - state.pressure.accepted[cell];
    double error = perPascal * (change - bdf.ratio() * state.pressureChange(cell));
    worst.observe(cell, Math.abs(error));
    sums[0] += Math.abs(error);
    sums[1] += error;
    sums[2] += perPascal * Math.abs(pressure - initial[cell]);
    sums[3] += perPascal * Math.abs(change);
    sums[4] += storage.mobileVolume[cell] * displacement(cell, pressure);
    sums[5] +=
        NOISE * perPascal * Math.abs(pressure)
            + VOLUME_ERRORS * storage.mobileVolume[cell] * state.volumeErrorsAtBothEnds(cell);
  }

  /**
   * The fraction of a cell's mobile pores in which one phase replaces the other in the step.
   * Compression alone gives 0.
   */
  private double displacement(int cell, double pressure) {
    Inventory amounts = state.inventory;
    double wetting =
        (amounts.trial[2 * cell] - amounts.accepted[2 * cell])
            / state.storage.storageMultiplier(cell, 0, pressure);
    double nonwetting =
        (amounts.trial[2 * cell + 1] - amounts.accepted[2 * cell + 1])
            / state.storage.storageMultiplier(cell, 1, pressure);
    return wetting * nonwetting < 0 ? Math.min(Math.abs(wetting), Math.abs(nonwetting)) : 0;
  }
}
