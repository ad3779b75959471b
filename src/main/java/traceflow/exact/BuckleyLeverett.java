package traceflow.exact;

import java.util.stream.IntStream;
import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;

/**
 * The Buckley-Leverett solution: displacement at a constant total velocity u, without capillarity.
 * A saturation S travels at the speed (u / phi) dF/dS, where F is the envelope of the fractional
 * flow between the initial and the inlet saturation (Welge's construction). A straight part of the
 * envelope is a shock.
 */
@PublicApi
public final class BuckleyLeverett {
  private static final int INTERVALS = 100_000;

  private final Profile profile;

  /**
   * Both saturations are the wetting phase's, and the column's capillary pressure plays no part.
   *
   * @param flux the total Darcy velocity, in m/s
   */
  public BuckleyLeverett(
      Column column, double initialSaturation, double inletSaturation, double flux) {
    column.checkSaturation(initialSaturation);
    column.checkSaturation(inletSaturation);
    if (!(flux > 0) || initialSaturation == inletSaturation) {
      throw new BadInputException(
          "a displacement needs a flux above 0, and an inlet that differs from the initial state");
    }
    // The vertices of the piecewise linear envelope, and the speed of the segment that ends at
    // each.
    double[] vertices = new double[INTERVALS + 1];
    double[] speeds = new double[INTERVALS + 1];
    vertices[0] = initialSaturation;
    speeds[0] = Double.POSITIVE_INFINITY;
    int last = 0;
    for (int k = 1; k <= INTERVALS; k++) {
      double saturation = initialSaturation + (inletSaturation - initialSaturation) * k / INTERVALS;
      double speed = flux * shockSpeed(column, vertices[last], saturation);
      while (speed >= speeds[last]) {
        speed = flux * shockSpeed(column, vertices[--last], saturation);
      }
      vertices[++last] = saturation;
      speeds[last] = speed;
    }
    // At x / t equal to a segment's speed, the saturation jumps from one of its ends to the other.
    double[] coordinates =
        IntStream.range(0, 2 * last).mapToDouble(k -> speeds[1 + k / 2]).toArray();
    double[] saturations =
        IntStream.range(0, 2 * last).mapToDouble(k -> vertices[(k + 1) / 2]).toArray();
    profile = new Profile(coordinates, saturations, initialSaturation);
  }

  /** The Rankine-Hugoniot speed of a jump between two saturations, per unit of total velocity. */
  private static double shockSpeed(Column column, double from, double to) {
    return column.flow(to).wettingIncreaseFrom(column.flow(from)) / (to - from) / column.porosity();
  }

  /** The speed of the front, in m/s. */
  public double frontSpeed() {
    return profile.coordinates()[0];
  }

  /** The wetting saturation at a distance (m) from the inlet, at the time t (s). */
  public double saturation(double distance, double t) {
    return profile.at(distance / t);
  }
}
