package traceflow.scheme.compositional;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.stream.IntStream;
import traceflow.fluid.Flash;

/**
 * The exact solution for a pure gas that displaces a pure liquid at a uniform pressure, with linear
 * relative permeabilities. Between two shocks lies a rarefaction with the phases of the one tie
 * line. There the total velocity is constant, and the gas's saturation S moves at df/dS times it:
 *
 * <pre>
 * C_i = x_i + S (y_i - x_i)      F_i = x_i + f (y_i - x_i)      f = M S / (1 + (M - 1) S)
 * </pre>
 *
 * x and y are the concentrations in the liquid and the gas, and M is their viscosities' ratio.
 */
final class BinaryDisplacement {
  private final double[] liquid;
  private final double[] gas;
  private final double ratio;

  /** The concentration of the pure liquid, which is component 1. */
  private final double initial;

  /** The saturations at the two shocks. */
  private final double leading;

  private final double trailing;

  /** The total velocity between the shocks, for a unit molar flux at the inlet. */
  private final double velocity;

  BinaryDisplacement(Flash flash, double pressure) {
    double injected = overall(flash, pressure, 1, 0)[0];
    initial = overall(flash, pressure, 0, 1)[1];
    overall(flash, pressure, 1, 1);
    liquid = flash.concentrations(0).clone();
    gas = flash.concentrations(1).clone();
    ratio = flash.viscosity(0) / flash.viscosity(1);
    leading = tangent(0);
    trailing = tangent(1);
    // This is the gas's jump condition at the trailing shock.
    velocity = 1 / (mix(0, flow(trailing)) - speed(1, trailing) * (mix(0, trailing) - injected));
  }

  private static double[] overall(Flash flash, double pressure, double... moles) {
    assertThat(flash.atPressure(pressure, moles, new double[flash.warmStartLength()], 0)).isTrue();
    return flash.overall();
  }

  private double flow(double saturation) {
    return ratio * saturation / (1 + (ratio - 1) * saturation);
  }

  private double mix(int i, double shareOfGas) {
    return liquid[i] + shareOfGas * (gas[i] - liquid[i]);
  }

  /**
   * The speed of a shock beyond which component i is absent, relative to the total velocity: F_i /
   * C_i.
   */
  private double speed(int i, double saturation) {
    return mix(i, flow(saturation)) / mix(i, saturation);
  }

  /** The saturation at which such a shock is as fast as the rarefaction beside it. */
  private double tangent(int i) {
    return IntStream.rangeClosed(0, 10_000)
        .mapToObj(k -> k / 1e4)
        .max(Comparator.comparingDouble(s -> (gas[i] - liquid[i]) * speed(i, s)))
        .orElseThrow();
  }

  /**
   * The concentration of the liquid's component, at a distance from the inlet given as pore volume
   * per mole injected.
   */
  double concentration(double volume) {
    double speed = volume / velocity;
    if (speed < speed(1, trailing)) {
      return 0;
    }
    return speed > speed(0, leading)
        ? initial
        : mix(1, (Math.sqrt(ratio / speed) - 1) / (ratio - 1));
  }
}
