package traceflow.fluid;

import java.util.Arrays;

/**
 * Shares some moles between two phases, by Newton's method for the least Helmholtz energy in a
 * given volume (Jindrova and Mikyska, 2013), or for the least Gibbs energy at a given pressure. The
 * unknowns are the first phase's moles and volume, and at a given pressure also the whole volume.
 */
final class Split {
  /**
   * It has converged when no amount moves by this share of itself, or the gradient is rounding
   * error.
   */
  private static final double SETTLED = 1e-9;

  private static final double ROUNDING = 1e-13;

  /** The largest move that may be rounding error. */
  private static final double NOISY = 1e-3;

  /** Phases whose concentrations lie within this share of each other are one. */
  private static final double TRIVIAL = 1e-5;

  /**
   * Below this gradient, phases that lie within this share of each other are compared by Gauss's
   * rule of eight points.
   */
  private static final double NEAR = 1e-6;

  private static final double ALIKE = 0.25;
  private static final double[] GAUSS_NODES = {
    0.1834346424956498, 0.5255324099163290, 0.7966664774136267, 0.9602898564975363
  };
  private static final double[] GAUSS_WEIGHTS = {
    0.3626837833783620, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763
  };

  private static final int WARM_STEPS = 15;
  private static final int COLD_STEPS = 300;

  final Phase[] phases;

  /** By phase: its moles, and then its volume. */
  final double[][] amounts;

  private final int n;
  private final Mixture mixture;
  private final Phase between;
  private final Descent descent;
  private final double[][] last;
  private final double[] step;

  /** NaN where the volume is given. */
  private double pressure;

  Split(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    phases = new Phase[] {new Phase(mixture), new Phase(mixture)};
    amounts = new double[2][n + 1];
    last = new double[2][n + 1];
    between = new Phase(mixture);
    descent = new Descent(n + 2);
    step = new double[n + 2];
  }

  /**
   * Splits a unit volume of an unstable feed, from a little of the trial phase that showed it so.
   */
  boolean from(Phase feed, double[] trial, double distance, double given) {
    pressure = given;
    feed.curve();
    double curvature = 0;
    for (int k = 0; k < n * n; k++) {
      curvature +=
          (trial[k / n] - feed.c[k / n]) * feed.hessian[k] * (trial[k % n] - feed.c[k % n]);
    }
    double whole = feed.energy + (Double.isNaN(given) ? 0 : given);
    for (double share = curvature > -2 * distance ? -distance / curvature : 0.5;
        share > 1e-20;
        share /= 2) {
      shareMoles(feed.c, trial, 0, feed.c, 0, share);
      amounts[0][n] = share;
      amounts[1][n] = 1 - share;
      if (evaluate() && energy() <= whole + noise()) {
        return converge(COLD_STEPS);
      }
    }
    return false;
  }

  /**
   * Splits moles as those of an earlier state were: its two phases' concentrations stand at {@code
   * at}, and then the first's share of the volume.
   */
  boolean like(double[] moles, double[] earlier, int at, double given) {
    pressure = given;
    shareMoles(moles, earlier, at, earlier, at + n, earlier[at + 2 * n]);
    int denser = 0;
    double densest = 0;
    for (int phase = 0; phase < 2; phase++) {
      double packing = 0;
      for (int i = 0; i < n; i++) {
        packing += mixture.covolumes[i] * earlier[at + phase * n + i];
      }
      amounts[phase][n] = Mixture.dot(mixture.covolumes, amounts[phase]) / packing;
      denser = packing > densest ? phase : denser;
      densest = Math.max(densest, packing);
    }
    if (Double.isNaN(given)) {
      amounts[1 - denser][n] = 1 - amounts[denser][n];
    }
    return evaluate() && converge(WARM_STEPS);
  }

  private void shareMoles(
      double[] moles, double[] first, int atFirst, double[] second, int atSecond, double share) {
    for (int i = 0; i < n; i++) {
      double one = share * first[atFirst + i];
      double other = (1 - share) * second[atSecond + i];
      amounts[0][i] = moles[i] * (one / (one + other));
      amounts[1][i] = moles[i] * (other / (one + other));
    }
  }

  private boolean evaluate() {
    for (int phase = 0; phase < 2; phase++) {
      double inverse = 1 / amounts[phase][n];
      for (int i = 0; i < n; i++) {
        phases[phase].c[i] = amounts[phase][i] * inverse;
      }
    }
    return phases[0].evaluate() && phases[1].evaluate();
  }

  private double energy() {
    double outside = Double.isNaN(pressure) ? 0 : pressure;
    return amounts[0][n] * (phases[0].energy + outside)
        + amounts[1][n] * (phases[1].energy + outside);
  }

  private double noise() {
    return ROUNDING * (amounts[0][n] * phases[0].total + amounts[1][n] * phases[1].total);
  }

  private boolean converge(int most) {
    double lastMove = Double.POSITIVE_INFINITY;
    for (int count = 0; count < most; count++) {
      double gradient = findGradient();
      double raise = factor(Double.isNaN(pressure) ? n + 1 : n + 2, gradient);
      descent.solve(step);
      double move = largestMove();
      // Near a critical point, or with very little of a phase, the steps end in noise.
      if (raise == 0
          && (move < SETTLED * 1e-3
              || (gradient < 100 * ROUNDING && move >= lastMove / 2 && move < NOISY))) {
        return apart() > TRIVIAL;
      }
      boolean vanishes = step[n] < -amounts[0][n] || step[n] - step[n + 1] > amounts[1][n];
      if ((vanishes && most == WARM_STEPS && count > 0) || !advance()) {
        return false;
      }
      if (raise == 0 && move < SETTLED) {
        return apart() > TRIVIAL;
      }
      lastMove = move;
    }
    return false;
  }

  /** Sets the step to minus the gradient, and returns its size. */
  private double findGradient() {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      step[i] = phases[1].potentials[i] - phases[0].potentials[i];
      largest = Math.max(largest, Math.abs(step[i]));
    }
    step[n] = phases[0].pressure - phases[1].pressure;
    if (largest < NEAR && apart() < ALIKE) {
      integrateDifferences();
    }
    step[n + 1] = Double.isNaN(pressure) ? 0 : phases[1].pressure - pressure;
    return Math.max(
        largest,
        (Math.abs(step[n]) + Math.abs(step[n + 1])) / Math.max(phases[0].total, phases[1].total));
  }

  /**
   * Near a critical point the shares of the phases answer the potentials' rounding error with the
   * fourth power of their likeness. The integral of the slopes from one phase to the other has only
   * the error of the difference.
   */
  private void integrateDifferences() {
    Arrays.fill(step, 0);
    for (int point = 0; point < 2 * GAUSS_NODES.length; point++) {
      double share = 0.5 + (point % 2 - 0.5) * GAUSS_NODES[point / 2];
      for (int i = 0; i < n; i++) {
        between.c[i] = phases[0].c[i] + share * (phases[1].c[i] - phases[0].c[i]);
      }
      between.evaluate();
      between.curve();
      for (int j = 0; j < n; j++) {
        double piece = GAUSS_WEIGHTS[point / 2] / 2 * (phases[1].c[j] - phases[0].c[j]);
        for (int i = 0; i < n; i++) {
          step[i] += between.hessian[j * n + i] * piece;
        }
        step[n] -= between.slopes[j] * piece;
      }
    }
  }

  /**
   * A phase's energy has the second derivatives H, -H c and c H c by its moles and volume, each
   * over that volume.
   */
  private double factor(int rows, double gradient) {
    Phase first = phases[0];
    Phase second = phases[1];
    first.curve();
    second.curve();
    double one = 1 / amounts[0][n];
    double other = 1 / amounts[1][n];
    double[] h = descent.hessian;
    int stride = descent.stride;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        h[i * stride + j] = one * first.hessian[i * n + j] + other * second.hessian[i * n + j];
      }
      h[n * stride + i] = -one * first.slopes[i] - other * second.slopes[i];
      h[(n + 1) * stride + i] = other * second.slopes[i];
      descent.scales[i] = 1 / amounts[0][i] + 1 / amounts[1][i];
    }
    h[n * stride + n] = one * first.stiffness + other * second.stiffness;
    h[(n + 1) * stride + n] = -other * second.stiffness;
    h[(n + 1) * stride + n + 1] = other * second.stiffness;
    descent.scales[n] = one * first.total + other * second.total;
    descent.scales[n + 1] = other * second.total;
    return descent.factor(rows, gradient);
  }

  private double largestMove() {
    double largest = Math.abs(step[n + 1] - step[n]) / amounts[1][n];
    for (int k = 0; k <= n; k++) {
      largest =
          Math.max(
              largest,
              Math.abs(step[k]) / (k < n ? Math.min(amounts[0][k], amounts[1][k]) : amounts[0][k]));
    }
    return largest;
  }

  /** Halves the step until the energy falls. */
  private boolean advance() {
    double before = energy() + noise();
    System.arraycopy(amounts[0], 0, last[0], 0, n + 1);
    System.arraycopy(amounts[1], 0, last[1], 0, n + 1);
    for (double share = 1; share > 1e-12; share /= 2) {
      for (int k = 0; k <= n; k++) {
        int loser = step[k] < 0 ? 0 : 1;
        amounts[loser][k] = changed(last[loser][k], -share * Math.abs(step[k]));
        double moved = share * Math.abs(step[k]);
        amounts[1 - loser][k] =
            last[1 - loser][k]
                + (moved <= last[loser][k] / 2 ? moved : last[loser][k] - amounts[loser][k]);
      }
      if (!Double.isNaN(pressure)) {
        amounts[0][n] = changed(last[0][n], share * step[n]);
        amounts[1][n] = changed(last[1][n], share * (step[n + 1] - step[n]));
      }
      if (evaluate() && energy() <= before) {
        return true;
      }
    }
    return false;
  }

  /**
   * A loss of over half goes on in the logarithm, so that an amount stays positive and a trace
   * holds no other back.
   */
  private static double changed(double amount, double change) {
    return change >= -amount / 2
        ? amount + change
        : amount / 2 * Math.exp(Math.max(-30, change / amount + 0.5));
  }

  /** The greatest relative difference of a concentration between the phases. */
  private double apart() {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, Math.abs(phases[0].c[i] / phases[1].c[i] - 1));
    }
    return largest;
  }

  /**
   * Sets the slopes of the pressure at equilibrium by each component's moles, in the same volume.
   * They are the larger phase's, less what passes to the other; the Hessian is symmetric, so one
   * solve serves all components.
   */
  void pressureSlopes(double[] slopes) {
    factor(n + 1, 0);
    int larger = amounts[0][n] > amounts[1][n] ? 0 : 1;
    Phase phase = phases[larger];
    double inverse = 1 / amounts[larger][n];
    for (int k = 0; k <= n; k++) {
      step[k] = inverse * (k < n ? phase.slopes[k] : -phase.stiffness);
    }
    descent.solve(step);
    for (int j = 0; j < n; j++) {
      double passed = -phase.slopes[j] * step[n];
      for (int i = 0; i < n; i++) {
        passed += phase.hessian[j * n + i] * step[i];
      }
      slopes[j] = inverse * (phase.slopes[j] - passed);
    }
  }

  /**
   * Sets how each phase's moles and volume answer a mole of one component and some volume. Follows
   * {@link #pressureSlopes}.
   */
  void amountSlopes(int component, double volume, double[][] slopes) {
    int larger = amounts[0][n] > amounts[1][n] ? 0 : 1;
    Phase phase = phases[larger];
    for (int k = 0; k <= n; k++) {
      step[k] =
          (k < n
                  ? phase.hessian[component * n + k] - volume * phase.slopes[k]
                  : volume * phase.stiffness - phase.slopes[component])
              / amounts[larger][n];
    }
    descent.solve(step);
    for (int k = 0; k <= n; k++) {
      slopes[1 - larger][k] = step[k];
      slopes[larger][k] = (k == component ? 1 : k == n ? volume : 0) - step[k];
    }
  }
}
