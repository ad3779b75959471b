package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Slow;

/**
 * Random cases neither stall, leak nor leave a state of rest. {@code -Dtraceflow.random=400} runs
 * the first 400 seeds. A case that fails is left in its folder.
 */
@Slow
class RandomCasesTest {
  /** A run is stopped after this many steps, and then counts as stalled. */
  private static final int MOST_STEPS = 1000;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path folder;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("traceflow.random", 12));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aRandomCaseKeepsItsInvariants(long seed) throws IOException {
    RandomCase drawn = new RandomCase(seed);
    Path file = drawn.write(folder);
    assertThatCode(() -> check(drawn, file))
        .as("%s, in %s", drawn, file)
        .doesNotThrowAnyException();
  }

  static void check(RandomCase drawn, Path file) {
    Result result =
        StoppedRuns.finishWithin(file, file.resolveSibling("results"), drawn.ranks, MOST_STEPS);
    double[] start = result.field("saturation", 0);
    for (int k = 1, count = result.times().length; k < count; k++) {
      double[] saturation = result.field("saturation", k);
      assertThat(Arrays.stream(saturation).min().orElseThrow())
          .as("least saturation")
          .isGreaterThan(-1e-12);
      assertThat(Arrays.stream(saturation).max().orElseThrow())
          .as("greatest saturation")
          .isLessThan(1 + 1e-12);
      if (drawn.kind == RandomCase.Kind.WATER_TABLE || drawn.kind == RandomCase.Kind.POOL_AT_REST) {
        assertThat(
                IntStream.range(0, start.length)
                    .mapToDouble(cell -> Math.abs(saturation[cell] - start[cell]))
                    .max()
                    .orElseThrow())
            .as("change of saturation at rest")
            .isLessThan(drawn.isCompressible ? 1e-3 : 1e-8);
      }
      if (drawn.kind == RandomCase.Kind.POOL_AT_REST
          || drawn.kind == RandomCase.Kind.POOL_FORMING) {
        double pool = Cases.integral(result, cell -> 1 - start[cell]);
        double passed =
            Cases.integral(
                result, cell -> drawn.isInOrAboveSeal(cell) ? Math.abs(1 - saturation[cell]) : 0);
        assertThat(passed / pool).as("fraction of the pool in and above the seal").isLessThan(1e-9);
      }
    }
  }
}
