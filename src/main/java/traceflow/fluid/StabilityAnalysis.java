package traceflow.fluid;

import java.util.Arrays;

/**
 * Phase stability analysis by the tangent plane distance in concentrations (Mikyska and
 * Firoozabadi, 2012). A feed with the chemical potentials mu and the pressure p is unstable if some
 * trial phase c has
 *
 * <pre>
 * D(c) = energy(c) - sum c_i mu_i + p &lt; 0
 * </pre>
 *
 * D is minimized by Newton's method from up to four initial guesses.
 */
final class StabilityAnalysis {

  /**
   * The initial guesses are z_i K_i^power with Wilson's K-values: a vapour and a liquid, and then a
   * pair closer to the feed z.
   */
  private static final double[] K_VALUE_POWERS = {1, -1, 1 / 3.0, -1 / 3.0};

  /** The concentrations at the lowest non-trivial minimum found; all zero if there is none. */
  final double[] best;

  /** D at that minimum. */
  double distance;

  private final FlashSettings.Stability settings;
  private final FlashSettings.LineSearch search;
  private final Mixture mixture;
  private final int n;
  private final PengRobinsonPhase feed;
  private final PengRobinsonPhase trial;
  private final ModifiedCholesky cholesky;

  /** For each initial guess, the K-values' powers, apart from a common factor. */
  private final double[][] guessFactors;

  private final double[] step;
  private final double[] previous;

  StabilityAnalysis(Mixture mixture, PengRobinsonPhase feed, FlashSettings flashSettings) {
    settings = flashSettings.stability();
    search = flashSettings.lineSearch();
    this.mixture = mixture;
    this.feed = feed;
    n = mixture.n;
    trial = new PengRobinsonPhase(mixture);
    cholesky = new ModifiedCholesky(n, search.firstShift());
    guessFactors =
        Arrays.stream(K_VALUE_POWERS)
            .mapToObj(
                power ->
                    Arrays.stream(mixture.vapourPressures).map(p -> Math.pow(p, power)).toArray())
            .toArray(double[][]::new);
    best = new double[n];
    step = new double[n];
    previous = new double[n];
  }

  /** Tries the initial guesses in turn, until one shows that the feed is unstable. */
  boolean isUnstable() {
    reset();
    double bubblePressure = Mixture.dot(mixture.vapourPressures, feed.c) / feed.total;
    // No vapour exists at a negative pressure, so for a liquid under tension take a low positive
    // one.
    double pressure =
        feed.pressure > 0 ? feed.pressure : Math.min(bubblePressure, feed.total) / 100;
    for (int guess = 0; guess < guessFactors.length; guess++) {
      for (int i = 0; i < n; i++) {
        trial.c[i] = feed.c[i] * guessFactors[guess][i];
      }
      if (trial.scaleToPressure(
              pressure,
              K_VALUE_POWERS[guess] > 0
                  ? PengRobinsonPhase.Root.VAPOUR
                  : PengRobinsonPhase.Root.LIQUID)
          && trial.evaluatePotentials()
          && minimize()) {
        return true;
      }
    }
    return false;
  }

  /** Tries only the minimum of an earlier feed, whose concentrations begin at {@code start[at]}. */
  boolean isUnstableNear(double[] start, int at) {
    reset();
    System.arraycopy(start, at, trial.c, 0, n);
    if (!trial.evaluate()) {
      return false;
    }
    if (staysPositive()) {
      System.arraycopy(start, at, best, 0, n);
      return false;
    }
    return minimize();
  }

  /**
   * Whether D is positive all around a trial phase t that was a minimum for an earlier feed. The
   * energy lies above its tangent plane at t there, so D(c) is at least D(t) + g . (c - t), where g
   * is the gradient of D at t.
   */
  private boolean staysPositive() {
    double change = 0;
    for (int i = 0; i < n; i++) {
      double drift = Math.abs(trial.potentials[i] - feed.potentials[i]);
      if (drift > settings.maxDrift()) {
        return false;
      }
      change += drift * trial.c[i];
    }
    return distanceOfTrial() > settings.reach() * change;
  }

  private void reset() {
    Arrays.fill(best, 0);
    distance = Double.POSITIVE_INFINITY;
  }

  private double distanceOfTrial() {
    double sum = feed.pressure - trial.pressure;
    for (int i = 0; i < n; i++) {
      sum += trial.c[i] * (trial.potentials[i] - feed.potentials[i]);
    }
    return sum;
  }

  /** Minimizes D from the current trial phase, and returns whether the minimum is negative. */
  private boolean minimize() {
    double current = distanceOfTrial();
    for (int iteration = 0; iteration < settings.maxIterations(); iteration++) {
      double gradient = 0;
      double difference = 0;
      for (int i = 0; i < n; i++) {
        step[i] = feed.potentials[i] - trial.potentials[i];
        gradient = Math.max(gradient, Math.abs(step[i]));
        difference = Math.max(difference, Math.abs(trial.c[i] / feed.c[i] - 1));
      }
      if (difference < settings.trivialDifference()) {
        return false;
      }
      if (gradient < settings.tolerance() * Math.min(1, difference)
          || !takeNewtonStep(current, gradient)) {
        break;
      }
      current = distanceOfTrial();
    }
    if (current < distance) {
      distance = current;
      System.arraycopy(trial.c, 0, best, 0, n);
    }
    return current < -settings.negligibleDistance() * (feed.total + trial.total);
  }

  /**
   * Takes a Newton step in ln c, which is exact for a trace component, and halves it until D does
   * not increase. Returns false, with the trial phase unchanged, if no step length works.
   */
  private boolean takeNewtonStep(double before, double gradient) {
    trial.evaluateHessian();
    factor(trial, gradient);
    cholesky.solve(step);
    System.arraycopy(trial.c, 0, previous, 0, n);
    double rounding = search.roundingError() * (feed.total + trial.total);
    for (double stepLength = 1; stepLength > search.minStepLength(); stepLength /= 2) {
      for (int i = 0; i < n; i++) {
        trial.c[i] = previous[i] * Math.exp(stepLength * step[i] / previous[i]);
      }
      if (trial.evaluate() && distanceOfTrial() <= before + rounding) {
        return true;
      }
    }
    System.arraycopy(previous, 0, trial.c, 0, n);
    trial.evaluate();
    return false;
  }

  private double factor(PengRobinsonPhase phase, double gradient) {
    phase.hessian.copyLowerTriangle(cholesky.hessian, n);
    System.arraycopy(phase.hessian.diagonal, 0, cholesky.scales, 0, n);
    return cholesky.factor(n, gradient);
  }

  /**
   * A measure of a stable feed's distance from the spinodal, on which critical points lie. It is a
   * lower bound on the smallest eigenvalue of the Hessian scaled by the concentrations: 0 on the
   * spinodal, and 1 / n for an ideal gas of n components.
   */
  double margin() {
    feed.evaluateHessian();
    return factor(feed, 1) == 0 ? Math.min(1, cholesky.minEigenvalueBound(step)) : 0;
  }
}
