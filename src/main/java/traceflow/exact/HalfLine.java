package traceflow.exact;

import java.util.Arrays;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;

/**
 * Self-similar flow into a semi-infinite column with a fixed inlet saturation, under the total flux
 * V / sqrt(t). Let s = |S - S_initial|, f(s) the fractional flow of the displacing phase, and (f V
 * + G) / sqrt(t) its flux, so that G(s) is the capillary part. With primes for d/ds, x / sqrt(t) =
 * 2 (f V + G)' / phi, and
 *
 * <pre>
 * (f V + G)'' = -phi D / (2 G),     G = 0 at s = 0,     (f V + G)' = 0 at the inlet
 * </pre>
 *
 * This is the integral equation of McWhorter and Sunada (1990), differentiated twice. Their
 * fixed-point iteration fails where G is small compared with f V, as it is near full saturation, so
 * G is found by Newton's method instead.
 */
final class HalfLine {
  private static final int INTERVALS = 4000;
  private static final int MAX_ITERATIONS = 500;
  private static final double TOLERANCE = 1e-7;

  /** A Newton step leaves at least this fraction of G, which must stay positive. */
  private static final double MIN_REMAINING_FRACTION = 0.1;

  private final double porosity;
  private final Column.Flow atInlet;

  /** 1 if the wetting phase displaces the other, and otherwise -1. */
  private final int direction;

  /** The grid nodes. They cluster toward both ends, where D or x(S) may be singular. */
  private final double[] saturations = new double[INTERVALS + 1];

  /** The length of the interval that ends at each node. */
  private final double[] lengths = new double[INTERVALS + 1];

  /** df/ds on that interval. */
  private final double[] fractionalFlowDerivatives = new double[INTERVALS + 1];

  /** phi / 2 times the integral of D over each node's control volume. */
  private final double[] weights = new double[INTERVALS + 1];

  /**
   * If the inlet and initial saturations are closer than this, the finest intervals would be lost
   * in rounding error, and the solution is taken to be uniform.
   */
  private static final double MIN_SATURATION_RANGE = 1e-7;

  private final boolean isUniform;

  HalfLine(Column column, double initial, double inlet) {
    porosity = column.porosity();
    direction = inlet >= initial ? 1 : -1;
    atInlet = column.flow(inlet);
    isUniform = Math.abs(inlet - initial) < MIN_SATURATION_RANGE;
    Arrays.setAll(
        saturations,
        k -> initial + (inlet - initial) * (1 - Math.cos(Math.PI * k / INTERVALS)) / 2);
    Column.Flow last = column.flow(initial);
    for (int k = 1; k <= INTERVALS && !isUniform; k++) {
      Column.Flow flow = column.flow(saturations[k]);
      lengths[k] = Math.abs(saturations[k] - saturations[k - 1]);
      fractionalFlowDerivatives[k] = direction * flow.wettingIncreaseFrom(last) / lengths[k];
      double from = (saturations[k - 1] + saturations[k]) / 2;
      double to = (saturations[k] + saturations[Math.min(INTERVALS, k + 1)]) / 2;
      weights[k] = porosity / 2 * column.flow((from + to) / 2).diffusivity() * Math.abs(to - from);
      last = flow;
    }
    if (!isUniform && !(weights[INTERVALS / 2] > 0)) {
      throw new BadInputException(
          "this solution needs capillary pressure; without it, use the Buckley-Leverett solution");
    }
  }

  /** A phase's flux through the inlet times sqrt(t), in m / sqrt(s), for V = {@code total}. */
  double inflow(boolean wetting, double total) {
    double capillaryInflow = direction * capillaryFlux(total)[INTERVALS];
    return wetting
        ? atInlet.wetting() * total + capillaryInflow
        : atInlet.nonwetting() * total - capillaryInflow;
  }

  /** The saturation as a function of x / sqrt(t), for V = {@code total}. */
  Profile profile(double total) {
    double[] g = capillaryFlux(total);
    double[] coordinates = new double[INTERVALS + 1];
    double[] midpoints = saturations.clone();
    for (int k = INTERVALS - 1; k >= 0 && !isUniform; k--) {
      coordinates[k] = coordinates[k + 1] + 2 / porosity * weights[k + 1] / g[k + 1];
      midpoints[k] = (saturations[k] + saturations[k + 1]) / 2;
    }
    return new Profile(coordinates, midpoints, saturations[0]);
  }

  /** G at the nodes. */
  private double[] capillaryFlux(double total) {
    double[] g = new double[INTERVALS + 1];
    if (isUniform) {
      return g;
    }
    double range = Math.abs(saturations[INTERVALS] - saturations[0]);
    Arrays.fill(g, 1, g.length, Math.sqrt(range * Arrays.stream(weights).sum()));
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] step = newtonStep(g, total);
      double largest = 0;
      for (int k = 1; k <= INTERVALS; k++) {
        largest = Math.max(largest, Math.abs(step[k]) / g[k]);
        g[k] = Math.max(g[k] + step[k], MIN_REMAINING_FRACTION * g[k]);
      }
      if (largest < TOLERANCE) {
        return g;
      }
    }
    throw new RunFailedException("the McWhorter-Sunada equation did not converge");
  }

  /**
   * Solves the tridiagonal Newton system. Elimination starts at the inlet, which has the Neumann
   * condition.
   */
  private double[] newtonStep(double[] g, double total) {
    double[] diagonal = new double[INTERVALS + 1];
    double[] step = new double[INTERVALS + 1];
    double nextDerivative = 0;
    double eliminatedDiagonal = 0;
    double eliminatedResidual = 0;
    for (int k = INTERVALS; k >= 1; k--) {
      double derivative = (g[k] - g[k - 1]) / lengths[k] + total * fractionalFlowDerivatives[k];
      double reducedDiagonal = eliminatedDiagonal + weights[k] / (g[k] * g[k]);
      diagonal[k] = reducedDiagonal + 1 / lengths[k];
      step[k] = weights[k] / g[k] + nextDerivative - derivative + eliminatedResidual;
      eliminatedDiagonal = reducedDiagonal / (lengths[k] * diagonal[k]);
      eliminatedResidual = step[k] / (lengths[k] * diagonal[k]);
      nextDerivative = derivative;
    }
    for (int k = 1; k <= INTERVALS; k++) {
      step[k] = (step[k] + step[k - 1] / lengths[k]) / diagonal[k];
    }
    return step;
  }
}
