package traceflow.simulation;

import java.util.Optional;
import java.util.OptionalDouble;
import traceflow.comm.Communicator;
import traceflow.discretization.time.Attempt;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.linalg.SolveOutcome;
import traceflow.partition.StateVisitor;
import traceflow.scheme.Numerics;
import traceflow.scheme.PhaseUpwinding;
import traceflow.scheme.SchemeType;
import traceflow.scheme.catalog.ReplaceableScheme;
import traceflow.scheme.catalog.Schemes;

/**
 * Compares the work of a run's steps with what their accuracy called for, to find a scheme that is
 * held back by its stability or its convergence. A default scheme is then replaced by the implicit
 * one, and a run that still crawls gets a warning. The rules count linear solves and not seconds,
 * so a rerun takes the same path. Every method is collective.
 */
final class StepEfficiency {
  private static final String IMPLICIT = "implicit";

  private final StepControlSettings.Efficiency tuning = StepControlSettings.DEFAULT.efficiency();
  private final Communicator comm;
  private final Case definition;
  private final ReplaceableScheme scheme;
  private final TimeStepController stepControl;

  /**
   * The solves beyond those that implicit steps would have taken, since the scheme last kept up
   * with those.
   */
  private double excessSolves;

  /** Likewise, the attempts that have failed or been unstable, beyond the few that are normal. */
  private double excessFailures;

  /** When the scheme was replaced, in s; NaN if it has not been. */
  private double changeTime = Double.NaN;

  private String lastFailure = "";
  private boolean lacksMemory;
  private boolean hasWarned;

  StepEfficiency(
      Communicator comm,
      Case definition,
      ReplaceableScheme scheme,
      TimeStepController stepControl) {
    this.comm = comm;
    this.definition = definition;
    this.scheme = scheme;
    this.stepControl = stepControl;
  }

  OptionalDouble changeTime() {
    return Double.isNaN(changeTime) ? OptionalDouble.empty() : OptionalDouble.of(changeTime);
  }

  void visit(StateVisitor state) {
    excessSolves = state.number("excess_solves", excessSolves);
    excessFailures = state.number("excess_failures", excessFailures);
    changeTime = state.number("scheme.change_time", changeTime);
  }

  /** Counts an attempt, once it is accepted or rejected, and acts on the count. */
  void count(Attempt attempt, boolean isAccepted, Observer observer) {

    double implicitWork =
        isAccepted ? tuning.solvesPerImplicitStep() * stepControl.accurateSteps(attempt) : 0;
    excessSolves = Math.max(0, excessSolves + work(attempt) - implicitWork);
    excessFailures =
        Math.max(
            0,
            excessFailures + (!isAccepted && isUnstable(attempt) ? 1 : -tuning.normalFailures()));
    lastFailure =
        attempt.failed() ? attempt.failure() : excessSolves + excessFailures > 0 ? lastFailure : "";

    if (shouldChange(attempt, isAccepted) && mayChange()) {
      changeScheme(attempt, observer);
    } else if (isAccepted && !hasWarned && isCrawling(attempt)) {
      observer.warn(crawlWarning(attempt));
      hasWarned = true;
    }
  }

  /** Another scheme does not help where the case allows the linear solver too few iterations. */
  private static boolean isUnstable(Attempt attempt) {
    return !attempt.failure().startsWith(SolveOutcome.ITERATION_LIMIT.description())
        && (attempt.failed() || attempt.step > attempt.maxStep());
  }

  private boolean shouldChange(Attempt attempt, boolean isAccepted) {
    boolean isBehind =
        excessSolves > tuning.excessToChange()
            || excessFailures
                > (isAccepted ? tuning.failuresToChange() : tuning.rejectionsInARow());
    boolean isWorthIt =
        isAccepted
            ? stepControl.stepsLeft() * work(attempt) > tuning.solvesLeftToChange()
                || stepControl.isFixed()
            : stepControl.rejectionsInARow() > tuning.rejectionsInARow();
    // The steps to go are only an estimate, so a scheme that is far behind changes anyway.
    return (isBehind && isWorthIt) || excessSolves > tuning.excessToWarn();
  }

  /**
   * In linear solves. A fixed step that succeeds is the one that the case asks for, whatever it
   * costs.
   */
  private double work(Attempt attempt) {
    if (stepControl.isFixed() && !attempt.failed()) {
      return 0;
    }
    double slowSolves =
        scheme.preconditioner().equals("multigrid")
            ? attempt.linearIterations() / tuning.iterationsPerSolve()
            : 0;
    return Math.max(attempt.linearSolves(), slowSolves);
  }

  private Optional<SchemeType> implicit() {
    return scheme.numerics().scheme().name().equals(IMPLICIT)
        ? Optional.empty()
        : Schemes.named(IMPLICIT, definition.model());
  }

  private boolean mayChange() {
    return scheme.numerics().switchesToImplicit()
        && !lacksMemory
        && !scheme.numerics().scheme().name().equals(IMPLICIT);
  }

  private void changeScheme(Attempt attempt, Observer observer) {
    Numerics next = scheme.numerics().with(implicit().orElseThrow(), PhaseUpwinding.FACE);
    String time = Numbers.rounded(stepControl.time(), 4);
    String slow =
        "the steps of %s have shrunk to %s s, as %s"
            .formatted(
                scheme.numerics().scheme().name(),
                Numbers.rounded(attempt.step, 2),
                cause(attempt));
    lacksMemory =
        comm.any(
            MemoryEstimate.of(comm, definition.with(next), comm.size())
                .shortfall(comm.ranksInProcess())
                .isPresent());
    if (lacksMemory) {
      observer.warn(
          "at t = %s s %s; the implicit scheme would be faster, but the heap is too small for it: resume with more memory"
              .formatted(time, slow));
      return;
    }
    observer.note("scheme: implicit from t = %s s on, since %s".formatted(time, slow));
    scheme.replace(next);
    stepControl.forgetRejections();
    changeTime = stepControl.time();
    excessSolves = 0;
    excessFailures = 0;
    lastFailure = "";
  }

  private boolean isCrawling(Attempt attempt) {
    boolean isWasteful = excessSolves > tuning.excessToWarn();
    return stepControl.steps() + stepControl.rejectedSteps() >= tuning.attemptsToWarn()
        && (isWasteful || stepControl.isShortenedByScheme(attempt))
        && stepControl.stepsLeft()
            > (isWasteful ? tuning.attemptsToWarn() : tuning.stepsLeftToWarn());
  }

  private boolean isLimitedByError(Attempt attempt) {
    return lastFailure.isEmpty() && attempt.step / Math.sqrt(attempt.error()) < attempt.maxStep();
  }

  private String cause(Attempt attempt) {
    if (isLimitedByError(attempt)) {
      return attempt.describeError();
    }
    if (!lastFailure.isEmpty() && !(attempt.maxStep() < 2 * attempt.step)) {
      return "longer ones fail: " + lastFailure;
    }
    return Double.isFinite(attempt.maxStep())
        ? attempt.describeMaxStep()
        : "its solves converge slowly";
  }

  private String crawlWarning(Attempt attempt) {
    String remedy =
        isLimitedByError(attempt)
            ? "raise time.tolerance, or coarsen the mesh there"
            : implicit().isPresent()
                ? "scheme.name = \"implicit\" takes longer steps"
                : "smooth the rock's curves or the conditions there, improve the cells' shapes, or raise solver.max_nonlinear_iterations";
    return "the run is slow: at t = %s s its steps are %s s long, with about %s to go, as %s; %s"
        .formatted(
            Numbers.rounded(stepControl.time(), 4),
            Numbers.rounded(attempt.step, 2),
            Numbers.rounded(stepControl.stepsLeft(), 2),
            cause(attempt),
            remedy);
  }
}
