package traceflow.scheme.dg;

/**
 * The tuning of the DG scheme.
 *
 * @param directionIterations after this many solves, a flux that reverses on an inner face no
 *     longer calls for another, since one of the two phases can always carry it
 * @param saturationTolerance the predicted p_c may always be wrong by as much as this change of
 *     saturation causes
 * @param capillaryTolerance it may never be wrong by more than this fraction of itself
 * @param restTolerance at rest, the first tolerance is only this, or an instability would grow to
 *     its size
 * @param relativeTolerance from there it grows by this fraction of the greatest change since the
 *     start
 */
record DgSettings(
    int directionIterations,
    double saturationTolerance,
    double capillaryTolerance,
    double restTolerance,
    double relativeTolerance) {
  static final DgSettings DEFAULT = new DgSettings(4, 2e-3, 0.1, 1e-9, 0.05);

  /**
   * The error of the predicted p_c that is always allowed, as a saturation, given the greatest
   * change since the start.
   */
  double allowedError(double changeSinceStart) {
    return Math.min(saturationTolerance, restTolerance + relativeTolerance * changeSinceStart);
  }
}
