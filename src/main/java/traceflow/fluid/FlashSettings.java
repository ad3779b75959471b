package traceflow.fluid;

/** The tolerances and iteration limits of the flash. All are dimensionless. */
record FlashSettings(Stability stability, Split split, LineSearch lineSearch, Retest retest) {
  static final FlashSettings DEFAULT =
      new FlashSettings(
          new Stability(1e-8, 200, 1e-12, 1e-4, 0.1, 4),
          new Split(1e-9, 1e-7, 300, 15, 1e-5, 1e-3, 1e-6, 0.25),
          new LineSearch(1e-13, 1e-12, 1e-3),
          new Retest(0.1, 1e-8));

  /**
   * The minimization of the tangent plane distance D.
   *
   * @param tolerance It has converged when no chemical potential over R T differs from the feed's
   *     by more than this. The limit shrinks for a trial phase that is close to the feed.
   * @param maxIterations The limit for each initial guess.
   * @param negligibleDistance D shows instability only if it is below minus this fraction of the
   *     total concentrations. A smaller value is rounding error.
   * @param trivialDifference A trial phase whose concentrations are within this fraction of the
   *     feed's is converging to the feed itself, the trivial solution.
   * @param maxDrift An earlier minimum of D is minimized again if one of its chemical potentials
   *     over R T differs from the feed's by more than this.
   * @param reach It is also minimized again unless D is sure to be positive while its
   *     concentrations change by up to this multiple of themselves. That is far more than such a
   *     drift can move the minimum.
   */
  record Stability(
      double tolerance,
      int maxIterations,
      double negligibleDistance,
      double trivialDifference,
      double maxDrift,
      double reach) {}

  /**
   * The phase split.
   *
   * @param tolerance It has converged when a Newton step changes no phase's moles or volume by more
   *     than this fraction.
   * @param quadraticTolerance It has also converged when that fraction and the square of its ratio
   *     to the step before are below this. Convergence is then quadratic, and the step leaves an
   *     error of their product. The derivatives, which are from before the step, are this accurate.
   * @param maxIterations The limit when starting from the stability analysis.
   * @param maxWarmIterations The limit when starting from an earlier split. It is low, because the
   *     flash can fall back on the stability analysis.
   * @param trivialDifference Two phases whose concentrations are within this fraction of each other
   *     are one phase.
   * @param maxNoiseStep The largest relative step that may be put down to rounding error, once the
   *     gradient is at that level and the steps have stopped shrinking.
   * @param quadratureGradient Below this gradient, the differences between similar phases are
   *     computed by quadrature, to avoid cancellation.
   * @param quadratureDifference Phases count as similar if their concentrations are within this
   *     fraction of each other.
   */
  record Split(
      double tolerance,
      double quadraticTolerance,
      int maxIterations,
      int maxWarmIterations,
      double trivialDifference,
      double maxNoiseStep,
      double quadratureGradient,
      double quadratureDifference) {}

  /**
   * The globalization of Newton's method, in both minimizations.
   *
   * @param roundingError The error of an energy, as a fraction of the moles. A step may raise the
   *     energy by this much.
   * @param minStepLength The line search fails once halving has shortened the step to this.
   * @param firstShift The first diagonal shift of an indefinite Hessian, as a fraction of the
   *     gradient. It is small, so that steps stay long where the energy is nearly flat.
   */
  record LineSearch(double roundingError, double minStepLength, double firstShift) {}

  /**
   * When a single phase that was stable gets a full stability analysis again.
   *
   * @param window Its total concentration may change by this fraction. Its pressure and composition
   *     may change by this fraction times its {@link StabilityAnalysis#margin}.
   * @param negligibleFraction No mole fraction may grow to twice its value plus this, since a
   *     little more of a heavy component can cross the dew point.
   */
  record Retest(double window, double negligibleFraction) {}
}
