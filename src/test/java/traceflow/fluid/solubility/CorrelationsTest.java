package traceflow.fluid.solubility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static traceflow.fluid.solubility.Fluids.atBar;
import static traceflow.fluid.solubility.Fluids.fraction;

import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.fluid.Flash;

class CorrelationsTest {
  /** The values are from a separate calculation by the same correlations, without tables. */
  @ParameterizedTest
  @CsvSource({
    "20, 1.1, 7.1967e-4, 0.021406",
    "40, 100, 0.021924, 0.0042276",
    "50, 100, 0.020063, 0.0042433",
    "124, 320, 0.026306, 0.033546"
  })
  void co2AndWaterFollowSpycher(double celsius, double bar, double x, double y) {
    Flash flash = atBar(Fluids.of("CO2 H2O", celsius, 0), bar, 1, 1);
    assertThat(fraction(flash, 0, 0)).isCloseTo(x, withinPercentage(0.01));
    assertThat(fraction(flash, 1, 1)).isCloseTo(y, withinPercentage(0.01));
  }

  /** So are these, which have three digits. */
  @ParameterizedTest
  @CsvSource({
    "CO2, 50, 100, 1, 0.0164",
    "CO2, 50, 100, 5, 0.0084",
    "CH4, 40, 100, 0, 0.001562",
    "C1, 124, 320, 0, 0.00334"
  })
  void saltAndMethaneFollowDuan(String gas, double celsius, double bar, double salinity, double x) {
    assertThat(fraction(atBar(Fluids.of("H2O " + gas, celsius, salinity), bar, 1, 1), 0, 1))
        .isCloseTo(x, withinPercentage(1));
  }

  /** CoolProp's values. */
  @ParameterizedTest
  @CsvSource({
    "0, 20, 1.1, 998.21, 0.001002",
    "0, 124, 320, 955.2, 0.0002322",
    "1, 20, 1.1, 1.9977, 1.468e-05",
    "1, 20, 50, 140.65, 1.648e-05",
    "1, 20, 60, 782.65, 6.834e-05",
    "1, 40, 100, 628.61, 4.765e-05",
    "1, 124, 320, 597.57, 4.813e-05",
    "1, 150, 1, 1.2527, 2.066e-05",
    "2, 40, 100, 69.974, 1.401e-05",
    "2, 124, 600, 227.53, 3.036e-05"
  })
  void pureSubstancesHaveTheirDensityAndViscosity(
      int component, double celsius, double bar, double density, double viscosity) {
    double[] moles = new double[3];
    moles[component] = 1;
    Flash flash = atBar(Fluids.of("H2O CO2 CH4", celsius, 0), bar, moles);
    assertThat(flash.phaseCount()).isEqualTo(1);
    assertThat(flash.isLiquid()).isEqualTo(component == 0);
    assertThat(flash.density(0)).isCloseTo(density, withinPercentage(0.1));
    assertThat(flash.viscosity(0)).isCloseTo(viscosity, withinPercentage(3));
  }

  @Test
  void undersaturatedWaterHasGarciasDensity() {
    SolubilityFluid fluid = Fluids.of("H2O CO2", 20, 0);
    double massFraction = 0.001;
    double fresh = atBar(fluid, 1.1, 1, 0).density(0);
    Flash flash = atBar(fluid, 1.1, (1 - massFraction) / 18.01528, massFraction / 44.0098);
    assertThat(flash.phaseCount()).isEqualTo(1);
    assertThat(flash.density(0))
        .isCloseTo(
            1 / ((1 - massFraction) / fresh + massFraction * 35.9386e-6 / 0.04401), within(1e-4));
  }

  /** Recalled handbook values for 20% of NaCl at 20 C, and the humidity over saturated brine. */
  @Test
  void saltMakesWaterDenserThickerAndLessVolatile() {
    Flash brine = atBar(Fluids.of("H2O CO2", 20, 4.278), 1, 1, 0);
    assertThat(brine.density(0)).isCloseTo(1147.8, withinPercentage(0.2));
    assertThat(brine.viscosity(0)).isCloseTo(1.557e-3, withinPercentage(2));
    assertThat(
            fraction(atBar(Fluids.of("H2O CH4", 25, 6.14), 1, 1, 1), 1, 0)
                / fraction(atBar(Fluids.of("H2O CH4", 25, 0), 1, 1, 1), 1, 0))
        .isCloseTo(0.753, within(0.002));
  }

  @Test
  void constantPropertiesKeepOnlyASmallCompressibility() {
    SolubilityFluid fluid = Fluids.of("H2O CO2 CH4", 40, 0);
    Flash reference = atBar(fluid, 100, 8, 1, 1);
    SolubilityFluid held = new SolubilityFluid(fluid.names(), 313.15, 0, OptionalDouble.of(1e7));
    for (double bar : new double[] {1, 100, 900}) {
      Flash flash = atBar(held, bar, 8, 1, 1);
      assertThat(flash.pressureDerivatives(new double[3])).isCloseTo(1e10, withinPercentage(1e-3));
      for (int phase = 0; phase < 2; phase++) {
        assertThat(flash.saturation(phase)).isCloseTo(reference.saturation(phase), within(1e-13));
        assertThat(flash.viscosity(phase) / reference.viscosity(phase)).isCloseTo(1, within(1e-13));
        assertThat(flash.density(phase) / reference.density(phase))
            .isCloseTo(Math.exp(1e-5 * (bar - 100)), within(1e-9));
      }
    }
    assertThat(held.rangeWarning(1, 1e9)).isEmpty();
    assertThat(held.newFlash().atVolume(new double[] {1000, 10, 10}, new double[2], 0)).isFalse();
  }

  @Test
  void gasDensityIsThePureGass() {
    SolubilityFluid fluid = Fluids.of("CO2 H2O", 40, 0);
    assertThat(fluid.gasDensity(0, 1e7)).isCloseTo(628.61 / 0.0440098, withinPercentage(0.1));
    assertThat(fluid.gasDensity(1, 1e7)).isInfinite();
  }

  @Test
  void statesOutsideARangeAreNamed() {
    SolubilityFluid cool = Fluids.of("H2O CO2", 20, 0);
    assertThat(cool.warnings()).isEmpty();
    assertThat(List.of(cool.rangeWarning(1e5, 57e5), cool.rangeWarning(58e5, 600e5)))
        .containsOnly("");
    assertThat(cool.rangeWarning(50e5, 60e5)).startsWith("CO2 condenses at 57.29 bar");
    assertThat(cool.rangeWarning(1e3, 1e5)).startsWith("water boils at 0.023");
    assertThat(cool.rangeWarning(1e7, 7e7))
        .startsWith(
            "Spycher's solubility of CO2 holds for up to 600 bar, and is extrapolated to 700 bar");
    assertThat(Fluids.of("H2O CO2", 124, 5).warnings())
        .containsExactly(
            "Spycher's solubility of CO2 holds for 12 to 100 C, and is extrapolated to 124 C",
            "Duan and Sun's effect of salinity on CO2 holds for up to 4.3 mol/kg, and is extrapolated to 5 mol/kg");
    assertThat(Fluids.of("H2O CH4", 124, 5).warnings()).isEmpty();
  }
}
