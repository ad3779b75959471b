package traceflow.fluid;

import java.util.Arrays;

/**
 * Splits a feed into two phases by Newton's method. It minimizes the Helmholtz energy at a given
 * volume (Jindrova and Mikyska, 2013), or the Gibbs energy at a given pressure. The unknowns are
 * the first phase's moles and volume, and at a given pressure also the total volume.
 */
final class PhaseSplit {
  /** The positive half of the eight-point Gauss-Legendre rule on [-1, 1]. */
  private static final double[] GAUSS_NODES = {
    0.1834346424956498, 0.5255324099163290, 0.7966664774136267, 0.9602898564975363
  };

  private static final double[] GAUSS_WEIGHTS = {
    0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763
  };

  final PengRobinsonPhase[] phases;

  /** For each phase, the moles of the n components followed by the volume. */
  final double[][] amounts;

  private final FlashSettings.Split settings;
  private final FlashSettings.LineSearch search;
  private final int n;
  private final Mixture mixture;
  private final PengRobinsonPhase quadraturePoint;
  private final ModifiedCholesky cholesky;
  private final double[][] previous;
  private final double[] step;
  private final double[] difference;
  private final double[] product;
  private final EnergyHessian hessianSum;

  /** The reciprocals of the phases' volumes at the last factorization. */
  private final double[] inverseVolumes = new double[2];

  /** The given pressure over R T; NaN if the volume is given instead. */
  private double pressure;

  PhaseSplit(Mixture mixture, FlashSettings flashSettings) {
    settings = flashSettings.split();
    search = flashSettings.lineSearch();
    this.mixture = mixture;
    n = mixture.n;
    phases =
        new PengRobinsonPhase[] {new PengRobinsonPhase(mixture), new PengRobinsonPhase(mixture)};
    amounts = new double[2][n + 1];
    previous = new double[2][n + 1];
    quadraturePoint = new PengRobinsonPhase(mixture);
    cholesky = new ModifiedCholesky(n + 2, search.firstShift());
    step = new double[n + 2];
    difference = new double[n];
    product = new double[n];
    hessianSum = new EnergyHessian(mixture);
  }

  /**
   * Splits a unit volume of an unstable feed. The initial guess has the trial phase of the
   * stability analysis, in a volume fraction that is halved until the energy is no higher than the
   * feed's.
   *
   * @param distance the trial phase's tangent plane distance
   * @param givenPressure over R T; NaN for a VT flash
   * @return whether it converged to two distinct phases
   */
  boolean fromTrialPhase(
      PengRobinsonPhase feed, double[] trial, double distance, double givenPressure) {
    pressure = givenPressure;
    feed.evaluateHessian();
    for (int i = 0; i < n; i++) {
      step[i] = trial[i] - feed.c[i];
    }
    feed.hessian.multiply(step, product);
    double curvature = Mixture.dot(product, step);
    double feedEnergy = feed.energy + (Double.isNaN(givenPressure) ? 0 : givenPressure);
    for (double fraction = curvature > -2 * distance ? -distance / curvature : 0.5;
        fraction > 1e-20;
        fraction /= 2) {
      distributeMoles(feed.c, trial, 0, feed.c, 0, fraction);
      amounts[0][n] = fraction;
      amounts[1][n] = 1 - fraction;
      if (evaluate() && energy() <= feedEnergy + energyRoundingError()) {
        return converge(false);
      }
    }
    return false;
  }

  /**
   * As {@link #fromTrialPhase}, but starts from an earlier split.
   *
   * @param earlier holds, from {@code at} on, the concentrations of both phases and the volume
   *     fraction of the first
   */
  boolean fromEarlierSplit(double[] moles, double[] earlier, int at, double givenPressure) {
    pressure = givenPressure;
    distributeMoles(moles, earlier, at, earlier, at + n, earlier[at + 2 * n]);
    int denser = 0;
    double densest = 0;
    for (int phase = 0; phase < 2; phase++) {
      double covolumeFraction = 0;
      double covolume = 0;
      for (int i = 0; i < n; i++) {
        covolume += mixture.covolumes[i] * amounts[phase][i];
        covolumeFraction += mixture.covolumes[i] * earlier[at + phase * n + i];
      }
      amounts[phase][n] = covolume / covolumeFraction;
      denser = covolumeFraction > densest ? phase : denser;
      densest = Math.max(densest, covolumeFraction);
    }
    if (Double.isNaN(givenPressure)) {
      amounts[1 - denser][n] = 1 - amounts[denser][n];
    }
    return evaluate() && converge(true);
  }

  /**
   * Distributes each component between the phases in the ratio that it has in two phases with these
   * concentrations, of which the first has the given volume fraction.
   */
  private void distributeMoles(
      double[] moles, double[] first, int atFirst, double[] second, int atSecond, double fraction) {
    for (int i = 0; i < n; i++) {
      double one = fraction * first[atFirst + i];
      double other = (1 - fraction) * second[atSecond + i];
      double scale = moles[i] / (one + other);
      amounts[0][i] = scale * one;
      amounts[1][i] = scale * other;
    }
  }

  private void setConcentrations() {
    double one = 1 / amounts[0][n];
    double other = 1 / amounts[1][n];
    for (int i = 0; i < n; i++) {
      phases[0].c[i] = amounts[0][i] * one;
      phases[1].c[i] = amounts[1][i] * other;
    }
  }

  private boolean evaluate() {
    setConcentrations();
    return phases[0].evaluate() && phases[1].evaluate();
  }

  private double energy() {
    double externalPressure = Double.isNaN(pressure) ? 0 : pressure;
    return amounts[0][n] * (phases[0].energy + externalPressure)
        + amounts[1][n] * (phases[1].energy + externalPressure);
  }

  private double energyRoundingError() {
    return search.roundingError()
        * (amounts[0][n] * phases[0].total + amounts[1][n] * phases[1].total);
  }

  /** Runs Newton's method. A warm start gives up early if a phase is about to disappear. */
  private boolean converge(boolean isWarmStart) {
    int maxIterations = isWarmStart ? settings.maxWarmIterations() : settings.maxIterations();
    double previousChange = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < maxIterations; iteration++) {
      double gradient = findGradient();
      double shift = factor(Double.isNaN(pressure) ? n + 1 : n + 2, gradient);
      cholesky.solve(step);
      double change = largestRelativeChange();
      // Stop without taking the step if rounding error keeps it from shrinking, as happens near a
      // critical point or with very little of one phase.
      if (shift == 0
          && gradient < 100 * search.roundingError()
          && change >= previousChange / 2
          && change < settings.maxNoiseStep()) {
        return differBy(settings.trivialDifference());
      }
      if (shift == 0 && isLastStep(change, iteration == 0 ? 1 : change / previousChange)) {
        return takeLastStep() && differBy(settings.trivialDifference());
      }
      boolean vanishes = step[n] < -amounts[0][n] || step[n] - step[n + 1] > amounts[1][n];
      if ((vanishes && isWarmStart && iteration > 0) || !takeNewtonStep()) {
        return false;
      }
      previousChange = change;
    }
    return false;
  }

  private boolean isLastStep(double change, double ratio) {
    return change < settings.tolerance()
        || (change < settings.quadraticTolerance()
            && ratio * ratio < settings.quadraticTolerance());
  }

  /** The last step is too small to need a line search, so the potentials are not evaluated. */
  private boolean takeLastStep() {
    for (int k = 0; k <= n; k++) {
      amounts[0][k] += step[k];
      amounts[1][k] -= step[k];
    }
    amounts[1][n] += step[n + 1];
    setConcentrations();
    return !Double.isNaN(pressure)
        || (phases[0].evaluatePressure() && phases[1].evaluatePressure());
  }

  /** Stores the negative gradient in {@link #step}, and returns its scaled maximum norm. */
  private double findGradient() {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      step[i] = phases[1].potentials[i] - phases[0].potentials[i];
      largest = Math.abs(step[i]) > largest ? Math.abs(step[i]) : largest;
    }
    step[n] = phases[0].pressure - phases[1].pressure;
    if (largest < settings.quadratureGradient() && !differBy(settings.quadratureDifference())) {
      integrateDifferences();
    }
    step[n + 1] = Double.isNaN(pressure) ? 0 : phases[1].pressure - pressure;
    return Math.max(
        largest,
        (Math.abs(step[n]) + Math.abs(step[n + 1])) / Math.max(phases[0].total, phases[1].total));
  }

  /**
   * Computes the differences of chemical potential and pressure between the phases by integrating
   * their derivatives along the line from one phase to the other. Near a critical point the phase
   * amounts are very sensitive to errors in these differences. Subtraction leaves a rounding error
   * relative to the potentials, but the integral only one relative to their difference.
   */
  private void integrateDifferences() {
    Arrays.fill(step, 0);
    for (int i = 0; i < n; i++) {
      difference[i] = phases[1].c[i] - phases[0].c[i];
    }
    for (int point = 0; point < 2 * GAUSS_NODES.length; point++) {
      double fraction = 0.5 + (point % 2 - 0.5) * GAUSS_NODES[point / 2];
      for (int i = 0; i < n; i++) {
        quadraturePoint.c[i] = phases[0].c[i] + fraction * difference[i];
      }
      quadraturePoint.evaluate();
      quadraturePoint.evaluateHessian();
      quadraturePoint.hessian.multiply(difference, product);
      double weight = GAUSS_WEIGHTS[point / 2] / 2;
      for (int i = 0; i < n; i++) {
        step[i] += weight * product[i];
        step[n] -= weight * quadraturePoint.pressureDerivatives[i] * difference[i];
      }
    }
  }

  /**
   * Assembles and factors the Hessian, and returns its diagonal shift. A phase of volume V
   * contributes H / V for two mole numbers, -H c / V for a mole number and the volume, and c . H c
   * / V for the volume twice.
   */
  private double factor(int rows, double gradient) {
    PengRobinsonPhase first = phases[0];
    PengRobinsonPhase second = phases[1];
    first.evaluateHessian();
    second.evaluateHessian();
    double one = 1 / amounts[0][n];
    double other = 1 / amounts[1][n];
    double[] h = cholesky.hessian;
    int stride = cholesky.stride;
    inverseVolumes[0] = one;
    inverseVolumes[1] = other;
    hessianSum.setSum(one, first.hessian, other, second.hessian);
    hessianSum.copyLowerTriangle(h, stride);
    for (int i = 0; i < n; i++) {
      h[n * stride + i] =
          -one * first.pressureDerivatives[i] - other * second.pressureDerivatives[i];
      h[(n + 1) * stride + i] = other * second.pressureDerivatives[i];
      cholesky.scales[i] = hessianSum.diagonal[i];
    }
    h[n * stride + n] = one * first.bulkModulus + other * second.bulkModulus;
    h[(n + 1) * stride + n] = -other * second.bulkModulus;
    h[(n + 1) * stride + n + 1] = other * second.bulkModulus;
    cholesky.scales[n] = one * first.total + other * second.total;
    cholesky.scales[n + 1] = other * second.total;
    return cholesky.factor(rows, gradient);
  }

  /** The largest relative change that the step makes in a phase's moles or volume. */
  private double largestRelativeChange() {
    double largest =
        Math.max(
            Math.abs(step[n]) * inverseVolumes[0],
            Math.abs(step[n + 1] - step[n]) * inverseVolumes[1]);
    for (int i = 0; i < n; i++) {
      double change =
          Math.abs(step[i]) / (amounts[0][i] < amounts[1][i] ? amounts[0][i] : amounts[1][i]);
      largest = change > largest ? change : largest;
    }
    return largest;
  }

  /**
   * Takes the step, halved until the energy does not increase. Returns false if no step length
   * works.
   */
  private boolean takeNewtonStep() {
    double before = energy() + energyRoundingError();
    System.arraycopy(amounts[0], 0, previous[0], 0, n + 1);
    System.arraycopy(amounts[1], 0, previous[1], 0, n + 1);
    for (double stepLength = 1; stepLength > search.minStepLength(); stepLength /= 2) {
      for (int k = 0; k <= n; k++) {
        double moved = stepLength * step[k];
        if (moved >= -previous[0][k] / 2 && moved <= previous[1][k] / 2) {
          amounts[0][k] = previous[0][k] + moved;
          amounts[1][k] = previous[1][k] - moved;
        } else {
          int donor = moved < 0 ? 0 : 1;
          amounts[donor][k] = addKeepingPositive(previous[donor][k], -Math.abs(moved));
          amounts[1 - donor][k] = previous[1 - donor][k] + (previous[donor][k] - amounts[donor][k]);
        }
      }
      if (!Double.isNaN(pressure)) {
        amounts[0][n] = addKeepingPositive(previous[0][n], stepLength * step[n]);
        amounts[1][n] = addKeepingPositive(previous[1][n], stepLength * (step[n + 1] - step[n]));
      }
      if (evaluate() && energy() <= before) {
        return true;
      }
    }
    return false;
  }

  /**
   * Adds a change to an amount. A decrease of more than half is continued exponentially, so that
   * the amount stays positive and a trace component does not limit the step of the others.
   */
  private static double addKeepingPositive(double amount, double change) {
    return change >= -amount / 2
        ? amount + change
        : amount / 2 * Math.exp(Math.max(-30, change / amount + 0.5));
  }

  /** Whether some concentration differs between the phases by more than this fraction. */
  private boolean differBy(double fraction) {
    for (int i = 0; i < n; i++) {
      if (Math.abs(phases[0].c[i] - phases[1].c[i]) > fraction * phases[1].c[i]) {
        return true;
      }
    }
    return false;
  }

  /**
   * Computes the derivatives of the equilibrium pressure with respect to each component's moles, at
   * fixed total volume. The moles are added to the phase with the larger volume, and its response
   * is corrected for what transfers to the other phase. The Hessian is symmetric, so one solve
   * serves all components. It uses the factors of the last Newton step.
   */
  void pressureDerivatives(double[] derivatives) {
    int larger = largerPhase();
    PengRobinsonPhase phase = phases[larger];
    double inverse = inverseVolumes[larger];
    for (int i = 0; i < n; i++) {
      step[i] = inverse * phase.pressureDerivatives[i];
    }
    step[n] = -inverse * phase.bulkModulus;
    cholesky.solve(step, n + 1);
    phase.hessian.multiply(step, product);
    for (int i = 0; i < n; i++) {
      derivatives[i] = inverse * (phase.pressureDerivatives[i] * (1 + step[n]) - product[i]);
    }
  }

  private int largerPhase() {
    return inverseVolumes[0] < inverseVolumes[1] ? 0 : 1;
  }

  /**
   * Computes the change of each phase's moles and volume per mole of one component added, when the
   * total volume grows by {@code volume} with each mole.
   */
  void amountDerivatives(int component, double volume, double[][] derivatives) {
    int larger = largerPhase();
    PengRobinsonPhase phase = phases[larger];
    double inverse = inverseVolumes[larger];
    phase.hessian.copyRow(component, n, step, 0);
    for (int i = 0; i < n; i++) {
      step[i] = inverse * (step[i] - volume * phase.pressureDerivatives[i]);
    }
    step[n] = inverse * (volume * phase.bulkModulus - phase.pressureDerivatives[component]);
    cholesky.solve(step, n + 1);
    for (int k = 0; k <= n; k++) {
      derivatives[1 - larger][k] = step[k];
      derivatives[larger][k] = (k == component ? 1 : k == n ? volume : 0) - step[k];
    }
  }
}
