package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.input.toml.CaseFile;
import traceflow.model.CoefficientModel;
import traceflow.output.folder.OutputLock;

class RestartTest {
  private static final String[] FIXED = {
    "time={end = 6000, step = 100}",
    "output.every=700",
    "solver.tolerance=1e-12",
    "checkpoint.every_steps=7"
  };

  @TempDir private Path parent;
  private Path folder;
  private final List<String> messages = new ArrayList<>();

  @BeforeEach
  void nameTheFolder() {
    folder = parent.resolve("out");
  }

  private static Case fixed(String... overrides) {
    return new CaseReference(Cases.MCWHORTER, List.of(FIXED)).with(List.of(overrides)).read();
  }

  private Result advance(Case definition, int ranks, long lastStep) {
    return StoppedRuns.resume(definition, folder, ranks, lastStep, messages::add);
  }

  private Result finish(Case definition, int ranks) {
    return advance(definition, ranks, -1);
  }

  private Result unbroken() {
    return Cases.run(Cases.mcWhorter(FIXED), parent);
  }

  private Path checkpoint(int step) {
    return folder.resolve("checkpoints/%09d.checkpoint".formatted(step));
  }

  @Test
  void aRunGoesOnWithAnyRanksAndPartition() {
    assertThat(advance(fixed(), 1, 1).summary())
        .containsEntry("status", "stopped")
        .containsEntry("reason", "the test");
    advance(fixed(), 5, 21);
    advance(fixed("parallel.partition=rectangles", "solver.method=gmres"), 12, 40);
    Result resumed = finish(fixed(), 2);
    assertThat(resumed.figure("first_step")).isEqualTo(40);
    Cases.assertSameRun(resumed, unbroken());
    assertThat(messages).isEmpty();
    assertThat(Cases.names(folder.resolve("checkpoints")))
        .containsExactly("000000056.checkpoint", "000000060.checkpoint");
  }

  static List<Case> adaptiveCases() {
    CoefficientModel burgers =
        new CoefficientModel() {
          @Override
          public List<String> unknowns() {
            return List.of("u");
          }

          @Override
          public void initial(double[] point, double[] z) {
            z[0] = 1 + Math.sin(6 * point[0] * point[1]);
          }

          @Override
          public void coefficients(double[] point, double time, double[] z, Coefficients c) {
            c.storage(0, 0, 1);
            c.mobility(0, Math.abs(z[0]));
            c.diffusion(0, 0, 0.05);
            c.drift(0, -0.2, 0.1, 0);
          }
        };
    String ilu = "solver.preconditioner='ilu0'";
    return List.of(
        new CaseReference(Cases.MCWHORTER, List.of(ilu)).read(),
        new CaseReference(Path.of("examples/barrier.toml"), List.of(ilu, "time.end=2000")).read(),
        new CaseReference(
                Path.of("examples/lens.toml"),
                List.of(ilu, "scheme.name=dg", "mesh.box.cells=[9, 6]", "time.end=100"))
            .read(),
        new CaseReference(
                Cases.MCWHORTER,
                List.of(
                    ilu,
                    "fluids.nonwetting.compressibility=ideal_gas",
                    "fluids.nonwetting.reference_pressure=1e5"))
            .read(),
        new CaseReference(
                Path.of("examples/five-spot.toml"), List.of(ilu, "mesh.box.cells=[5, 5, 3]"))
            .read(),
        new CaseReference(
                Path.of("examples/five-spot.toml"),
                List.of(ilu, "mesh.box.cells=[5, 5, 3]", "scheme.name=coupled"))
            .read(),
        new CaseReference(Cases.MCWHORTER, List.of(ilu, "scheme.name=sequential", "time.end=3000"))
            .read(),
        Case.of(
            CaseFile.parse(
                "mesh.box = {size = [1, 1, 1], cells = [3, 3, 2]}\ntime.end = 1\n" + ilu,
                "case",
                Path.of("")),
            burgers));
  }

  /**
   * ILU(0) keeps no state between solves, so the results must agree to the bit unless the
   * checkpoint lacks something.
   */
  @ParameterizedTest
  @MethodSource("adaptiveCases")
  @Slow
  void aCheckpointHoldsAllThatTheNextStepNeeds(Case definition) throws IOException {
    Path whole = finish(definition, 3).folder();
    folder = parent.resolve("in parts");
    for (int step : new int[] {1, 2, 9, 17}) {
      assertThat(advance(definition, 3, step).figure("steps")).isEqualTo(step);
    }
    finish(definition, 3);
    for (String name : List.of("history.csv", "results.xdmf", "snapshots/000010.h5")) {
      assertThat(folder.resolve(name)).hasBinaryContent(Files.readAllBytes(whole.resolve(name)));
    }
  }

  @Test
  void severalWritersShareOneFile() throws IOException {
    String[] large = {
      "mesh={box = {size = [1], cells = [140000]}}",
      "boundaries={}",
      "time={end = 2, step = 1}",
      "initial.saturation=0.2 + 0.3 * x",
      "materials.sand.permeability=1e-30",
      "output.every=2"
    };
    advance(fixed(large), 4, 1);
    Result result = finish(fixed(large), 2);
    assertThat(result.figure("first_step")).isEqualTo(1);
    double[] centers = result.cellCenters();
    for (int snapshot = 0; snapshot < 2; snapshot++) {
      double[] saturation = result.field("saturation", snapshot);
      assertThat(
              IntStream.range(0, 140_000)
                  .filter(
                      cell -> !(Math.abs(saturation[cell] - 0.2 - 0.3 * centers[3 * cell]) < 1e-9)))
          .isEmpty();
    }
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  @Test
  void aFinishedRunTakesALaterEndButNoEarlierOne() {
    Cases.mcWhorter(FIXED).set("time.end", 2800).run(folder);
    assertThatThrownBy(() -> Cases.mcWhorter(FIXED).set("time.end", 2000).resume(folder))
        .hasMessageContaining("t = 2800 s, which is past time.end");
    Cases.assertSameRun(Cases.mcWhorter(FIXED).ranks(2).resume(folder), unbroken());
    Map<String, Object> summary = Result.open(folder).summary();
    assertThat(Cases.mcWhorter(FIXED).resume(folder).summary()).isEqualTo(summary);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          materials.sand.porosity=0.3             | materials.sand.porosity was 0.343 and is now 0.3
          materials.sand.residual_nonwetting=0.1  | residual_nonwetting was at its default and is now 0.1
          gravity=[0, -9.81]                      | gravity was at its default
          boundaries.far.wetting_pressure=0       | boundaries was [inlet] and is now [inlet, far]
          mesh.refine=1                           | the mesh was 246 cells
          mesh.file=MOVED                         | and is now 246 cells with the fingerprint
          """)
  void aChangedMeshOrModelIsRefusedByName(String change, String message) throws IOException {
    Path moved = parent.resolve("moved.msh");
    Files.writeString(
        moved, Files.readString(Path.of("examples/strip.msh")).replace("0.25 ", "0.2501 "));
    advance(fixed(), 1, 10);
    String summary = Files.readString(folder.resolve("summary.json"));
    assertThatThrownBy(() -> finish(fixed(change.replace("MOVED", moved.toString())), 2))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
    assertThat(folder.resolve("summary.json")).hasContent(summary);
  }

  @Test
  void aMovedMeshAndARespelledNumberAreNoChange() throws IOException {
    advance(fixed(), 1, 10);
    Path copy = Files.copy(Path.of("examples/strip.msh"), parent.resolve("copy.msh"));
    Case same =
        fixed(
            "mesh.file=" + copy,
            "initial.nonwetting_pressure=1 bar",
            "materials.sand.residual_nonwetting=0.0");
    assertThat(finish(same, 1).figure("first_step")).isEqualTo(10);
  }

  @Test
  void aCutOrCorruptedCheckpointIsSkipped() throws IOException {
    Result reference = unbroken();
    advance(fixed(), 1, 58);
    byte[] whole = Files.readAllBytes(checkpoint(58));
    byte[] older = Files.readAllBytes(checkpoint(56));
    Random random = new Random(4);
    for (int trial = 0; trial < 12; trial++) {
      // Half of the corruptions are in the header.
      int at = trial < 2 ? 20 : random.nextInt(trial % 4 < 2 ? 1200 : whole.length);
      byte[] damaged = Arrays.copyOf(whole, trial % 2 == 0 ? at : whole.length);
      if (trial % 2 == 1) {
        damaged[at] ^= (byte) (1 << random.nextInt(8));
      }
      Files.deleteIfExists(checkpoint(60));
      Files.write(checkpoint(56), older);
      Files.write(checkpoint(58), damaged);
      messages.clear();
      Result resumed = finish(fixed(), 1 + trial % 3);
      assertThat(messages).singleElement().asString().startsWith("passing over " + checkpoint(58));
      assertThat(resumed.figure("first_step")).isEqualTo(56);
      assertThat(Path.of(checkpoint(58) + ".damaged")).hasBinaryContent(damaged);
      Cases.assertSameRun(resumed, reference);
    }
  }

  @Test
  void withoutACheckpointOnlyTheSameCaseStartsAnew() throws IOException {
    advance(fixed("checkpoint={keep = 1}"), 2, 30);
    Files.delete(checkpoint(30));
    assertThatThrownBy(() -> finish(fixed(), 2)).hasMessageContaining("its checkpoints are gone");
    Files.createFile(checkpoint(30));
    assertThatThrownBy(() -> finish(fixed("materials.sand.porosity=0.3"), 2))
        .hasMessageContaining("another mesh or model");
    Cases.assertSameRun(finish(fixed(), 2), unbroken());
  }

  @Test
  void deletedResultsAreReportedAndDoNotStopTheRun() throws IOException {
    advance(fixed(), 1, 30);
    Files.delete(folder.resolve("history.csv"));
    Files.delete(folder.resolve("snapshots/000002.h5"));
    assertThat(Cases.history(finish(fixed(), 1), "step")).hasSize(30).startsWith(31);
    assertThat(String.join("", messages)).contains("has lost rows", "1 earlier snapshots are gone");
    assertThat(folder.resolve("results.xdmf"))
        .content()
        .contains("000003.h5")
        .doesNotContain("000002.h5");
  }

  @Test
  void checkpointsFollowTheWallClockToo() {
    finish(fixed("checkpoint={every_wall_time = 1e-9, keep = 3}"), 2);
    assertThat(Cases.names(folder.resolve("checkpoints")))
        .hasSize(3)
        .startsWith("000000058.checkpoint");
  }

  @Test
  void aFolderHasOneWriterAtATime() {
    try (OutputLock first =
        OutputLock.of(ThreadRanks.alone(), folder, OutputLock.IfTaken.REFUSE, messages::add)) {
      assertThatThrownBy(() -> Cases.mcWhorter(FIXED).resume(first.folder().path()))
          .hasMessageContaining("another job is writing");
    }
    assertThat(finish(fixed(), 1).figure("steps")).isEqualTo(60);
  }

  /** The folder was written by the first release, and must never be regenerated. */
  @Test
  void aRunStoredInFormatOneStillResumes() throws IOException {
    Path stored = Path.of("src/test/resources/traceflow/simulation/format-1");
    try (Stream<Path> files = Files.walk(stored)) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(stored.relativize(file).toString()));
      }
    }
    Simulation longer = Simulation.load(stored.resolve("case.toml")).set("time.end", 2000);
    Result resumed = longer.ranks(2).resume(folder);
    assertThat(resumed.figure("first_step")).isEqualTo(10);
    Result whole = Cases.run(longer, parent);
    assertThat(resumed.times()).containsExactly(whole.times());
    assertThat(resumed.field("saturation"))
        .containsExactly(whole.field("saturation"), within(1e-8));
  }
}
