package traceflow.scheme.implicit;

/**
 * The tuning of Newton's method in the fully implicit scheme.
 *
 * @param residual the default for the fraction of a cell's moles that a residual may move in a step
 * @param linearReduction each linear solve reduces its residual by this factor
 * @param maxHalvings of the line search
 * @param easyIterations a step that needs more iterations than this is followed by a shorter one
 * @param slowStepFactor that step's length, relative to the last
 * @param maxFractionChange the most that one update may change a mole fraction
 * @param leastRemaining the fraction of a concentration that an update must leave, which keeps it
 *     positive
 * @param phaseOvershoot an update ends this far past the saturation at which a phase vanishes,
 *     since the compressibility jumps there
 * @param maxPureDensityChange the most that a nearly pure substance's density is scaled to match
 *     its pressure, so that it does not jump to the other phase's
 */
record NewtonSettings(
    double residual,
    double linearReduction,
    int maxHalvings,
    int easyIterations,
    double slowStepFactor,
    double maxFractionChange,
    double leastRemaining,
    double phaseOvershoot,
    double maxPureDensityChange) {
  static final NewtonSettings DEFAULT =
      new NewtonSettings(1e-5, 1e-2, 3, 8, 0.8, 0.2, 0.01, 1e-4, 0.2);
}
