package traceflow.exact;

import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/**
 * Displacement in a half-line, by McWhorter and Sunada (1990). The inlet holds one saturation, and
 * takes in the phase that it has more of at the rate A / sqrt(t). The total flux is R times that.
 */
@PublicApi
public final class McWhorterSunada {
  private final Column column;
  private final double inflowCoefficient;
  private final Profile profile;

  /**
   * Both saturations are the wetting phase's.
   *
   * @param ratio R: 0 if the displaced phase leaves through the inlet, 1 if none of it does
   */
  public McWhorterSunada(
      Column column, double initialSaturation, double inletSaturation, double ratio) {
    this.column = column;
    column.require(initialSaturation);
    column.require(inletSaturation);
    HalfLine line = new HalfLine(column, initialSaturation, inletSaturation);
    boolean wets = inletSaturation >= initialSaturation;
    Column.Flow atInlet = column.flow(inletSaturation);
    if (!(1 - ratio + ratio * (wets ? atInlet.nonwetting() : atInlet.wetting()) > 0)) {
      throw new BadInputException(
          "no finite inflow holds the inlet at %s with R = %s; lower R, or leave the displaced phase mobile there"
              .formatted(Numbers.brief(inletSaturation), Numbers.brief(ratio)));
    }
    // V - R A, in a form that keeps its digits when nearly all of V is the displacing phase.
    double total =
        Roots.beyond(
                0,
                ratio * line.inflow(wets, 0),
                v -> (1 - ratio) * v + ratio * line.inflow(!wets, v))
            .orElseThrow();
    inflowCoefficient = line.inflow(wets, total);
    profile = line.profile(total);
  }

  /** A, in m / sqrt(s). */
  public double inflowCoefficient() {
    return inflowCoefficient;
  }

  /** The displacing phase that has entered by the time t, in m3 per m2 of inlet. */
  public double inflow(double t) {
    return 2 * inflowCoefficient * Math.sqrt(t);
  }

  /** The wetting saturation at a distance (m) from the inlet, at the time t (s). */
  public double saturation(double distance, double t) {
    return profile.at(distance / Math.sqrt(t));
  }

  /** The capillary pressure in Pa. */
  public double capillaryPressure(double distance, double t) {
    return column.capillaryPressure(saturation(distance, t));
  }
}
