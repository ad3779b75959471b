package traceflow.exact;

import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/**
 * The solution of McWhorter and Sunada (1990) for displacement with capillarity in a semi-infinite
 * column. The inlet has a fixed saturation. The displacing phase, whose saturation is higher there
 * than initially, enters with the flux A / sqrt(t). The total flux is R times that.
 */
@PublicApi
public final class McWhorterSunada {
  private final Column column;
  private final double inflowCoefficient;
  private final Profile profile;

  /**
   * Both saturations are the wetting phase's.
   *
   * @param ratio R, which is 0 for counter-current flow and 1 for unidirectional flow
   */
  public McWhorterSunada(
      Column column, double initialSaturation, double inletSaturation, double ratio) {
    this.column = column;
    column.checkSaturation(initialSaturation);
    column.checkSaturation(inletSaturation);
    HalfLine line = new HalfLine(column, initialSaturation, inletSaturation);
    boolean isImbibition = inletSaturation >= initialSaturation;
    Column.Flow atInlet = column.flow(inletSaturation);
    if (!(1 - ratio + ratio * (isImbibition ? atInlet.nonwetting() : atInlet.wetting()) > 0)) {
      throw new BadInputException(
          "no finite inflow holds the inlet at %s with R = %s; lower R, or leave the displaced phase mobile there"
              .formatted(Numbers.brief(inletSaturation), Numbers.brief(ratio)));
    }
    // Solve V - R A = 0 for the total flux coefficient V. It is written with the displaced phase's
    // flux V - A, to avoid cancellation when A is close to V.
    double total =
        Roots.beyond(
                0,
                ratio * line.inflow(isImbibition, 0),
                v -> (1 - ratio) * v + ratio * line.inflow(!isImbibition, v))
            .orElseThrow();
    inflowCoefficient = line.inflow(isImbibition, total);
    profile = line.profile(total);
  }

  /** A, in m / sqrt(s). */
  public double inflowCoefficient() {
    return inflowCoefficient;
  }

  /**
   * The volume of the displacing phase that has entered by the time t (s), in m3 per m2 of inlet.
   */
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
