package traceflow.scheme.coupled;

/**
 * The tuning of the coupled scheme.
 *
 * @param maxCfl extrapolated BDF2 creates no new extrema up to a CFL number of 5/8
 * @param directionIterations after this many solves, fluxes that reverse no longer call for
 *     another; a flux near zero could reverse for ever
 * @param linearRange a fixed step cannot be shortened, so it is solved again if a saturation ends
 *     farther than this from where the coefficients were evaluated
 */
record CoupledSettings(double maxCfl, int directionIterations, double linearRange) {
  static final CoupledSettings DEFAULT = new CoupledSettings(0.6, 4, 0.01);
}
