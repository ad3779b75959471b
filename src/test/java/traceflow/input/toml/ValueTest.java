package traceflow.input.toml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.input.text.Quantity;
import traceflow.model.Range;

class ValueTest {
  @ParameterizedTest
  @CsvSource({
    "10 mD, PERMEABILITY, 9.869233e-15",
    "1e-12 m², PERMEABILITY, 1e-12",
    "275.8 bar, PRESSURE, 2.758e7",
    "14.5psi, PRESSURE, 99973.98075",
    "2000 day, TIME, 1.728e8",
    "1 year, TIME, 31557600",
    "0.3 cP, VISCOSITY, 3e-4",
    "2 mPa s, VISCOSITY, 2e-3",
    "2 Pa*s, VISCOSITY, 2",
    "1.025 g/cm3, DENSITY, 1025",
    "8.64 m3/m^2/day, VELOCITY, 1e-4",
    "3 m s-1, VELOCITY, 3",
    "4 1/kPa, PER_PRESSURE, 4e-3",
    "4 /bar, PER_PRESSURE, 4e-5",
    "-9.81 m/s2, ACCELERATION, -9.81",
    "35 %, NUMBER, 0.35",
    "1/4, NUMBER, 0.25",
    "1e-3, NUMBER, 1e-3",
    "11/2, NUMBER, 5.5",
    "2 * 3600, TIME, 7200"
  })
  void unitsConvertToSi(String text, Quantity quantity, double expected) {
    assertThat(new Value(text, "here").number(quantity, Range.ANY))
        .isCloseTo(expected, withinPercentage(1e-8));
  }

  @Test
  void aDivisionByTimeIsAFormula() {
    assertThat(new Value("1 / t", "here").field(Quantity.RATE, Range.ANY).at(new double[3], 4))
        .isEqualTo(0.25);
  }
}
