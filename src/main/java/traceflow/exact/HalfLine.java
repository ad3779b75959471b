package traceflow.exact;

import java.util.Arrays;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;

/**
 * The self-similar flow into a half-line whose inlet holds one saturation, under the total flux V /
 * sqrt(t). Let s be the change of saturation, f the displacing phase's share of the mobility, and
 * (f V + G) / sqrt(t) its flux. Then x / sqrt(t) = 2 (f V + G)' / phi, and
 *
 * <pre>
 * (f V + G)'' = -phi D / (2 G),     G = 0 at s = 0,     (f V + G)' = 0 at the inlet
 * </pre>
 *
 * This is McWhorter and Sunada's integral equation, differentiated twice. Their iteration fails
 * where G is small beside f V, as it is near full saturation; Newton's method on G does not.
 */
final class HalfLine {
  private static final int INTERVALS = 4000;
  private static final int MAX_ITERATIONS = 500;
  private static final double TOLERANCE = 1e-7;

  /** An iteration leaves at least this share of G, which must stay positive. */
  private static final double LEAST_SHARE = 0.1;

  private final double porosity;
  private final Column.Flow atInlet;

  /** 1 if the wetting phase displaces the other, and otherwise -1. */
  private final int direction;

  /** By node; they crowd toward both ends, where D or x(S) may be singular. */
  private final double[] saturations = new double[INTERVALS + 1];

  /** By node: the length of the interval before it, and df/ds there. */
  private final double[] lengths = new double[INTERVALS + 1];

  private final double[] slopes = new double[INTERVALS + 1];

  /** By node: phi / 2 times the integral of D around it. */
  private final double[] weights = new double[INTERVALS + 1];

  /** Saturations closer than this cannot be told apart at the finest nodes. */
  private static final double LEAST_RANGE = 1e-7;

  private final boolean isFlat;

  HalfLine(Column column, double initial, double inlet) {
    porosity = column.porosity();
    direction = inlet >= initial ? 1 : -1;
    atInlet = column.flow(inlet);
    isFlat = Math.abs(inlet - initial) < LEAST_RANGE;
    Arrays.setAll(
        saturations,
        k -> initial + (inlet - initial) * (1 - Math.cos(Math.PI * k / INTERVALS)) / 2);
    Column.Flow last = column.flow(initial);
    for (int k = 1; k <= INTERVALS && !isFlat; k++) {
      Column.Flow flow = column.flow(saturations[k]);
      lengths[k] = Math.abs(saturations[k] - saturations[k - 1]);
      slopes[k] = direction * flow.riseSince(last) / lengths[k];
      double from = (saturations[k - 1] + saturations[k]) / 2;
      double to = (saturations[k] + saturations[Math.min(INTERVALS, k + 1)]) / 2;
      weights[k] = porosity / 2 * column.flow((from + to) / 2).diffusivity() * Math.abs(to - from);
      last = flow;
    }
    if (!isFlat && !(weights[INTERVALS / 2] > 0)) {
      throw new BadInputException(
          "this solution needs capillary pressure; without it, take Buckley-Leverett's");
    }
  }

  /** A phase's flux into the inlet, times sqrt(t). */
  double inflow(boolean wetting, double total) {
    double drawn = direction * capillaryFlux(total)[INTERVALS];
    return wetting ? atInlet.wetting() * total + drawn : atInlet.nonwetting() * total - drawn;
  }

  /** The saturation over x / sqrt(t). */
  Profile profile(double total) {
    double[] g = capillaryFlux(total);
    double[] places = new double[INTERVALS + 1];
    double[] middles = saturations.clone();
    for (int k = INTERVALS - 1; k >= 0 && !isFlat; k--) {
      places[k] = places[k + 1] + 2 / porosity * weights[k + 1] / g[k + 1];
      middles[k] = (saturations[k] + saturations[k + 1]) / 2;
    }
    return new Profile(places, middles, saturations[0]);
  }

  /** G at the nodes. */
  private double[] capillaryFlux(double total) {
    double[] g = new double[INTERVALS + 1];
    if (isFlat) {
      return g;
    }
    double range = Math.abs(saturations[INTERVALS] - saturations[0]);
    Arrays.fill(g, 1, g.length, Math.sqrt(range * Arrays.stream(weights).sum()));
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double[] step = newtonStep(g, total);
      double largest = 0;
      for (int k = 1; k <= INTERVALS; k++) {
        largest = Math.max(largest, Math.abs(step[k]) / g[k]);
        g[k] = Math.max(g[k] + step[k], LEAST_SHARE * g[k]);
      }
      if (largest < TOLERANCE) {
        return g;
      }
    }
    throw new RunFailedException("the McWhorter-Sunada equation did not converge");
  }

  /** The Jacobian is tridiagonal. It is eliminated from the inlet on, where no flux passes. */
  private double[] newtonStep(double[] g, double total) {
    double[] diagonal = new double[INTERVALS + 1];
    double[] step = new double[INTERVALS + 1];
    double slopeAfter = 0;
    double held = 0;
    double carried = 0;
    for (int k = INTERVALS; k >= 1; k--) {
      double slope = (g[k] - g[k - 1]) / lengths[k] + total * slopes[k];
      double own = held + weights[k] / (g[k] * g[k]);
      diagonal[k] = own + 1 / lengths[k];
      step[k] = weights[k] / g[k] + slopeAfter - slope + carried;
      held = own / (lengths[k] * diagonal[k]);
      carried = step[k] / (lengths[k] * diagonal[k]);
      slopeAfter = slope;
    }
    for (int k = 1; k <= INTERVALS; k++) {
      step[k] = (step[k] + step[k - 1] / lengths[k]) / diagonal[k];
    }
    return step;
  }
}
