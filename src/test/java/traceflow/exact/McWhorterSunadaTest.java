package traceflow.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;

/** The reference profile comes from another program, on 400,000 intervals. */
class McWhorterSunadaTest {
  private static final double TIME = 60_000;
  private static final McWhorterSunada SOLUTION =
      new McWhorterSunada(
          new Column(
              0.343,
              5.168e-12,
              new Retention(new BrooksCorey(4605.8, 2.857), 0.04, 0),
              new Fluid(997.78, 9.77e-4),
              new Fluid(1.2047, 1.8205e-5)),
          0.1,
          0.6,
          0);

  @Test
  void theInflowCoefficientMatchesTheReference() {
    assertThat(SOLUTION.inflowCoefficient()).isCloseTo(1.735113e-4, withinPercentage(1e-3));
  }

  @Test
  void theProfileMatchesTheReference() throws IOException {
    List<String> lines =
        Files.readAllLines(Path.of("src/test/resources/traceflow/exact/mcwhorter.csv"));
    assertThat(lines).hasSize(42);
    for (String line : lines.subList(1, lines.size())) {
      double[] row = Stream.of(line.split(",")).mapToDouble(Double::parseDouble).toArray();
      assertThat(SOLUTION.saturation(row[0], TIME)).as(line).isCloseTo(row[1], within(1e-4));
      assertThat(SOLUTION.capillaryPressure(row[0], TIME))
          .as(line)
          .isCloseTo(row[2], withinPercentage(0.01));
    }
  }

  @Test
  void theStoredWaterEqualsTheInflow() {
    int n = 10_000;
    double stored =
        IntStream.range(0, n)
            .mapToDouble(k -> SOLUTION.saturation((k + 0.5) / n, TIME) - 0.1)
            .sum();
    assertThat(0.343 * stored / n).isCloseTo(SOLUTION.inflow(TIME), withinPercentage(1e-4));
  }
}
