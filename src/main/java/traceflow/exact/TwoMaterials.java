package traceflow.exact;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/**
 * Two soils that meet at x = 0, each uniform at first: the problem of van Duijn and de Neef for R =
 * 0, and its extension to R > 0. The phase that capillarity drives toward positive x crosses the
 * border at the rate A / sqrt(t), and the total flux is R times that. The capillary pressure is
 * continuous, unless it is below one soil's entry pressure; that soil then stays full.
 */
@PublicApi
public final class TwoMaterials {
  /** A soil, and its wetting saturation at first. */
  public record Side(Column column, double initialSaturation) {
    private double initialPressure() {
      return column.capillaryPressure(initialSaturation);
    }

    private double entryPressure() {
      return column.capillaryPressure(column.retention().saturation(1));
    }

    private HalfLine at(double borderPressure) {
      return new HalfLine(column, initialSaturation, column.saturation(borderPressure));
    }
  }

  private final Side left;
  private final Side right;
  private final double inflowCoefficient;
  private final Profile leftProfile;
  private final Profile rightProfile;

  /** The left side is {@code x < 0}, and {@code ratio} is R. */
  public TwoMaterials(Side left, Side right, double ratio) {
    this.left = left;
    this.right = right;
    List.of(left, right).forEach(side -> side.column().require(side.initialSaturation()));
    boolean wets = left.initialPressure() <= right.initialPressure();
    DoubleUnaryOperator crossing = total -> right.at(borderPressure(total)).inflow(wets, total);
    double total =
        Roots.beyond(
                0, ratio * crossing.applyAsDouble(0), v -> v - ratio * crossing.applyAsDouble(v))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "no finite flow has R = " + Numbers.brief(ratio) + "; lower it"));
    double pressure = borderPressure(total);
    inflowCoefficient = crossing.applyAsDouble(total);
    leftProfile = left.at(pressure).profile(-total);
    rightProfile = right.at(pressure).profile(total);
  }

  /**
   * The capillary pressure at which one side takes in the non-wetting phase that the other gives.
   */
  private double borderPressure(double total) {
    return Roots.beyond(
            Math.min(left.entryPressure(), right.entryPressure()),
            Math.max(left.initialPressure(), right.initialPressure()),
            pressure ->
                left.at(pressure).inflow(false, -total) + right.at(pressure).inflow(false, total))
        .orElseThrow();
  }

  /** A, in m / sqrt(s). */
  public double inflowCoefficient() {
    return inflowCoefficient;
  }

  /** The wetting saturation at x (m) and the time t (s). */
  public double saturation(double x, double t) {
    return (x < 0 ? leftProfile : rightProfile).at(Math.abs(x) / Math.sqrt(t));
  }
}
