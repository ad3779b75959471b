package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;

/** A light fluid under a sealing and a leaking caprock, against OPM Flow's stored results. */
@Slow
class CaprockTest {
  private static final Path CASES = Path.of("benchmarks/caprock");

  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"seal", "leak"})
  void theImplicitSchemeIsWithinOnePercentOfOpmFlow(String name) throws IOException {
    Result result =
        Cases.checked(
            Simulation.load(CASES.resolve(name + ".toml")).set("scheme.name", "implicit"), folder);
    DoubleUnaryOperator injected = Cases.curve(result, "nonwetting_injected:INJ");
    DoubleUnaryOperator returned = Cases.curve(result, "nonwetting_produced:PROD");
    DoubleUnaryOperator water = Cases.curve(result, "wetting_produced:PROD");
    DoubleUnaryOperator pressure = Cases.curve(result, "well_pressure:INJ");
    List<String> lines = Files.readAllLines(CASES.resolve(name.toUpperCase(Locale.ROOT) + ".csv"));
    assertThat(lines).hasSize(21).startsWith("TIME,FOIT,FOPT,FWPT,WBHP:INJ,WBHP:PROD");
    for (String line : lines.subList(1, lines.size())) {
      double[] flow = Stream.of(line.split(",")).mapToDouble(Double::parseDouble).toArray();
      double time = 86_400 * flow[0];
      assertThat(injected.applyAsDouble(time)).isCloseTo(flow[1], withinPercentage(1));
      // Under 3% of the light fluid comes back, so the comparison is of what stays in the rock.
      assertThat(injected.applyAsDouble(time) - returned.applyAsDouble(time))
          .isCloseTo(flow[1] - flow[2], withinPercentage(1));
      assertThat(water.applyAsDouble(time)).isCloseTo(flow[3], withinPercentage(1));
      // OPM Flow reports 0 for a well that is shut.
      if (flow[4] > 0) {
        assertThat(pressure.applyAsDouble(time) / 1e5).isCloseTo(flow[4], withinPercentage(1));
      }
    }
  }
}
