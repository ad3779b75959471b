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
 * @param stallRejections a run may be reported as stalling only after more rejections than this,
 *     since a few are normal
 * @param stallSteps it must also need more steps than this, at the present length, to finish
 * @param outputRounding a time within this fraction of the snapshot interval, or of the end time,
 *     counts as that snapshot's time, so that rounding adds no snapshot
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
    int stallRejections,
    double stallSteps,
    double outputRounding,
    double stepRounding) {
  static final StepControlSettings DEFAULT =
      new StepControlSettings(2.5, 1.6, 0.1, 0.25, 0.5, 1e-11, 20, 50, 1e5, 1e-9, 1e-6);
}
