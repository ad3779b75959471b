package traceflow.fluid.solubility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import traceflow.fluid.Flash;

/** What the tests of this package share. */
final class Fluids {
  private Fluids() {}

  /** The names are separated by spaces. */
  static SolubilityFluid of(String names, double celsius, double salinity) {
    return new SolubilityFluid(
        List.of(names.split(" ")), celsius + 273.15, salinity, OptionalDouble.empty());
  }

  static Flash atBar(SolubilityFluid fluid, double bar, double... moles) {
    Flash flash = fluid.newFlash();
    assertThat(flash.atPressure(bar * 1e5, moles, new double[2], 0)).isTrue();
    return flash;
  }

  static double fraction(Flash flash, int phase, int component) {
    return flash.concentrations(phase)[component]
        / Arrays.stream(flash.concentrations(phase)).sum();
  }
}
