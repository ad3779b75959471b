package traceflow.simulation;

/**
 * The tuning of the time-step controller. What a case can set is in {@link
 * traceflow.model.TimeSettings}.
 *
 * @param errorLimit a step is rejected if its error is over this multiple of the tolerance. Steps
 *     aim at the tolerance itself, so the margin avoids repeating those that only just miss it
 * @param stabilityLimit the same margin for a step's length, relative to the scheme's stable length
 * @param minShrink the smallest factor by which those two tests shorten a step, since an estimate
 *     far above the tolerance is unreliable
 * @param failureShrink the factor for an adaptive step after a failed solve, which gives no error
 *     estimate; also the largest factor after a second rejection in a row
 * @param fixedStepShrink the factor for a fixed step after a failed solve; halves still add up to
 *     the step that the case asks for
 * @param minRelativeStep the run fails if a rejection takes the step below this fraction of the
 *     time, where rounding of the time starts to affect the step's length
 * @param maxFailures the run also fails after more rejections in a row than this, which is the only
 *     limit at t = 0
 * @param stepRounding the fraction of a step that is ignored when steps are counted up to a target
 *     time, so that rounding adds no step
 */
record StepControlSettings(
    double errorLimit,
    double stabilityLimit,
    double minShrink,
    double failureShrink,
    double fixedStepShrink,
    double minRelativeStep,
    int maxFailures,
    double stepRounding,
    Efficiency efficiency) {
  static final StepControlSettings DEFAULT =
      new StepControlSettings(
          2.5,
          1.6,
          0.1,
          0.25,
          0.5,
          1e-11,
          20,
          1e-6,
          new Efficiency(20, 20, 60, 0.05, 35, 10, 1000, 200, 500, 1e4));

  /**
   * The tuning of {@link StepEfficiency}.
   *
   * @param solvesPerImplicitStep what a step of the implicit scheme costs, in the other schemes'
   *     linear solves: about five iterations of Newton's method on a larger system, and more for
   *     its larger error
   * @param iterationsPerSolve with multigrid, a solve counts once for each so many iterations
   * @param excessToChange the solves that a scheme may lose to the implicit one before it is
   *     replaced, since a few short steps are normal
   * @param normalFailures the attempts that may fail or be unstable for each other one. An
   *     instability also inflates the error estimate, and so can hide from the count of solves
   * @param failuresToChange the scheme is replaced after this many more. A front that starts into
   *     dry rock causes about 20
   * @param rejectionsInARow or after this many in one step, before that can collapse
   * @param solvesLeftToChange a run that is nearer its end keeps its scheme, since implicit steps
   *     would take about as many solves, and are less accurate
   * @param attemptsToWarn no warning comes before this many attempts, or with fewer steps to go
   * @param excessToWarn the solves that a run may lose before it gets a warning
   * @param stepsLeftToWarn a run with more steps to go gets one anyway, unless the case sets their
   *     length
   */
  record Efficiency(
      double solvesPerImplicitStep,
      double iterationsPerSolve,
      double excessToChange,
      double normalFailures,
      double failuresToChange,
      int rejectionsInARow,
      double solvesLeftToChange,
      int attemptsToWarn,
      double excessToWarn,
      double stepsLeftToWarn) {}
}
