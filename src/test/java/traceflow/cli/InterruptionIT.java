package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.comm.Communicator;
import traceflow.comm.Machine;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.CaseReference;
import traceflow.launch.Launch;
import traceflow.launch.Launcher;
import traceflow.launch.Launchers;
import traceflow.output.folder.OutputLock;
import traceflow.simulation.MemoryEstimate;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.simulation.Stop;
import traceflow.simulation.StoredRun;
import traceflow.simulation.TimeStepController;

/** The packaged program, when signals, crashes and a lack of resources cut it short. */
@Slow
class InterruptionIT {
  private static final List<String> SETTINGS =
      List.of(
          "time={end = 30000, step = 50}",
          "output.every=500",
          "solver.tolerance=1e-12",
          "checkpoint.every_steps=1");

  /** How soon a job must end after it has failed. */
  private static final int PROMPTLY = 10;

  @TempDir private static Path shared;
  private static Result unbroken;

  @TempDir private Path folder;

  @BeforeAll
  static void runUnbroken() {
    unbroken = Cases.run(uninterrupted(), shared);
  }

  private ProcessBuilder job(Map<String, String> environment, String... more) {
    ProcessBuilder builder = new ProcessBuilder(Cases.commandLine("run", SETTINGS, more));
    builder.command().add("--out=" + folder);
    builder.environment().putAll(environment);
    return builder;
  }

  private ProcessBuilder job(Launchers launcher) {
    return job(launcher.onLoopback(), "--ranks=2", "--transport=" + launcher.transport);
  }

  private int lastSavedStep() {
    return Cases.names(folder.resolve("checkpoints")).stream()
        .filter(name -> name.endsWith(".checkpoint"))
        .mapToInt(name -> Integer.parseInt(name.substring(0, 9)))
        .max()
        .orElse(-1);
  }

  private void waitForStep(int step) {
    Command.waitUntil("step " + step + " is saved", () -> lastSavedStep() >= step);
  }

  private boolean isWriting(String inner) {
    return Cases.names(folder.resolve(inner)).stream().anyMatch(name -> name.endsWith(".part"));
  }

  private static Simulation uninterrupted() {
    return Cases.mcWhorter(SETTINGS.toArray(String[]::new)).set("checkpoint.every_steps", "");
  }

  private void assertResumes() {
    assertResumes(uninterrupted(), unbroken);
  }

  private void assertResumes(Simulation rest, Result expected) {
    Result resumed = rest.resume(folder);
    assertThat(resumed.figure("first_step")).isPositive();
    Cases.assertSameRun(resumed, expected);
  }

  /** The job's end time is far away, so that a fast machine cannot finish before the kill. */
  private void killOnce(int kill, Random random) {
    int saved = lastSavedStep();
    String ranks = "--ranks=" + (1 + random.nextInt(3));
    try (Command.Running run =
        Command.start(job(Map.of(), "--resume", ranks, "--set=time.end=1e7"))) {
      if (kill % 4 == 0) {
        // This kill arrives while the job starts or restores its checkpoint.
        LockSupport.parkNanos(random.nextLong(1_500_000_000));
      } else {
        waitForStep(saved + 2 + random.nextInt(10));
        String inner = kill % 4 == 1 ? "snapshots" : "checkpoints";
        Command.waitUntil("it writes", () -> isWriting(inner));
        LockSupport.parkNanos(random.nextLong(kill % 4 == 3 ? 20_000_000 : 500_000));
      }
      run.process().destroyForcibly();
      Command killed = run.await();
      assertThat(killed.status()).as(killed.err()).isEqualTo(128 + 9);
      assertThat(killed.err()).doesNotContain("warning", "error");
    }
  }

  @Test
  void aRunKilledTwentyTimesEndsAsIfUnbroken(@TempDir Path reference) {
    Random random = new Random(2017);
    int insideWrites = 0;
    for (int kill = 0; kill < 20 || insideWrites < 5; kill++) {
      assertThat(kill).as("kills, of which five should cut a write short").isLessThan(60);
      killOnce(kill, random);
      insideWrites += isWriting("snapshots") || isWriting("checkpoints") ? 1 : 0;
    }
    Simulation whole = uninterrupted().set("time.end", 50 * (lastSavedStep() + 25));
    assertResumes(whole, Cases.run(whole, reference));
    assertThat(isWriting("snapshots") || isWriting("checkpoints")).isFalse();
  }

  private void assertStopsOn(String signal, ProcessBuilder job) {
    try (Command.Running run = Command.start(job)) {
      waitForStep(3);
      Command.run("bash", "-c", "kill -" + signal + " " + run.process().pid()).output();
      Command stopped = run.await(PROMPTLY);
      assertThat(stopped.status()).as(stopped.err()).isEqualTo(75);
      assertThat(stopped.out()).contains("stopped for SIG", "--resume");
    }
    assertResumes();
  }

  @ParameterizedTest
  @ValueSource(strings = {"TERM", "USR1"})
  void aSignalStopsThreadsWithACheckpoint(String signal) {
    assertStopsOn(signal, job(Map.of(), "--ranks=2"));
  }

  @ParameterizedTest
  @EnumSource
  void aSignalStopsEveryTransport(Launchers launcher) {
    assertStopsOn("TERM", job(launcher));
  }

  @ParameterizedTest
  @EnumSource(names = "MPJ", mode = EnumSource.Mode.EXCLUDE)
  void theStopFileStopsARunUnderEveryMpirun(Launchers launcher) throws IOException {
    ProcessBuilder job = job(launcher.onLoopback());
    job.command().addAll(0, launcher.mpirunWords());
    try (Command.Running run = Command.start(job)) {
      waitForStep(3);
      Files.createFile(folder.resolve("STOP"));
      Command stopped = run.await(PROMPTLY);
      assertThat(stopped.status()).as(stopped.err()).isEqualTo(75);
      assertThat(stopped.out()).contains("stopped for the file STOP");
    }
    assertThat(folder.resolve("STOP")).doesNotExist();
    job.command().add("--resume");
    Command.run(job).output();
    assertThat(Result.open(folder).figure("first_step")).isPositive();
    Cases.assertSameRun(Result.open(folder), unbroken);
  }

  @Test
  void aRunStopsAheadOfItsAllocationsEnd() {
    String past = "" + Instant.now().getEpochSecond();
    Command run = Command.run(job(Map.of("SLURM_JOB_END_TIME", past)));
    assertThat(run.status()).isEqualTo(75);
    assertThat(run.out()).contains("stopped for the time limit", "after step 1;");
    assertResumes();
  }

  @Test
  void aSecondJobIsKeptOutOfTheFolder() {
    try (Command.Running first = Command.start(job(Map.of(), "--set=time.end=1e7"))) {
      waitForStep(1);
      Command second = Command.run(job(Map.of(), "--overwrite"));
      assertThat(second.status()).isEqualTo(2);
      assertThat(second.err())
          .contains("another job is writing", "process " + first.process().pid());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "OPEN_MPI, true",
    "MPICH, true",
    "OPEN_MPI_5, true",
    "INTEL_MPI, true",
    "OPEN_MPI, false"
  })
  void killingARankOrItsStarterEndsTheWholeJob(Launchers launcher, boolean rank) {
    try (Command.Running run = Command.start(job(launcher))) {
      waitForStep(12);
      List<ProcessHandle> all = run.process().descendants().toList();
      List<ProcessHandle> ranks =
          all.stream().filter(process -> process.children().findAny().isEmpty()).toList();
      assertThat(ranks).hasSize(2);
      (rank ? ranks.get(1) : run.process().toHandle()).destroyForcibly();
      Command ended = run.await(PROMPTLY);
      Command.assertAllEnd(all, PROMPTLY);
      if (rank) {
        assertThat(ended.status()).isEqualTo(1);
        assertThat(ended.err()).contains("a rank was killed");
      }
    }
    assertThat(Result.open(folder).field("saturation", 1))
        .containsExactly(unbroken.field("saturation", 1), within(1e-8));
    assertResumes();
  }

  /** Runs the command line, and from a step on has rank 1 throw or exhaust its heap. */
  public static final class Faulty {
    public static void main(String[] args) {
      Optional<Launch> launch = Launch.detect(args, System.getenv());
      Communicator comm = launch.orElseThrow().join(System.err::println);
      Job job = new Job(List.of(), launch, System.out, System.err);
      List<long[]> hoard = new ArrayList<>();
      Observer fault =
          new Observer() {
            @Override
            public void stepped(TimeStepController stepControl, int iterations) {
              while (stepControl.steps() == 25 && comm.rank() == 1) {
                hoard.add(new long[args[1].equals("memory") ? 1 << 20 : -1]);
              }
            }
          };
      ToIntFunction<Communicator> program =
          same -> {
            RankRun run = new RankRun(comm, new CaseReference(Cases.MCWHORTER, SETTINGS).read());
            OutputLock outputLock =
                OutputLock.of(comm, Path.of(args[0]), OutputLock.IfTaken.REFUSE, fault::warn);
            new StoredRun(run, outputLock.folder(), fault, Stop.never()).advance(false);
            return 0;
          };
      System.exit(job.finish(job.run(new RankOptions(), () -> program, Optional.empty())));
    }
  }

  @ParameterizedTest
  @CsvSource({"memory, error: on rank 1: out of memory", "exception, NegativeArraySizeException"})
  void aFaultOnOneRankEndsTheWholeJob(String fault, String message) {
    Map<String, String> environment = Launchers.OPEN_MPI.onLoopback();
    environment.put("JAVA_TOOL_OPTIONS", "-Xmx100m");
    try (Command.Running run =
        Command.start(
            Launcher.job(
                Launchers.OPEN_MPI.on(2),
                Faulty.class,
                List.of(folder.toString(), fault),
                environment))) {
      waitForStep(1);
      List<ProcessHandle> all = run.process().descendants().toList();
      waitForStep(22);
      Command ended = run.await(PROMPTLY);
      Command.assertAllEnd(all, PROMPTLY);
      assertThat(ended.status()).isEqualTo(1);
      assertThat(ended.err()).contains(message);
    }
    assertThat(Result.open(folder).summary()).containsEntry("status", "failed");
    assertResumes();
  }

  @Test
  void aFullDiskEndsTheJobAndKeepsWhatWasWritten() {
    Optionals.requireNamespaces();
    // The small disk exists only for this shell, which copies out what it holds at the end.
    String script =
        """
        mount -t tmpfs -o size=500k none "$0" && "$@" --out="$0"
        status=$?; kept=$(mktemp -d); cp -rT "$0" "$kept"; umount "$0"; cp -rT "$kept" "$0"; rm -r "$kept"
        exit $status
        """;
    ProcessBuilder job =
        new ProcessBuilder("unshare", "--mount", "bash", "-c", script, folder.toString());
    job.command().addAll(Cases.commandLine("run", SETTINGS, "--ranks=2", "--transport=mpi"));
    job.environment().putAll(Launchers.OPEN_MPI.onLoopback());
    Command full = Command.run(job);
    assertThat(full.status()).isEqualTo(1);
    assertThat(full.err())
        .containsOnlyOnce("error: cannot write " + folder)
        .contains("No space left on device");
    assertThat(Result.open(folder).summary()).containsEntry("status", "failed");
    assertThat(Result.open(folder).field("saturation", 1))
        .containsExactly(unbroken.field("saturation", 1), within(1e-8));
    assertResumes();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"size = [1, 1], cells = [200, 200]", "size = [1, 1, 1], cells = [22, 22, 22]"})
  void thePredictedMemoryIsCloseAndThePredictedHeapIsEnough(String box) {
    Assumptions.assumeFalse(Double.isNaN(Machine.peakMemory()), "needs Linux");
    List<String> settings =
        List.of(
            "mesh={box = {" + box + "}}",
            "boundaries={ymin = {saturation = 0.6, nonwetting_pressure = 1e5}}",
            "time={end = 0.02, step = 0.01}",
            "solver.preconditioner=multigrid");
    MemoryEstimate memory =
        MemoryEstimate.of(
            ThreadRanks.alone(), new CaseReference(Cases.MCWHORTER, settings).read(), 2);
    ProcessBuilder job =
        new ProcessBuilder(Cases.commandLine("run", settings, "--ranks=2", "--out=" + folder));
    job.environment().put("TRACEFLOW_OPTS", "-Xmx" + (long) memory.heap(2) / 1024 + "k");
    Command.run(job).output();
    double peak =
        (Double) ((Map<?, ?>) Result.open(folder).summary().get("peak_memory_bytes")).get("max");
    assertThat(memory.total(2)).isCloseTo(peak, withinPercentage(25));
  }

  /** Nine triangles and a 12-gon have 3.9 faces on average, so they are sized as quadrilaterals. */
  @Test
  void polygonsAreSizedByTheirMeanFaceCountAndCheckpointRowsByTheLargest() throws IOException {
    StringBuilder points = new StringBuilder();
    StringBuilder corners = new StringBuilder("0 1 2 3 4 5 6 7 8 9 10 11");
    for (int k = 0; k < 21; k++) {
      double radius = k < 12 ? 1 : 2;
      double angle = Math.PI / 6 * (k < 12 ? k : k - 11.5);
      points.append(radius * Math.cos(angle) + " " + radius * Math.sin(angle) + " 0 ");
    }
    for (int k = 0; k < 9; k++) {
      corners.append(" " + k + " " + (12 + k) + " " + (k + 1));
    }
    Path mesh = folder.resolve("polygons.vtu");
    Files.writeString(
        mesh,
        """
        <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
        <Piece NumberOfPoints="21" NumberOfCells="10"><Points>
        <DataArray type="Float64" NumberOfComponents="3" format="ascii">%s</DataArray>
        </Points><Cells>
        <DataArray type="Int32" Name="connectivity" format="ascii">%s</DataArray>
        <DataArray type="Int32" Name="offsets" format="ascii">12 15 18 21 24 27 30 33 36 39</DataArray>
        <DataArray type="UInt8" Name="types" format="ascii">7 5 5 5 5 5 5 5 5 5</DataArray>
        </Cells></Piece></UnstructuredGrid></VTKFile>
        """
            .formatted(points, corners));
    MemoryEstimate polygons = estimate("mesh={file = '" + mesh + "'}");
    // With the exact quadrature, squares have full matrices like any other cell.
    MemoryEstimate squares =
        estimate(
            "mesh={box = {size = [5, 2], cells = [5, 2], shape = 'quadrilateral'}}",
            "scheme.quadrature=exact");
    assertThat(polygons.solverBytes()).isEqualTo(squares.solverBytes());
    assertThat(polygons.outputRow()).isGreaterThan(squares.outputRow());
  }

  private static MemoryEstimate estimate(String... overrides) {
    return MemoryEstimate.of(
        ThreadRanks.alone(), new CaseReference(Cases.MCWHORTER, List.of(overrides)).read(), 1);
  }

  @Test
  void aRunThatCannotFitSaysSoBeforeItStarts() {
    Command run = Command.run(job(Map.of("TRACEFLOW_OPTS", "-Xmx200m"), "--set=mesh.refine=5"));
    assertThat(run.err())
        .hasLineCount(1)
        .startsWith("error: not enough memory: 251904 cells on 1 rank need");
    assertThat(run.status()).isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }
}
