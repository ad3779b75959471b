package traceflow.exact;

import java.util.stream.IntStream;
import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;

/**
 * Displacement at a constant rate without capillarity. A saturation moves at the slope of the least
 * concave function above the fractional flow; where that is a chord, there is a shock.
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
    column.require(initialSaturation);
    column.require(inletSaturation);
    if (!(flux > 0) || initialSaturation == inletSaturation) {
      throw new BadInputException(
          "a displacement needs a flux above 0, and an inlet that differs from the initial state");
    }
    // The hull's corners, and the speed of the edge that ends in each.
    double[] corners = new double[INTERVALS + 1];
    double[] speeds = new double[INTERVALS + 1];
    corners[0] = initialSaturation;
    speeds[0] = Double.POSITIVE_INFINITY;
    int last = 0;
    for (int k = 1; k <= INTERVALS; k++) {
      double saturation = initialSaturation + (inletSaturation - initialSaturation) * k / INTERVALS;
      double speed = flux * chord(column, corners[last], saturation);
      while (speed >= speeds[last]) {
        speed = flux * chord(column, corners[--last], saturation);
      }
      corners[++last] = saturation;
      speeds[last] = speed;
    }
    // Each edge is a jump: at its speed, the saturation passes from one corner to the next.
    double[] places = IntStream.range(0, 2 * last).mapToDouble(k -> speeds[1 + k / 2]).toArray();
    double[] saturations =
        IntStream.range(0, 2 * last).mapToDouble(k -> corners[(k + 1) / 2]).toArray();
    profile = new Profile(places, saturations, initialSaturation);
  }

  private static double chord(Column column, double from, double to) {
    return column.flow(to).riseSince(column.flow(from)) / (to - from) / column.porosity();
  }

  /** The speed of the leading edge, in m/s. */
  public double frontSpeed() {
    return profile.places()[0];
  }

  /** The wetting saturation at a distance (m) from the inlet, at the time t (s). */
  public double saturation(double distance, double t) {
    return profile.at(distance / t);
  }
}
