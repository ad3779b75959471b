package traceflow.output.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Simulation;
import traceflow.well.WellCells;

/**
 * Compares a migrated checkpoint of format 1 with the one that the same case writes now. This also
 * covers values that affect a resumed run too little to be seen in its results.
 */
class CheckpointMigrationTest {
  private static final Path RELEASED = Path.of("src/test/resources/released");
  private static final String CHECKPOINT = "checkpoints/000000040.checkpoint";

  @TempDir private Path folder;

  private static int version(Path checkpoint) throws IOException {
    return ByteBuffer.wrap(Files.readAllBytes(checkpoint)).getInt("TRACEFLOW-STATE\n".length());
  }

  /**
   * Leaves out how an injector's flow is split between the phases. Format 1 stored the cell's
   * fractional flow there, and counted an injected mixture as phase 0 even if it was a gas.
   */
  private static Map<String, double[]> comparableLists(Path checkpoint) throws IOException {
    Map<String, double[]> lists = CheckpointHeader.read(checkpoint).lists();
    double[] rates = Objects.requireNonNull(lists.get("wells.rates"));
    double[] cells = Objects.requireNonNull(lists.get("wells.cells"));
    int width = WellCells.CAPILLARY_PRESSURE + 2 * WellCells.PER_PHASE;
    for (int k = 0; k < rates.length / 2; k++) {
      if (rates[2 * k] + rates[2 * k + 1] < 0) {
        rates[2 * k] += rates[2 * k + 1];
        rates[2 * k + 1] = 0;
        cells[width * k + WellCells.FRACTIONAL_FLOW] = 0;
        cells[width * k + WellCells.FRACTIONAL_FLOW + WellCells.PER_PHASE] = 0;
      }
    }
    return lists;
  }

  @ParameterizedTest
  @ValueSource(strings = {"coupled", "dg", "sequential", "impec", "implicit"})
  void theWellsAndTheMaterialBalanceAreThoseOfANewRun(String name) throws IOException {
    Path old = RELEASED.resolve(name).resolve(CHECKPOINT);
    Simulation released = Simulation.load(RELEASED.resolve(name + ".toml"));
    Simulation simulation =
        name.equals("implicit") ? released.set("scheme.upwinding", "label_free") : released;
    Path fresh = Cases.run(simulation, folder).folder().resolve(CHECKPOINT);
    assertThat(version(old)).isEqualTo(1);
    assertThat(version(fresh)).isEqualTo(4);

    Map<String, double[]> migrated = comparableLists(old);
    Map<String, double[]> expected = comparableLists(fresh);
    List<String> names =
        expected.keySet().stream().filter(key -> key.matches("(wells|inflows|amounts).*")).toList();
    assertThat(names).contains("amounts.initial", "inflows", "inflows.change", "wells.cells");
    for (String key : names) {
      double[] values = Objects.requireNonNull(expected.get(key));
      double[] actual = Objects.requireNonNull(migrated.get(key), key);
      assertThat(actual).as(key).hasSameSizeAs(values);
      // A total may be zero but for rounding. A perforation's values differ widely in size.
      double noise =
          key.startsWith("inflows")
              ? 1e-12 * Arrays.stream(Objects.requireNonNull(expected.get("amounts.initial"))).sum()
              : 0;
      for (int k = 0; k < values.length; k++) {
        assertThat(actual[k])
            .as("%s[%d]", key, k)
            .isCloseTo(values[k], within(1e-6 * Math.abs(values[k]) + noise));
      }
    }
  }
}
