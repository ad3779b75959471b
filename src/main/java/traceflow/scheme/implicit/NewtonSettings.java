package traceflow.scheme.implicit;

import traceflow.discretization.time.Attempt;

/**
 * The tuning of Newton's method in the fully implicit scheme.
 *
 * @param maxHalvings of the line search
 * @param wellboreResidual the norm of the weighted residuals below which an iterate's rates may
 *     change what the wellbores hold. Rates far from the solution could kill a well for good
 * @param withWater for a mixture with an aqueous phase. Many of its cells are just saturated with
 *     gas, and a loose linear solve would keep moving them across the phase boundary
 */
record NewtonSettings(
    int maxHalvings, double wellboreResidual, Mixture mixture, Mixture withWater, Phases phases) {
  static final NewtonSettings DEFAULT =
      new NewtonSettings(
          3,
          1e-2,
          new Mixture(1e-5, 1e-2, new Pace(8, 0.8), 0.2, 0.01, 1e-4, 0.2, Double.MAX_VALUE),
          new Mixture(1e-5, 1e-3, new Pace(12, 0.8), 0.2, 0.01, 1e-4, 0.2, 1e4),
          new Phases(
              1e-6,
              1e-5,
              1e-13,
              3,
              1e-3,
              1e-3,
              1e-12,
              new Pace(12, 0.8),
              6,
              0.2,
              1e-6,
              1e-14,
              1e-4));

  /**
   * How the iterations limit the next step.
   *
   * @param easyIterations a step that needs more than this is followed by a shorter one
   * @param slowStepFactor that step's length, relative to the last
   */
  record Pace(int easyIterations, double slowStepFactor) {
    void limitNextStep(Attempt attempt, int iterations) {
      if (iterations > easyIterations) {
        attempt.limitStep(slowStepFactor * attempt.step, () -> "Newton's method converges slowly");
      }
    }
  }

  /**
   * For a mixture.
   *
   * @param residual the default for the fraction of a cell's moles that a residual may move in a
   *     step
   * @param linearReduction each linear solve reduces its residual by this factor
   * @param maxFractionChange the most that one update may change a mole fraction
   * @param leastRemaining the fraction of a concentration that an update must leave, which keeps it
   *     positive
   * @param phaseOvershoot an update ends this far past the saturation at which a phase vanishes,
   *     since the compressibility jumps there
   * @param maxPureDensityChange the most that a nearly pure substance's density is scaled to match
   *     its pressure, so that it does not jump to the other phase's
   * @param greatestGrowth an attempt ends once its residual is this many times that after its first
   *     iteration, and this many times a cell's moles
   */
  record Mixture(
      double residual,
      double linearReduction,
      Pace pace,
      double maxFractionChange,
      double leastRemaining,
      double phaseOvershoot,
      double maxPureDensityChange,
      double greatestGrowth) {}

  /**
   * For two immiscible phases.
   *
   * @param residual the default for the saturation that a residual may move in a step
   * @param residualReduction it must also be under this fraction of the step's first residual norm
   * @param leastResidual but need not be under this, which is near rounding
   * @param strictIterations nor after this many iterations, since at rest the upwind directions may
   *     change for ever
   * @param linearReduction each linear solve reduces its residual by this factor
   * @param linearResidual and to at most this saturation, or the rows of a very mobile phase would
   *     hide the others
   * @param greatestReduction no solve is asked for more, which doubles could not give
   * @param plainIterations the iterations before the line search starts. The residual often grows
   *     on the way to the solution, so the search only breaks cycles
   * @param maxSaturationChange in one update (Appleyard's chop)
   * @param kinkOvershoot how far past a kink of the saturation functions an update ends
   * @param leastInflowPermeability the least relative permeability by which a prescribed flux is
   *     turned into a velocity, which must stay finite in a cell without that phase
   * @param regularization a diagonal term of the Jacobian, relative to a cell's transmissibility
   *     times its mobility. It keeps the matrix regular if incompressible cells are cut off from
   *     all others
   */
  record Phases(
      double residual,
      double residualReduction,
      double leastResidual,
      int strictIterations,
      double linearReduction,
      double linearResidual,
      double greatestReduction,
      Pace pace,
      int plainIterations,
      double maxSaturationChange,
      double kinkOvershoot,
      double regularization,
      double leastInflowPermeability) {}
}
