package traceflow.exact;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import traceflow.api.PublicApi;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/**
 * Self-similar flow across the interface x = 0 between two materials, each with a uniform initial
 * saturation. This is the problem of van Duijn and de Neef for R = 0, and its extension to R > 0,
 * which Fucik and Mikyska (2011) use as a benchmark. The phase that capillarity drives toward
 * positive x crosses the interface with the flux A / sqrt(t), and the total flux is R times that.
 * The capillary pressure is continuous, unless it is below one material's entry pressure; the
 * non-wetting phase then does not enter that material.
 */
@PublicApi
public final class TwoMaterials {
  /** A material and its initial wetting saturation. */
  public record Side(Column column, double initialSaturation) {
    private double initialPressure() {
      return column.capillaryPressure(initialSaturation);
    }

    private double entryPressure() {
      return column.capillaryPressure(column.retention().saturation(1));
    }

    private HalfLine at(double interfacePressure) {
      return new HalfLine(column, initialSaturation, column.saturation(interfacePressure));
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
    List.of(left, right).forEach(side -> side.column().checkSaturation(side.initialSaturation()));
    boolean wettingCrosses = left.initialPressure() <= right.initialPressure();
    DoubleUnaryOperator interfaceFlux =
        total -> right.at(interfacePressure(total)).inflow(wettingCrosses, total);
    double total =
        Roots.beyond(
                0,
                ratio * interfaceFlux.applyAsDouble(0),
                v -> v - ratio * interfaceFlux.applyAsDouble(v))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "no finite flow has R = " + Numbers.brief(ratio) + "; lower it"));
    double pressure = interfacePressure(total);
    inflowCoefficient = interfaceFlux.applyAsDouble(total);
    leftProfile = left.at(pressure).profile(-total);
    rightProfile = right.at(pressure).profile(total);
  }

  /**
   * The capillary pressure at the interface for which the non-wetting flux out of one side equals
   * that into the other.
   */
  private double interfacePressure(double total) {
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
