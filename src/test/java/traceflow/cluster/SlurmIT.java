package traceflow.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.launch.Launchers;
import traceflow.launch.Shell;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Jobs under a real Slurm of two nodes, with KillOnBadExit=1 and MpiDefault=pmi2. */
@Slow
class SlurmIT {
  private static final String SLURM = Path.of(".ci/slurm").toAbsolutePath().toString();
  private static final List<String> SETTINGS =
      List.of(
          "time={end = 60000, step = 40}", "solver.tolerance=1e-12", "checkpoint.every_steps=20");

  @TempDir private static Path state;
  private static Result unbroken;

  @TempDir private Path folder;
  private Launchers mpi = Launchers.OPEN_MPI;

  /** Runs before each test, not once, so that without Slurm each test is reported as skipped. */
  @BeforeEach
  void startSlurm() {
    Optionals.requireCommand("sbatch", "slurm-wlm");
    Optionals.requireNamespaces();
    if (!Files.exists(state.resolve("pid"))) {
      unbroken = Cases.run(Cases.mcWhorter(SETTINGS.toArray(String[]::new)), state);
      Command.run(SLURM, "start", state.toString()).output();
    }
  }

  @AfterAll
  static void stopSlurm() {
    if (Files.exists(state.resolve("pid"))) {
      Command.run(SLURM, "stop", state.toString()).output();
    }
  }

  private Command slurm(List<String> words) {
    ProcessBuilder builder =
        new ProcessBuilder(SLURM, "run", state.toString()).directory(folder.toFile());
    builder.command().addAll(words);
    builder.environment().putAll(mpi.environment());
    // Both nodes have the same cores, so each would bind its rank to the same one.
    builder.environment().put("OMPI_MCA_hwloc_base_binding_policy", "none");
    builder.environment().put("PRTE_MCA_hwloc_default_binding_policy", "none");
    builder.environment().put("I_MPI_PIN", "0");
    builder.environment().put("HOME", folder.toString());
    return Command.run(builder);
  }

  private String slurm(String... words) {
    return slurm(List.of(words)).output().strip();
  }

  /** Returns the job's number. */
  private String submit(String... more) {
    List<String> words = Cases.commandLine("submit", SETTINGS, more);
    words.addAll(
        List.of("--scheduler=slurm", "--nodes=1", "--ranks-per-node=2", "--time=00:05:00"));
    return jobNumber(words);
  }

  private String jobNumber(List<String> submit) {
    return slurm(submit)
        .output()
        .lines()
        .findFirst()
        .orElseThrow()
        .replace("Submitted batch job ", "");
  }

  private void waitForTheQueueToEmpty() {
    Command.waitUntil(
        "the queue is empty",
        () -> {
          Thread.sleep(300);
          return slurm("squeue", "--noheader").isEmpty();
        });
  }

  private void waitForACheckpoint() {
    Command.waitUntil(
        "it runs", () -> Cases.names(folder.resolve("results/mcwhorter/checkpoints")).size() > 1);
  }

  private Result results() {
    return Result.open(folder.resolve("results/mcwhorter"));
  }

  private String log(String job) throws IOException {
    return Files.readString(folder.resolve("mcwhorter-" + job + ".log"));
  }

  @Test
  void aSubmittedJobRunsToItsEnd() throws IOException {
    String job = submit();
    waitForTheQueueToEmpty();
    assertThat(slurm("scontrol", "show", "job", job)).as(log(job)).contains("JobState=COMPLETED");
    assertThat(results().summary()).containsEntry("ranks", 2.0).containsEntry("transport", "mpi");
    Cases.assertSameRun(results(), unbroken);
  }

  @Test
  void aSignalledJobRequeuesItselfAndEndsAlike() throws IOException {
    String job = submit("--mpi=mpich");
    waitForACheckpoint();
    slurm("scancel", "--signal=USR1", job);
    waitForTheQueueToEmpty();
    assertThat(log(job)).containsSubsequence("stopped for SIGUSR1", "resuming at", "finished");
    assertThat(slurm("scontrol", "show", "job", job)).contains("JobState=COMPLETED", "Restarts=1");
    Cases.assertSameRun(results(), unbroken);
  }

  @ParameterizedTest
  @CsvSource({
    "srun, OPEN_MPI, 2, 1",
    "srun, OPEN_MPI, 2, 2",
    "srun, INTEL_MPI, 2, 1",
    "mpirun, OPEN_MPI, 2, 1",
    "mpirun, OPEN_MPI_5, 2, 1",
    "mpirun, MPICH, 2, 1",
    "mpirun, INTEL_MPI, 2, 1",
    "threads, OPEN_MPI, 1, 2",
    "mpj, MPJ, 2, 1"
  })
  void signalsToTheBatchShellStopAJobOrRequeueIt(
      String launcher, Launchers library, int nodes, int threads) throws IOException {
    mpi = library;
    Path file = folder.resolve("mcwhorter.toml");
    Files.copy(Path.of("examples/strip.msh"), folder.resolve("strip.msh"));
    // The end time is far away until the last start, so the job cannot finish before a signal.
    writeCase(file, 1e7);
    List<String> submit =
        new ArrayList<>(
            List.of(Cases.LAUNCHER, "submit", file.toString(), "--resume", "--scheduler=slurm"));
    submit.addAll(
        List.of(
            "--launcher=" + launcher,
            "--nodes=" + nodes,
            "--ranks-per-node=" + threads,
            "--threads=" + threads,
            "--time=00:05:00"));

    String first = jobNumber(submit);
    waitForACheckpoint();
    slurm("scancel", "--batch", "--signal=TERM", first);
    waitForTheQueueToEmpty();
    assertThat(results().summary()).as(log(first)).containsEntry("reason", "SIGTERM");
    long saved = (long) results().figure("steps");
    assertThat(results().folder().resolve("checkpoints/%09d.checkpoint".formatted(saved))).exists();

    String second = jobNumber(submit);
    Command.waitUntil("it resumes", () -> results().figure("first_step") == saved);
    slurm("scontrol", "update", "PartitionName=debug", "State=DOWN");
    try {
      slurm("scancel", launcher.equals("mpirun") ? "--full" : "--batch", "--signal=USR1", second);
      Command.waitUntil("it stops", () -> results().summary().get("status").equals("stopped"));
      writeCase(file, results().figure("time") + 400);
    } finally {
      slurm("scontrol", "update", "PartitionName=debug", "State=UP");
    }
    waitForTheQueueToEmpty();
    assertThat(log(second)).containsSubsequence("stopped for SIGUSR1", "resuming at", "finished");
    assertThat(slurm("scontrol", "show", "job", second))
        .contains("JobState=COMPLETED", "Restarts=1");
    assertThat(results().figure("ranks")).isEqualTo(nodes * threads);
    assertThat(results().figure("processes")).isEqualTo(nodes);
    if (!launcher.equals("threads")) {
      assertThat(results().summary().get("mpi_version")).asString().startsWith(library.version);
    }
    Cases.assertSameRun(results(), Cases.run(Simulation.load(file), folder));
  }

  private static void writeCase(Path file, double end) throws IOException {
    String example = Files.readString(Cases.MCWHORTER);
    Files.writeString(
        file,
        example.substring(0, example.indexOf("[time]"))
            + "[time]\nstep = 40\nend = "
            + end
            + "\n[output]\nevery = 4000\n[solver]\ntolerance = 1e-12\n[checkpoint]\nevery_steps = 5\n");
  }

  @Test
  void aHandWrittenJobRunsThreadsInOneTaskWithTheJobsMemory() {
    List<String> settings = List.of("mesh.refine=5", "time={end = 1e-6, step = 1e-6}");
    String run = Shell.line(Cases.commandLine("run", settings, "--ranks=2"));
    slurm(List.of("sbatch", "--wait", "-c2", "--mem=200", "--output=log", "--wrap=srun " + run));
    assertThat(folder.resolve("log"))
        .content()
        .contains("251904 cells on 2 ranks need")
        .containsPattern("only 1\\d\\d MB");
  }

  @Test
  void commandsTypedIntoTheShellOfAStepRunByThemselves() throws IOException {
    Optionals.requireCommand("script", "bsdutils");
    Files.write(
        folder.resolve("typed"),
        List.of(
            Cases.LAUNCHER + " --version",
            Shell.line(Cases.commandLine("run", List.of("time.end=1"), "--ranks=3")),
            "touch ended; exit"));
    // The input stays open until the last command, since its end would close the terminal.
    String session =
        "{ cat typed; until [ -e ended ]; do sleep 0.2; done; }"
            + " | script -qc 'srun -n 2 --pty bash' /dev/null";
    assertThat(slurm(List.of("bash", "-c", session)).out())
        .contains("traceflow 0.", "on 3 ranks (threads)", "finished");
  }

  @Test
  void aCancelledJobStaysStoppedUntilItIsSubmittedAgain() throws IOException {
    String job = submit();
    waitForACheckpoint();
    slurm("scancel", job);
    waitForTheQueueToEmpty();
    assertThat(results().summary()).as(log(job)).containsEntry("status", "stopped");
    submit("--resume", "--launcher=threads");
    waitForTheQueueToEmpty();
    assertThat(results().figure("first_step")).isPositive();
    Cases.assertSameRun(results(), unbroken);
  }

  @Test
  void separateOneRankJobsAreCaught() {
    Optionals.requireCommand("mpirun.mpich", "mpich");
    // The second task starts later, so the first one's exit would have it killed.
    String task = "sleep $SLURM_PROCID; TRACEFLOW_MPI=mpich exec \"$@\"";
    List<String> words =
        new ArrayList<>(List.of("srun", "--ntasks=2", "--mpi=pmix", "sh", "-c", task, "sh"));
    words.addAll(Cases.commandLine("run", SETTINGS));
    Command run = slurm(words);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("the launcher started 2 tasks, but MPICH sees a job of 1");
    assertThat(folder.resolve("results")).doesNotExist();
  }

  @Test
  void aJobTooLargeForAnyNodeIsNotSubmitted() {
    Command run =
        slurm(
            Cases.commandLine(
                "submit",
                List.of("mesh.refine=7"),
                "--scheduler=slurm",
                "--ranks-per-node=2",
                "--time=00:05:00"));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("the largest has 4000");
    assertThat(folder.resolve("results")).doesNotExist();
  }

  @Test
  void aScalingStudyRunsAsJobs() {
    slurm(
            Cases.commandLine(
                "scaling",
                List.of("time.end=100"),
                "--ranks=1,2",
                "--repeats=1",
                "--scheduler=slurm",
                "--ranks-per-node=2",
                "--time=00:05:00"))
        .output();
    waitForTheQueueToEmpty();
    Command collected = slurm(List.of(Cases.LAUNCHER, "scaling", "results/mcwhorter-scaling"));
    assertThat(collected.err()).isEmpty();
    assertThat(collected.output())
        .containsPattern("246 +nonzero +1.00 \\(100%\\) +[\\d.]+ \\(\\d+%\\)");
  }
}
