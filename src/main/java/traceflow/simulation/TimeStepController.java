package traceflow.simulation;

import java.util.stream.DoubleStream;
import traceflow.discretization.time.Attempt;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Model;
import traceflow.model.TimeSettings;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;

/**
 * Tracks the simulated time, chooses each step's length, and accepts or rejects attempted steps.
 * Its state is the same on all ranks.
 */
public final class TimeStepController {
  private final StepControlSettings tuning = StepControlSettings.DEFAULT;
  private final TimeSettings settings;
  private final Formula[] schedules;
  private final Monitor monitor;
  private double time;
  private double proposedStep;
  private double step;
  private double acceptedStep;

  private long steps;
  private long rejectedSteps;
  private long outputs;
  private int failures;

  TimeStepController(TimeSettings settings, Model model, Monitor monitor) {
    this.monitor = monitor;
    schedules =
        model
            .timeDependentFields()
            .map(Field::formula)
            .filter(Formula::dependsOnTime)
            .toArray(Formula[]::new);
    this.settings = settings;
    proposedStep = settings.step().orElse(Math.min(settings.maxStep(), settings.firstStep()));
  }

  /** The time of the accepted state, in s. */
  public double time() {
    return time;
  }

  public double end() {
    return settings.end();
  }

  /** The length of the step being tried, or just taken. */
  public double step() {
    return step;
  }

  public long steps() {
    return steps;
  }

  /**
   * Estimates the number of steps that remain, assuming that the time keeps growing as a power of
   * the step count.
   */
  double stepsLeft() {
    double power = Math.max(1, (double) steps * step / time);
    double ifGrowing = (double) steps * (Math.pow(settings.end() / time, 1 / power) - 1);
    return Math.min(ifGrowing, (settings.end() - time) / step);
  }

  /** A new estimate of the wall time that the steps from now on will take. */
  public TimeLeft timeLeft() {
    double longest = settings.step().orElse(settings.maxStep());
    double interval = Math.min(settings.outputs().interval(), end());
    double[] changes =
        DoubleStream.iterate(
                time, t -> t < end(), t -> nextChange(t * (1 + Attempt.SIMULTANEOUS), end()))
            .skip(1)
            .limit(TimeLeft.MAX_CHANGES)
            .toArray();
    double stepsPerSnapshot = Math.ceil(interval / longest - tuning.stepRounding());
    return new TimeLeft(end(), interval / Math.max(1, stepsPerSnapshot), isFixed(), changes);
  }

  long rejectedSteps() {
    return rejectedSteps;
  }

  /**
   * Saves or restores the state. A resumed run may have other time settings, so the next step's
   * length and the snapshot index are fitted to the present ones.
   */
  void visit(StateVisitor state) {
    time = state.number("time", time);
    step = state.number("step", step);
    acceptedStep = step;
    steps = state.count("steps", steps);
    rejectedSteps = state.count("rejected_steps", rejectedSteps);
    proposedStep =
        Math.min(
            state.number("next_step", proposedStep), settings.step().orElse(settings.maxStep()));
    outputs = settings.outputs().snapshotsUpTo(time);
  }

  /**
   * How many steps an accepted attempt would have been, had only its accuracy and the case limited
   * them.
   */
  double accurateSteps(Attempt attempt) {
    boolean endsOnTarget = attempt.endsInSnapshot || attempt.precedesChange;
    double longest =
        Math.min(settings.step().orElse(settings.maxStep()), settings.outputs().interval());
    double byAccuracy =
        Math.max(isFixed() ? 0 : Math.sqrt(attempt.error()), attempt.step / longest);
    return endsOnTarget ? Math.max(1, byAccuracy) : byAccuracy;
  }

  /** Whether an adaptive step's error or stability keeps the next one from growing freely. */
  boolean isShortenedByScheme(Attempt attempt) {
    return !isFixed()
        && proposedStep < Math.min(settings.maxGrowth() * attempt.step, settings.maxStep());
  }

  int rejectionsInARow() {
    return failures;
  }

  /** Another scheme takes the next attempt. */
  void forgetRejections() {
    failures = 0;
  }

  boolean isFixed() {
    return settings.step().isPresent();
  }

  boolean isFinished() {
    return time >= settings.end();
  }

  /** Whether the last step ended on a snapshot's time. */
  boolean isAtOutput() {
    return time == outputTime(outputs);
  }

  private double outputTime(long index) {
    return settings.outputs().snapshot(index);
  }

  /**
   * Chooses the next step, so that it lands on each output time, each multiple of a fixed step and
   * each change in the case's data.
   */
  void planStep(Attempt attempt) {
    double target = outputTime(outputs + 1);
    double report = settings.outputs().nextReport(time);
    target = report < target - tuning.stepRounding() * proposedStep ? report : target;
    if (isFixed()) {
      double fixed = settings.step().getAsDouble();
      double multiple = (Math.floor(time / fixed + tuning.stepRounding()) + 1) * fixed;
      target = multiple < target - tuning.stepRounding() * fixed ? multiple : target;
    }
    double justAfter = time * (1 + Attempt.SIMULTANEOUS);
    // Changes within rounding of t = 0 are ignored, since the first step starts there anyway.
    double change =
        nextChange(
            Math.max(justAfter, settings.end() * Attempt.SIMULTANEOUS), time + 2 * proposedStep);
    target = change < target * (1 - Attempt.SIMULTANEOUS) ? change : target;
    // Equal steps up to the target avoid a very short step just before it.
    double count = Math.max(1, Math.ceil((target - time) / proposedStep - tuning.stepRounding()));
    double endTime = count == 1 ? target : time + (target - time) / count;
    step = endTime - time;
    boolean followsChange = nextChange(Attempt.justBefore(time), justAfter) <= justAfter;
    attempt.begin(time, endTime, endTime == outputTime(outputs + 1), followsChange);
    attempt.precedesChange = change <= endTime * (1 + Attempt.SIMULTANEOUS);
  }

  /**
   * Plans the final step of a run that ends early. It ends in a snapshot, and is at most this
   * fraction of the last accepted step.
   */
  void planLast(Attempt attempt, double fraction) {
    proposedStep = fraction * acceptedStep;
    failures = 0;
    planStep(attempt);
    attempt.endsInSnapshot = true;
  }

  private double nextChange(double after, double until) {
    double first = Double.POSITIVE_INFINITY;
    for (Formula schedule : schedules) {
      first = Math.min(first, schedule.nextChange(after, until));
    }
    return first;
  }

  /**
   * Returns whether the attempt is accepted. If it is, the time advances; if not, the next attempt
   * is shorter.
   */
  boolean acceptOrReject(Attempt attempt) {
    if (attempt.failed()) {
      shorten(isFixed() ? tuning.fixedStepShrink() : tuning.failureShrink(), attempt);
      return false;
    }
    if (isFixed()) {
      proposedStep = Math.min(settings.step().getAsDouble(), settings.maxGrowth() * proposedStep);
    } else {
      double allowedStep = Math.min(attempt.accurateStep(), attempt.maxStep());
      if (!(attempt.error() <= tuning.errorLimit()
          && step <= tuning.stabilityLimit() * attempt.maxStep())) {
        shorten(
            allowedStep > tuning.minShrink() * step ? allowedStep / step : tuning.minShrink(),
            attempt);
        return false;
      }
      proposedStep =
          Math.min(Math.min(allowedStep, settings.maxGrowth() * step), settings.maxStep());
    }
    time = attempt.endTime;
    acceptedStep = step;
    outputs += time == outputTime(outputs + 1) ? 1 : 0;
    steps++;
    failures = 0;
    return true;
  }

  /** Says why an attempt is rejected, and where. Collective. */
  private String explain(Attempt attempt) {
    if (attempt.failed()) {
      return attempt.failure();
    }
    return attempt.error() <= tuning.errorLimit()
        ? attempt.describeMaxStep()
        : "the estimated error is %s times the allowed one: %s"
            .formatted(Numbers.rounded(attempt.error(), 2), attempt.describeError());
  }

  private void shorten(double factor, Attempt attempt) {
    rejectedSteps++;
    if (monitor.isOn()) {
      monitor.print("  rejected: " + explain(attempt));
    }
    // A second rejection in a row shows that the error is not decreasing at the expected order.
    proposedStep =
        (failures > 0 && !isFixed() ? Math.min(factor, tuning.failureShrink()) : factor) * step;
    if (++failures > tuning.maxFailures() || proposedStep < tuning.minRelativeStep() * time) {
      String hint =
          attempt.failed() || attempt.error() <= tuning.errorLimit()
              ? ""
              : "; one possible cause is a phase forced against a boundary that is closed to it";
      throw new RunFailedException(
              "the step collapsed at t = %s s: even over %s s, %s%s"
                  .formatted(Numbers.brief(time), Numbers.rounded(step, 3), explain(attempt), hint))
          .onAllRanks();
    }
  }
}
