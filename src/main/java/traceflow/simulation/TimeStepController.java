package traceflow.simulation;

import traceflow.discretization.time.Attempt;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Model;
import traceflow.model.TimeSettings;
import traceflow.nonlinear.Monitor;
import traceflow.partition.StateVisitor;

/** Where a run stands in time, and how long its next step is. It is alike on all ranks. */
public final class TimeStepController {

  private static final double MAX_SHRINK = 0.1;

  /** Steps aim at the allowed error and the stable length, and are taken again beyond these. */
  private static final double ERROR_LIMIT = 2.5;

  private static final double STABILITY_LIMIT = 1.6;

  /** A step has collapsed below this fraction of the time, or after this many failures in a row. */
  private static final double LEAST_STEP = 1e-11;

  private static final int MAX_FAILURES = 20;

  /** Times that differ by less than this fraction of a step are the same. */
  private static final double SAME_TIME = 1e-9;

  private final TimeSettings settings;
  private final Formula[] schedules;
  private final Monitor monitor;
  private double time;
  private double proposal;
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
    proposal = settings.step().orElse(Math.min(settings.maxStep(), settings.firstStep()));
  }

  /** In s. */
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

  /** A guess, which takes the time to go on growing as a power of the step count. */
  public double stepsLeft() {
    double power = Math.max(1, (double) steps * step / time);
    double ifGrowing = (double) steps * (Math.pow(settings.end() / time, 1 / power) - 1);
    return Math.min(ifGrowing, (settings.end() - time) / step);
  }

  long rejectedSteps() {
    return rejectedSteps;
  }

  /** The settings may differ from those that a restored state was saved under. */
  void visit(StateVisitor state) {
    time = state.number("time", time);
    step = state.number("step", step);
    acceptedStep = step;
    steps = state.count("steps", steps);
    rejectedSteps = state.count("rejected_steps", rejectedSteps);
    proposal =
        Math.min(state.number("next_step", proposal), settings.step().orElse(settings.maxStep()));
    outputs = (long) Math.floor(time / settings.outputEvery() + SAME_TIME);
  }

  /** Whether many steps have failed, and the end is out of reach at the present length. */
  boolean isStalling() {
    return rejectedSteps > 50 && settings.end() - time > 1e5 * step;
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
    double regular = index * settings.outputEvery();
    return regular > settings.end() * (1 - SAME_TIME) ? settings.end() : regular;
  }

  /**
   * Chooses the next step, so that it lands on each output time, each multiple of a fixed step and
   * each change in the case's data.
   */
  void planStep(Attempt attempt) {
    double target = outputTime(outputs + 1);
    if (isFixed()) {
      double fixed = settings.step().getAsDouble();
      double multiple = (Math.floor(time / fixed + 1e-6) + 1) * fixed;
      target = multiple < target - 1e-6 * fixed ? multiple : target;
    }
    double justAfter = time * (1 + Attempt.SIMULTANEOUS);
    // The first step's start is a change anyway.
    double change =
        nextChange(Math.max(justAfter, settings.end() * Attempt.SIMULTANEOUS), time + 2 * proposal);
    target = change < target * (1 - Attempt.SIMULTANEOUS) ? change : target;
    // Equal steps up to the target avoid a sliver just before it.
    double count = Math.max(1, Math.ceil((target - time) / proposal - 1e-6));
    double endTime = count == 1 ? target : time + (target - time) / count;
    step = endTime - time;
    boolean followsChange = nextChange(Attempt.justBefore(time), justAfter) <= justAfter;
    attempt.begin(time, endTime, endTime == outputTime(outputs + 1), followsChange);
    attempt.precedesChange = change <= endTime * (1 + Attempt.SIMULTANEOUS);
  }

  /** Chooses a step that ends in a snapshot, and is at most this fraction of the last good one. */
  void planLast(Attempt attempt, double fraction) {
    proposal = fraction * acceptedStep;
    failures = 0;
    planStep(attempt);
    attempt.endsInSnapshot = true;
  }

  private double nextChange(double after, double until) {
    double first = Double.POSITIVE_INFINITY;
    for (Formula driver : schedules) {
      first = Math.min(first, driver.nextChange(after, until));
    }
    return first;
  }

  /** Moves on if the attempt is good enough, and otherwise shortens the step. */
  boolean acceptOrReject(Attempt attempt) {
    if (attempt.failed()) {
      shorten(isFixed() ? 0.5 : 0.25, attempt);
      return false;
    }
    if (isFixed()) {
      proposal = Math.min(settings.step().getAsDouble(), settings.maxGrowth() * proposal);
    } else {
      double fitting = Math.min(step / Math.sqrt(attempt.error()), attempt.maxStep());
      if (!(attempt.error() <= ERROR_LIMIT && step <= STABILITY_LIMIT * attempt.maxStep())) {
        shorten(fitting > MAX_SHRINK * step ? fitting / step : MAX_SHRINK, attempt);
        return false;
      }
      proposal = Math.min(Math.min(fitting, settings.maxGrowth() * step), settings.maxStep());
    }
    time = attempt.endTime;
    acceptedStep = step;
    outputs += time == outputTime(outputs + 1) ? 1 : 0;
    steps++;
    failures = 0;
    return true;
  }

  /** Says why an attempt is rejected, and where. Collective. */
  private static String explain(Attempt attempt) {
    if (attempt.failed()) {
      return attempt.failure();
    }
    return attempt.error() <= ERROR_LIMIT
        ? attempt.describeMaxStep()
        : "the estimated error is %s times the allowed one: %s"
            .formatted(Numbers.rounded(attempt.error(), 2), attempt.describeError());
  }

  private void shorten(double factor, Attempt attempt) {
    rejectedSteps++;
    if (monitor.isOn()) {
      monitor.print("  rejected: " + explain(attempt));
    }
    // A second rejection shows that the error does not fall as expected.
    proposal = (failures > 0 && !isFixed() ? Math.min(factor, 0.25) : factor) * step;
    if (++failures > MAX_FAILURES || proposal < LEAST_STEP * time) {
      String hint =
          attempt.failed() || attempt.error() <= ERROR_LIMIT
              ? ""
              : "; one possible cause is a phase forced against a boundary that is closed to it";
      throw new RunFailedException(
              "the step collapsed at t = %s s: even over %s s, %s%s"
                  .formatted(Numbers.brief(time), Numbers.rounded(step, 3), explain(attempt), hint))
          .onAllRanks();
    }
  }
}
