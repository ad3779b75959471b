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
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.comm.Launchers;
import traceflow.simulation.Result;

/** Jobs under a real Slurm, and across two hosts. */
@Slow
class SlurmIT {
  private static final String SLURM = Path.of(".ci/slurm").toAbsolutePath().toString();
  private static final List<String> SETTINGS =
      List.of(
          "time={end = 60000, step = 40}", "solver.tolerance=1e-12", "checkpoint.every_steps=20");

  @TempDir private static Path state;
  private static Result unbroken;

  @TempDir private Path folder;

  /** Not once for all, so that without Slurm each test is skipped by name. */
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
    builder.environment().putAll(Launchers.OPEN_MPI.environment());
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
    return slurm(words)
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
    List<String> words =
        new ArrayList<>(List.of("srun", "--ntasks=2", "--mpi=pmix", "env", "TRACEFLOW_MPI=mpich"));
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

  @Test
  void twoHostsOverTcpGiveTheOneHostResult() {
    Optionals.requireCommand("mpirun.openmpi", "openmpi-bin");
    List<String> words = new ArrayList<>(List.of(".ci/two-hosts"));
    words.addAll(Cases.commandLine("run", SETTINGS, "--out=" + folder));
    String output = Command.run(new ProcessBuilder(words)).output().strip();
    Result result = Result.open(folder);
    Cases.assertSameRun(result, unbroken);
    assertThat(result.figure("cores"))
        .as("each host counts its own")
        .isEqualTo(2 * unbroken.figure("cores"));
    assertThat(Double.parseDouble(output.substring(output.lastIndexOf(' '))))
        .isGreaterThan(result.figure("bytes_sent"));
  }
}
