package traceflow.fluid;

import java.util.Arrays;

/**
 * The tangent plane test in concentrations (Mikyska and Firoozabadi, 2012). One phase is unstable
 * if some trial phase c has
 *
 * <pre>
 * D(c) = energy(c) - sum c_i mu_i + p < 0
 * </pre>
 *
 * for its own potentials mu and pressure p. D is minimised from a few starts.
 */
final class Stability {
  /** A D within this share of the concentrations is rounding error. */
  private static final double NEGLIGIBLE = 1e-12;

  /** A trial whose concentrations lie within this share of the feed's has found the feed itself. */
  private static final double TRIVIAL = 1e-4;

  private static final double SETTLED = 1e-8;
  private static final int MAX_STEPS = 200;

  /** The starts, as powers of Wilson's ratios: vapour and liquid, far and near. */
  private static final double[] POWERS = {1, -1, 1 / 3.0, -1 / 3.0};

  /** The minimum of least D that is not the feed; all zero if there is none. */
  final double[] best;

  double distance;

  private final Mixture mixture;
  private final int n;
  private final Phase feed;
  private final Phase trial;
  private final Descent descent;
  private final double[] step;
  private final double[] last;

  Stability(Mixture mixture, Phase feed) {
    this.mixture = mixture;
    this.feed = feed;
    n = mixture.n;
    trial = new Phase(mixture);
    descent = new Descent(n);
    best = new double[n];
    step = new double[n];
    last = new double[n];
  }

  /** Tries every start, until one shows the feed unstable. */
  boolean isUnstable() {
    forget();
    double bubble = Mixture.dot(mixture.vapourPressures, feed.c) / feed.total;
    // A stretched liquid has no vapour at its own pressure.
    double pressure = feed.pressure > 0 ? feed.pressure : Math.min(bubble, feed.total) / 100;
    for (double power : POWERS) {
      for (int i = 0; i < n; i++) {
        trial.c[i] = feed.c[i] * Math.pow(mixture.vapourPressures[i] / bubble, power);
      }
      if (trial.scaleTo(pressure, power > 0 ? Phase.Root.VAPOUR : Phase.Root.LIQUID) && descend()) {
        return true;
      }
    }
    return false;
  }

  /** Tries one start alone. */
  boolean isUnstableNear(double[] start, int at) {
    forget();
    System.arraycopy(start, at, trial.c, 0, n);
    return trial.evaluate() && descend();
  }

  private void forget() {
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

  private boolean descend() {
    double now = distanceOfTrial();
    for (int count = 0; count < MAX_STEPS; count++) {
      double gradient = 0;
      double apart = 0;
      for (int i = 0; i < n; i++) {
        step[i] = feed.potentials[i] - trial.potentials[i];
        gradient = Math.max(gradient, Math.abs(step[i]));
        apart = Math.max(apart, Math.abs(trial.c[i] / feed.c[i] - 1));
      }
      if (apart < TRIVIAL) {
        return false;
      }
      if (gradient < SETTLED * Math.min(1, apart) || !advance(now, gradient)) {
        break;
      }
      now = distanceOfTrial();
    }
    if (now < distance) {
      distance = now;
      System.arraycopy(trial.c, 0, best, 0, n);
    }
    return now < -NEGLIGIBLE * (feed.total + trial.total);
  }

  /** Newton's step in ln c, which is exact for a trace, halved until D falls. */
  private boolean advance(double before, double gradient) {
    trial.curve();
    factor(trial, gradient);
    descent.solve(step);
    System.arraycopy(trial.c, 0, last, 0, n);
    double rounding = 1e-13 * (feed.total + trial.total);
    for (double share = 1; share > 1e-12; share /= 2) {
      for (int i = 0; i < n; i++) {
        trial.c[i] = last[i] * Math.exp(share * step[i] / last[i]);
      }
      if (trial.evaluate() && distanceOfTrial() <= before + rounding) {
        return true;
      }
    }
    System.arraycopy(last, 0, trial.c, 0, n);
    trial.evaluate();
    return false;
  }

  private double factor(Phase phase, double gradient) {
    System.arraycopy(phase.hessian, 0, descent.hessian, 0, n * n);
    for (int i = 0; i < n; i++) {
      descent.scales[i] = 1 / phase.c[i];
    }
    return descent.factor(n, gradient);
  }

  /**
   * How far a stable feed is from a critical point or its spinodal: 0 there, and about 1 in an
   * ideal gas.
   */
  double margin() {
    feed.curve();
    return factor(feed, 1) == 0 ? Math.min(1, descent.leastCurvature(step)) : 0;
  }
}
