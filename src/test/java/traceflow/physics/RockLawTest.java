package traceflow.physics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RockLawTest {
  static Stream<RockLaw> laws() {
    return Stream.of(
        new BrooksCorey(4605.8, 2.857),
        new BrooksCorey(100, 0.6),
        new VanGenuchten(1e-3, 4),
        new VanGenuchten(2e-4, 1.6));
  }

  @Test
  void brooksCoreyMatchesValuesWorkedByHand() {
    RockLaw.Values values = new BrooksCorey(1000, 2).at(0.25);
    assertThat(values.capillaryPressure).isCloseTo(2000, withinPercentage(1e-11));
    assertThat(values.wettingPermeability).isCloseTo(1 / 256.0, withinPercentage(1e-11));
    assertThat(values.nonwettingPermeability)
        .isCloseTo(9 / 16.0 * 15 / 16, withinPercentage(1e-11));
  }

  @Test
  void vanGenuchtenMatchesValuesWorkedByHand() {
    RockLaw.Values values = new VanGenuchten(1e-3, 2).at(0.6);
    assertThat(values.capillaryPressure).isCloseTo(4000 / 3.0, withinPercentage(1e-11));
    assertThat(values.wettingPermeability)
        .isCloseTo(Math.sqrt(0.6) * 0.04, withinPercentage(1e-11));
    assertThat(values.nonwettingPermeability)
        .isCloseTo(Math.sqrt(0.4) * 0.64, withinPercentage(1e-11));
  }

  @ParameterizedTest
  @MethodSource("laws")
  void derivativesMatchDifferenceQuotients(RockLaw law) {
    for (double se : new double[] {5e-4, 0.01, 0.3, 0.8, 0.99, 0.9995}) {
      double h = 1e-4 * Math.min(se, 1 - se);
      RockLaw.Values above = law.at(se + h);
      RockLaw.Values below = law.at(se - h);
      assertThat(law.at(se).capillaryDerivative)
          .isCloseTo(
              (above.capillaryPressure - below.capillaryPressure) / (2 * h),
              withinPercentage(1e-3));
      assertThat(law.at(se).wettingDerivative)
          .isCloseTo(
              (above.wettingPermeability - below.wettingPermeability) / (2 * h),
              withinPercentage(0.1));
      assertThat(law.at(se).nonwettingDerivative)
          .isCloseTo(
              (above.nonwettingPermeability - below.nonwettingPermeability) / (2 * h),
              withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @MethodSource("laws")
  void theCapillaryPressureIsConstantOutsideTheMobileRange(RockLaw law) {
    assertThat(law.at(-0.3).capillaryPressure).isEqualTo(law.at(0).capillaryPressure);
    assertThat(law.at(1.3).capillaryPressure).isEqualTo(law.at(1).capillaryPressure);
    assertThat(law.at(1.3).capillaryDerivative).isZero();
    assertThat(law.at(1 + 1e-15).capillaryDerivative).isEqualTo(law.at(1).capillaryDerivative);
  }

  @ParameterizedTest
  @MethodSource("laws")
  void theEndValuesAreFiniteAndTheCurveIsContinuous(RockLaw law) {
    assertThat(law.at(-0.01).wettingPermeability).isZero();
    assertThat(law.at(0).nonwettingPermeability).isEqualTo(1);
    assertThat(law.at(1).wettingPermeability).isEqualTo(1);
    assertThat(law.at(1.01).nonwettingPermeability).isCloseTo(0, within(0.0));
    assertThat(law.at(0).capillaryPressure)
        .isFinite()
        .isGreaterThan(law.at(RockLaw.REGULARIZATION_WIDTH).capillaryPressure);
    for (double junction :
        new double[] {
          RockLaw.REGULARIZATION_WIDTH,
          Math.pow(RockLaw.MAX_PRESSURE_RATIO, -0.6),
          1 - RockLaw.REGULARIZATION_WIDTH
        }) {
      assertThat(law.at(junction - 1e-12).capillaryPressure)
          .isCloseTo(law.at(junction + 1e-12).capillaryPressure, withinPercentage(1e-5));
    }
  }
}
