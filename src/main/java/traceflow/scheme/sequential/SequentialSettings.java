package traceflow.scheme.sequential;

/**
 * The tuning of the sequential scheme.
 *
 * @param saturationTolerance the outer iteration has converged when it changes the saturations by
 *     less than this fraction of the step's own change, which is well below the step's time error
 * @param fluxTolerance and the total fluxes by less than this fraction of their size. With more,
 *     the rate of a phase that is nearly swept out oscillates over long steps
 * @param correctsWells whether the solves that then remove the volume error also give the wells the
 *     converged mobilities. That can take several more
 * @param firstStepError the time error that the first step is taken to have, relative to its change
 * @param negligibleChange a mean saturation change in an outer iteration that always counts as
 *     converged
 * @param easyIterations a step that needs more transport solves than this is not followed by a
 *     longer one
 * @param firstReduction the linear tolerance of a run's first solve, whose initial guess is poor
 *     and whose pressure must be accurate even if the fluxes are tiny
 * @param correctionReduction how far one solve need reduce the volume error of compressible flow,
 *     since the lagged densities bring back about that much
 */
record SequentialSettings(
    double saturationTolerance,
    double fluxTolerance,
    boolean correctsWells,
    double firstStepError,
    double negligibleChange,
    int easyIterations,
    double firstReduction,
    double correctionReduction,
    Transport transport) {
  static final SequentialSettings DEFAULT = of(0.1, 0.05, false);

  /** A fixed step is solved more exactly, since nothing holds its time error to a known size. */
  static final SequentialSettings FIXED_STEPS = of(0.02, 0.02, true);

  private static SequentialSettings of(double saturations, double fluxes, boolean correctsWells) {

    return new SequentialSettings(
        saturations,
        fluxes,
        correctsWells,
        0.02,
        1e-9,
        6,
        1e-8,
        1e-4,
        new Transport(0.05, 1e-11, 200, 0.5, 2, 0.2, 1e-2));
  }

  /**
   * The tuning of the transport solver.
   *
   * @param relativeResidual a cell's residual, relative to the step's time error
   * @param leastResidual the smallest residual that is asked for, which is near rounding
   * @param slowRate a Gauss-Seidel sweep is slow if it leaves more than this fraction of the
   *     residual
   * @param slowSweeps this many slow sweeps in a row are followed by a step of Newton's method
   * @param maxChange the most that such a step may change a saturation (Appleyard's chop)
   * @param linearReduction that step's linear tolerance, which may be loose since sweeps follow it
   */
  record Transport(
      double relativeResidual,
      double leastResidual,
      int maxSweeps,
      double slowRate,
      int slowSweeps,
      double maxChange,
      double linearReduction) {}
}
