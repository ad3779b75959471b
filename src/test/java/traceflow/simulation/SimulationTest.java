package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import traceflow.Cases;
import traceflow.failure.RunFailedException;

class SimulationTest {
  @TempDir private Path folder;

  @Test
  void aCallerFindsTheWarningsAboutItsInputInTheSummary() {
    Result result = Cases.run(Cases.mcWhorter("time.end=1", "scheme.transport=dg"), folder);
    assertThat(result.summary().get("input_notes")).asString().contains("scheme.transport");
  }

  @Test
  void snapshotsLandOnTheirTimesAndTheHistoryHasEveryStep() {
    Result result = Cases.mcWhorter("time.end=1000", "output.every=300").run(folder);
    assertThat(result.times()).containsExactly(0, 300, 600, 900, 1000);
    assertThat(result.field("saturation", 0)).containsOnly(new double[] {0.1}, within(1e-15));
    assertThat(Cases.history(result, "time"))
        .hasSize((int) result.figure("steps") + 1)
        .isSorted()
        .contains(300, 1000);
    assertThat(Arrays.stream(Cases.history(result, "iterations")).sum())
        .isEqualTo(result.figure("linear_iterations"));
    assertThat(result.summary())
        .containsEntry("status", "finished")
        .containsEntry("cells", 246.0)
        .containsEntry("faces", 394.0)
        .containsEntry("transport", "threads")
        .containsKeys(
            "format_version", "ranks", "wall_seconds", "timers", "messages_sent", "bytes_sent");
  }

  @Test
  void aFixedStepIsKeptUpToTheLast() {
    double[] steps =
        Cases.history(Cases.mcWhorter("time.end=1000", "time.step=70").run(folder), "step_size");
    assertThat(steps).hasSize(16).startsWith(0).endsWith(20);
    assertThat(Arrays.copyOfRange(steps, 1, 15)).containsOnly(70);
  }

  @Test
  void theStoredCaseRunsTheSameWay() {
    Result first =
        Cases.run(Cases.mcWhorter("time.end=5 min", "mesh.refine=1", "output.every=1 h"), folder);
    Path stored = first.folder().resolve("case.toml");
    assertThat(stored)
        .content()
        .contains("refine = 1", "mobility = \"blended\"", "format_version = 1");
    assertThat(Cases.run(Simulation.load(stored), folder).field("saturation"))
        .isEqualTo(first.field("saturation"));
  }

  @Test
  void largeMeshesAreWrittenInPiecesInTheSameOrderOnAnyRanks() throws IOException {
    Simulation large =
        Cases.mcWhorter(
                "mesh={box = {size = [1], cells = [35000]}, refine = 1}",
                "boundaries=",
                "time={end = 1, step = 1}")
            .set("initial.saturation", "0.2 + x / 2")
            .set("materials.sand.permeability", 1e-30);
    Result one = Cases.run(large, folder);
    Result three = Cases.run(large.ranks(3), folder);
    double[] expected =
        IntStream.range(0, 70_000).mapToDouble(cell -> 0.2 + (cell + 0.5) / 140_000).toArray();
    assertThat(three.field("saturation", 0)).containsExactly(expected, within(1e-14));
    assertThat(three.folder().resolve("mesh.h5"))
        .hasBinaryContent(Files.readAllBytes(one.folder().resolve("mesh.h5")));
  }

  @Test
  void aCollapsedStepNamesItsCauseAndKeepsTheResults() {
    Simulation drained =
        Cases.mcWhorter("sources.pump={where = 'y > 0.9', wetting = -1e-5}", "output.every=1000");
    assertThatThrownBy(() -> drained.ranks(3).run(folder))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContainingAll(
            "the step collapsed", "more of the wetting phase leaves the cell at");
    Result kept = Result.open(folder);
    // The pump empties its cells' mobile water, 0.343 * 0.06 of their volume, in 2058 s.
    assertThat(kept.times()).hasSize(4).startsWith(0, 1000, 2000);
    assertThat(kept.figure("time"))
        .isCloseTo(2058, within(30.0))
        .isEqualTo(Cases.last(kept.times()));
    assertThat(Cases.last(Cases.history(kept, "time"))).isEqualTo(kept.figure("time"));
    assertThat(kept.summary()).containsEntry("status", "failed").containsKey("error");
  }
}
