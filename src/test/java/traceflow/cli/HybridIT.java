package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Slow;
import traceflow.comm.Communicator;
import traceflow.failure.RunFailedException;
import traceflow.launch.Launch;
import traceflow.launch.Launcher;
import traceflow.launch.Launchers;
import traceflow.simulation.AgreementTest;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** The packaged program with --threads: several ranks in each process of a job. */
@Slow
class HybridIT {
  @TempDir private Path folder;

  private Path results() {
    return folder.resolve("results");
  }

  private ProcessBuilder job(Launchers launcher, String... more) {
    ProcessBuilder job = new ProcessBuilder(Cases.commandLine("run", AgreementTest.SETTINGS, more));
    job.command().add("--out=" + results());
    job.environment().putAll(launcher.onLoopback());
    return job;
  }

  private static Simulation oneRank() {
    return Cases.mcWhorter(AgreementTest.SETTINGS.toArray(String[]::new));
  }

  @ParameterizedTest
  @EnumSource(names = {"MPICH", "MPJ"})
  void twoProcessesOfTwoThreadsGiveTheOneRankResult(Launchers launcher) {
    Command job =
        Command.run(
            job(
                launcher,
                "--ranks=4",
                "--threads=2",
                "--transport=" + launcher.transport,
                "--set=solver.preconditioner=multigrid"));
    assertThat(job.output()).containsOnlyOnce("finished");
    assertThat(Result.open(results()).summary()).containsEntry("ranks", 4.0);
    Cases.assertSameRun(Result.open(results()), Cases.run(oneRank(), folder));
  }

  @Test
  void underMpirunAProcessThatIsBoundToOneCoreIsWarnedOf() {
    ProcessBuilder job = job(Launchers.OPEN_MPI, "--threads=2");
    job.command().addAll(0, List.of("--bind-to", "hwthread:overload-allowed"));
    job.command().addAll(0, Launchers.OPEN_MPI.mpirunWords());
    Command ended = Command.run(job);
    assertThat(ended.output()).containsOnlyOnce("finished");
    assertThat(ended.err())
        .containsOnlyOnce("warning: a process may use only 1 core for its 2 threads")
        .containsOnlyOnce("on 4 ranks (mpi, 2 processes of 2 threads)");
    assertThat(Result.open(results()).summary())
        .containsEntry("processes", 2.0)
        .containsEntry("threads", 2.0);
    Cases.assertSameRun(Result.open(results()), Cases.run(oneRank(), folder));
  }

  @Test
  void aSignalledRunResumesWithAnotherSplit() {
    ProcessBuilder job =
        job(
            Launchers.OPEN_MPI,
            "--ranks=4",
            "--threads=2",
            "--set=time.end=1e7",
            "--set=checkpoint.every_steps=2");
    try (Command.Running run = Command.start(job)) {
      Command.waitUntil("it saves", () -> Cases.names(results().resolve("checkpoints")).size() > 1);
      run.process().destroy();
      Command stopped = run.await();
      assertThat(stopped.status()).as(stopped.err()).isEqualTo(Launcher.STOPPED);
      assertThat(stopped.out()).containsOnlyOnce("stopped for SIGTERM");
    }
    double end = Result.open(results()).figure("time") + 3000;
    Command.run(
            job(
                Launchers.OPEN_MPI,
                "--threads=3",
                "--transport=mpi",
                "--resume",
                "--set=time.end=" + end))
        .output();
    assertThat(Result.open(results()).figure("first_step")).isPositive();
    Cases.assertSameRun(Result.open(results()), Cases.run(oneRank().set("time.end", end), folder));
  }

  @Test
  void anInputErrorThatOneThreadFindsIsReportedOnce() {
    Command job =
        Command.run(
            job(
                Launchers.OPEN_MPI,
                "--ranks=4",
                "--threads=2",
                "--set=materials.sand.porosity=0.9 - y"));
    assertThat(job.err().lines().filter(line -> !line.contains("so they take turns")))
        .singleElement()
        .asString()
        .startsWith("error: --set: materials.sand.porosity is -0.");
    assertThat(job.status()).isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }

  /** The last rank, which is not its process's main thread, fails while the others wait for it. */
  public static final class Faulty {
    public static void main(String[] args) {
      Job job = new Job(List.of(), Launch.detect(args, System.getenv()), System.out, System.err);
      ToIntFunction<Communicator> program =
          comm -> {
            if (comm.rank() == 3) {
              throw new RunFailedException("alone");
            }
            return (int) comm.sum(0);
          };
      RankOptions options = CommandLine.populateCommand(new RankOptions(), args);
      System.exit(job.finish(job.run(options, () -> program, Optional.empty())));
    }
  }

  @Test
  void aFailureOnOneThreadEndsTheJobAndNamesItsRank() {
    Launchers mpi = Launchers.OPEN_MPI;
    Command job =
        Command.run(
            Launcher.job(mpi.on(4, 2), Faulty.class, List.of("--threads=2"), mpi.onLoopback()));
    assertThat(job.status()).isEqualTo(1);
    assertThat(job.err()).containsOnlyOnce("error: ").contains("error: on rank 3: alone");
  }
}
