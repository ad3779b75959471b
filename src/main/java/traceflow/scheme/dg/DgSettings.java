package traceflow.scheme.dg;

/**
 * The tuning of the DG scheme.
 *
 * @param directionIterations after this many solves, a flux that reverses on an inner face no
 *     longer calls for another, since one of the two phases can always carry it
 * @param saturationTolerance the predicted p_c may always be wrong by as much as this change of
 *     saturation causes
 * @param capillaryTolerance it may never be wrong by more than this fraction of itself
 */
record DgSettings(int directionIterations, double saturationTolerance, double capillaryTolerance) {
  static final DgSettings DEFAULT = new DgSettings(4, 2e-3, 0.1);
}
