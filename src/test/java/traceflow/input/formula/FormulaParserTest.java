package traceflow.input.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.model.Formula;

class FormulaParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          -2^2; -4
          2^3^2; 512
          2**-1; 0.5
          1e-12 * 2E+3; 2e-9
          8 / 4 / 2 - 1 - 1; -1
          x + 10 * y + 100 * z + 1000 * t; 4321
          1 < y < 3; 1
          3 > 2 > 1.5; 1
          0 < z < 2; 0
          x == 1 and not y >= 3 or 0; 1
          x != 1 || (y <= 2 && !0); 1
          if(z > 2, .5, 1 / 0); 0.5
          min(x, y) + max(x, y) + abs(-z) + floor(2.7); 8
          sqrt(t) * exp(log(3)) + log10(100); 8
          sin(pi / 2) + cos(0) + tan(atan(2)) + tanh(0); 4
          """)
  void formulasHaveTheirUsualMeaning(String text, double expected) {
    assertThat(FormulaParser.parse(text, "here", List.of()).at(new double[] {1, 2, 3}, 4))
        .isCloseTo(expected, withinPercentage(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          1 +; needs a number, a name or '(' where it ends
          (x + 1; needs ')' where it ends
          x y; it has 'y', at character 3
          sqr(x); did you mean 'sqrt'?
          min(x); needs ','
          x = 1; it has '='
          """)
  void errorsSayWhereAndWhy(String text, String expected) {
    assertThatThrownBy(() -> FormulaParser.parse(text, "here", List.of()))
        .hasMessageStartingWith("here")
        .hasMessageContaining(expected);
  }

  @Test
  void sizeAndDepthAreLimited() {
    assertThatThrownBy(() -> FormulaParser.parse("(".repeat(1000), "here", List.of()))
        .hasMessageContaining("nests");
    assertThatThrownBy(() -> FormulaParser.parse("x+".repeat(100_000), "here", List.of()))
        .hasMessageContaining("longer");
  }

  @Test
  void noiseIsStandardNormalAndIndependentOnWholePoints() {
    Formula noise = FormulaParser.parse("noise(x, y, z, t)", "here", List.of());
    for (double shift : new double[] {0, 0.3}) {
      double[] values =
          IntStream.range(0, 40_000)
              .mapToDouble(
                  k -> noise.at(new double[] {2 * (k % 200) + shift, 2 * (k / 200) - shift, 0}, 7))
              .toArray();
      assertThat(Arrays.stream(values).sum() / values.length).isCloseTo(0, within(0.02));
      assertThat(Arrays.stream(values).map(v -> v * v).sum() / values.length)
          .isCloseTo(1, within(0.03));
      assertThat(Arrays.stream(values).filter(v -> v > 1).count() / 4e4)
          .isCloseTo(0.1587, within(0.007));
      assertThat(
              IntStream.range(1, values.length).mapToDouble(k -> values[k] * values[k - 1]).sum()
                  / 4e4)
          .isCloseTo(0, within(0.02));
    }
    assertThat(noise.at(new double[3], 1)).isNotEqualTo(noise.at(new double[3], 2));
  }
}
