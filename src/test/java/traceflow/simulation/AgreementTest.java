package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.partition.Metis;

/**
 * With a fixed step and a tight tolerance, nothing about the parallel set-up changes the result.
 */
public class AgreementTest {
  public static final List<String> SETTINGS =
      List.of("time.end=6000", "time.step=300", "output.every=6000", "solver.tolerance=1e-12");

  @TempDir private static Path folder;
  private static double[] reference;

  private static Result run(int ranks, String... overrides) {
    return Cases.run(
        Cases.with(Cases.mcWhorter(SETTINGS.toArray(String[]::new)), overrides).ranks(ranks),
        folder);
  }

  /** Every partition, exchange and solver. */
  static List<String> choices() {
    return List.of(
        "parallel.partition=bisection",
        "parallel.partition=rectangles",
        "parallel.partition=metis",
        "parallel.exchange=all",
        "solver.preconditioner=ilu0",
        "solver.preconditioner=multigrid",
        "solver.method=gmres",
        "solver.method=direct");
  }

  @BeforeAll
  static void runOnOneRank() {
    reference = run(1).field("saturation");
    assertThat(Arrays.stream(reference).max().orElseThrow()).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @MethodSource("choices")
  @Slow
  void everyChoiceAgreesOnEveryRankCount(String choice) {
    Optionals.require(!choice.endsWith("metis") || Metis.isInstalled(), "libmetis5");
    for (int ranks : new int[] {1, 2, 3, 6, 12}) {
      assertThat(run(ranks, choice).field("saturation"))
          .as("%d ranks", ranks)
          .containsExactly(reference, within(1e-8));
    }
  }

  @Test
  void upwindingOnARefinedMeshAgreesToo() {
    String[] overrides = {"scheme.mobility=upwind", "mesh.refine=1"};
    assertThat(run(3, overrides).field("saturation"))
        .containsExactly(run(1, overrides).field("saturation"), within(1e-8));
  }

  @Test
  void aRerunIsIdenticalToTheBit() throws IOException {
    String[] adaptive = {"time.step=", "solver.tolerance="};
    Path first = run(3, adaptive).folder();
    Path second = run(3, adaptive).folder();
    for (String name : List.of("mesh.h5", "snapshots/000001.h5", "history.csv")) {
      assertThat(first.resolve(name)).hasBinaryContent(Files.readAllBytes(second.resolve(name)));
    }
  }

  @ParameterizedTest
  @MethodSource("choices")
  void ranksWithoutFacesAreHarmless(String choice) {
    Optionals.require(!choice.endsWith("metis") || Metis.isInstalled(), "libmetis5");
    String[] overrides = {
      "mesh={box = {size = [1, 1], cells = [1, 1]}}",
      "boundaries={ymin = {saturation = 0.6, nonwetting_pressure = 1e5}}",
      choice
    };
    Result crowded = run(7, overrides);
    assertThat(((Map<?, ?>) crowded.summary().get("faces_per_rank")).get("min")).isEqualTo(0.0);
    assertThat(crowded.field("saturation"))
        .containsExactly(run(1, overrides).field("saturation"), within(1e-8));
  }

  @Test
  void skippingZeroBlocksSendsFarLess() {
    Result all = run(8, "parallel.exchange=all");
    Result nonzero = run(8);
    assertThat(all.field("saturation")).isEqualTo(nonzero.field("saturation"));
    assertThat(nonzero.figure("messages_sent"))
        .isPositive()
        .isLessThan(all.figure("messages_sent") / 2);
    assertThat(nonzero.figure("bytes_sent")).isPositive().isLessThan(all.figure("bytes_sent") / 10);
  }
}
