package traceflow.flow.flux;

import traceflow.flow.compositional.CellFluids;

/**
 * The mole fractions of both phases for the concentrations c at a point of a cell. In a two-phase
 * cell they come from the cell's K-values, which avoids a flash at each point. The fraction beta of
 * the moles that is in the lighter phase then solves, within [0, 1], the Rachford-Rice equation
 *
 * <pre>
 * sum_i c_i (K_i - 1) / (1 + beta (K_i - 1)) = 0
 * </pre>
 */
final class RachfordRice {
  private static final int MAX_ITERATIONS = 60;

  /** The error that is allowed in beta, and in the sum of either phase's mole fractions. */
  private static final double TOLERANCE = 1e-9;

  private final CellFluids fluid;
  private final int n;

  /** K_i - 1 by cell and component, where K_i = y_i / x_i. It is set in two-phase cells only. */
  private final double[] kValuesLessOne;

  /** Each cell's own beta. */
  private final double[] vaporFractions;

  /** The factor on each c_i in the equation at that beta, by cell and component. */
  private final double[] terms;

  RachfordRice(CellFluids fluid, int cells) {
    this.fluid = fluid;
    n = fluid.n;
    kValuesLessOne = new double[n * cells];
    terms = new double[n * cells];
    vaporFractions = new double[cells];
  }

  /** Takes the K-values from the cells' last flashes. */
  void update() {
    for (int cell = 0; cell < vaporFractions.length; cell++) {
      if (fluid.isTwoPhase(cell)) {
        double beta =
            fluid.saturation(cell, 1) * fluid.molarDensity(cell, 1) / fluid.molarDensity(cell);
        vaporFractions[cell] = beta;
        for (int i = 0; i < n; i++) {
          double k =
              Math.max(
                  -1 + 1e-15,
                  fluid.flashFraction(cell, 1, i) / fluid.flashFraction(cell, 0, i) - 1);
          kValuesLessOne[cell * n + i] = k;
          terms[cell * n + i] = k / (1 + beta * k);
        }
      }
    }
  }

  /**
   * Reads n concentrations from {@code c[at]} on. Writes the denser phase's mole fractions from
   * {@code fractions[to]} on, and then the lighter phase's.
   */
  void split(int cell, double[] c, int at, double[] fractions, int to) {
    if (fluid.isTwoPhase(cell)) {
      splitInTwo(cell, c, at, fractions, to);
      return;
    }
    double total = 0;
    for (int i = 0; i < n; i++) {
      total += positive(c[at + i]);
    }
    double inverse = 1 / total;
    for (int i = 0; i < n; i++) {
      double fraction = inverse * positive(c[at + i]);
      fractions[to + i] = fraction;
      fractions[to + n + i] = fraction;
    }
  }

  /** After limiting, a concentration can be negative only through rounding. */
  private static double positive(double concentration) {
    return (concentration + Math.abs(concentration)) * 0.5;
  }

  /** Newton's method, which bisection safeguards. */
  private void splitInTwo(int cell, double[] c, int at, double[] fractions, int to) {
    double beta = firstGuess(cell, c, at);
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double denser = 0;
    double lighter = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      denser = 0;
      lighter = 0;
      double value = 0;
      double derivative = 0;
      for (int i = 0; i < n; i++) {
        double k = kValuesLessOne[cell * n + i];
        double inverse = 1 / (1 + beta * k);
        double x = positive(c[at + i]) * inverse;
        double y = x * (1 + k);
        fractions[to + i] = x;
        fractions[to + n + i] = y;
        denser += x;
        lighter += y;
        value += x * k;
        derivative += x * k * (k * inverse);
      }
      low = value > 0 ? beta : low;
      high = value > 0 ? high : beta;
      if (Math.abs(value) <= TOLERANCE * (derivative < denser ? derivative : denser)
          || low == 1
          || high == 0) {
        break;
      }
      // A heavy component puts a pole just beyond 1, from which Newton's steps would be tiny.
      double next = beta == 1 ? low : clamp(beta + value / derivative);
      beta = low < next && next < high ? next : (Math.max(0, low) + Math.min(1, high)) / 2;
    }
    double perDenser = 1 / denser;
    double perLighter = 1 / lighter;
    for (int i = 0; i < n; i++) {
      fractions[to + i] *= perDenser;
      fractions[to + n + i] *= perLighter;
    }
  }

  /**
   * Takes a step of Householder's fourth-order method from the cell's beta. The derivatives there
   * need no division, and the result is often within the tolerance.
   */
  private double firstGuess(int cell, double[] c, int at) {
    double m1 = 0;
    double m2 = 0;
    double m3 = 0;
    double m4 = 0;
    for (int i = 0; i < n; i++) {
      double term = terms[cell * n + i];
      double square = term * term;
      double first = c[at + i] * term;
      double second = c[at + i] * square;
      m1 += first;
      m2 += second;
      m3 += first * square;
      m4 += second * square;
    }
    double step = m1 * (m2 * m2 - m1 * m3) / (m2 * (m2 * m2 - 2 * m1 * m3) + m1 * m1 * m4);
    return clamp(vaporFractions[cell] + (Double.isNaN(step) ? 0 : step));
  }

  private static double clamp(double beta) {
    return beta < 0 ? 0 : beta > 1 ? 1 : beta;
  }
}
