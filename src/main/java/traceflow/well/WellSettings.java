package traceflow.well;

/**
 * The tuning of the well model.
 *
 * @param leastDrawdown in Pa: a perforation opens or closes only for a drawdown beyond this, so
 *     that rounding cannot toggle it
 * @param rateTolerance a step is solved again if the wellbores' new contents would change the
 *     wells' rates by this fraction of the field's rate. A smaller change waits for the next step,
 *     and costs no solve
 * @param singleWellTolerance or one well's rates by this fraction of its own, so that a small well
 *     beside a large one is still followed
 * @param noiseDrawdown in Pa: a change of the rates that this drawdown would give is never worth a
 *     solve. It is a micrometre of water, and above the error of the linear solver
 * @param maxUpdates how often a step is solved again for one well's contents. Near the pressure at
 *     which a well dies they converge slowly, and the next step carries on from there
 * @param gasDensityRatio a phase this much lighter than the other is a gas that stands above a
 *     liquid level. Air and soil gas are, and a gas at reservoir pressure is not
 * @param leastPhaseShare a phase's least share of a well's mobility at which its rate can be held
 *     without a pressure limit. Below it the well draws over 10,000 volumes for each that is wanted
 */
record WellSettings(
    double leastDrawdown,
    double rateTolerance,
    double singleWellTolerance,
    double noiseDrawdown,
    int maxUpdates,
    double gasDensityRatio,
    double leastPhaseShare) {
  static final WellSettings DEFAULT = new WellSettings(1e-6, 0.05, 0.1, 0.01, 8, 0.02, 1e-4);
}
