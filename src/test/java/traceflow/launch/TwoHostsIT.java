package traceflow.launch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.comm.Transport;
import traceflow.comm.transport.TransportContract;
import traceflow.simulation.Result;

/** Jobs across two hosts, which are network namespaces. */
@Slow
class TwoHostsIT {
  private static final List<String> SETTINGS =
      List.of(
          "time={end = 2000, step = 40}",
          "output.every=400",
          "solver.tolerance=1e-12",
          "checkpoint.every_steps=2");
  private static final int PROMPTLY = 15;

  @TempDir private Path folder;

  @BeforeEach
  void requireHosts() {
    Optionals.requireNamespaces();
  }

  private static ProcessBuilder onTwoHosts(ProcessBuilder job) {
    job.command().add(0, Path.of(".ci/two-hosts").toAbsolutePath().toString());
    return job;
  }

  private Path results() {
    return folder.resolve("it's $HOME");
  }

  private ProcessBuilder mpjRun(String... more) {
    ProcessBuilder job = new ProcessBuilder(Cases.commandLine("run", SETTINGS, more));
    job.command()
        .addAll(
            List.of("--transport=mpj", "--ranks=3", "--hosts=first,second", "--out=" + results()));
    job.environment().putAll(Launchers.MPJ.environment());
    return onTwoHosts(job);
  }

  private Result assertCrossesTheCableAndGivesTheOneHostResult(Command job) {
    String output = job.output().strip();
    Result result = Result.open(results());
    Result oneHost = Cases.run(Cases.mcWhorter(SETTINGS.toArray(String[]::new)), folder);
    Cases.assertSameRun(result, oneHost);
    assertThat(result.figure("cores"))
        .as("each host counts its own")
        .isEqualTo(2 * oneHost.figure("cores"));
    assertThat(Double.parseDouble(output.substring(output.lastIndexOf(' '))))
        .isGreaterThan(result.figure("bytes_sent") / (result.figure("ranks") - 1));
    return result;
  }

  /** The job script is PBS's, under which Open MPI may start the other host's rank through ssh. */
  @Test
  void openMpiOverTcpGivesTheOneHostResultWithTheSitesLibrary() throws IOException {
    Path library = folder.resolve("libmpi.so.40");
    ProcessBuilder submit =
        new ProcessBuilder(
            Cases.commandLine(
                "submit",
                SETTINGS,
                "--scheduler=pbs",
                "--nodes=2",
                "--ranks-per-node=1",
                "--time=00:05:00",
                "--mpi-library=" + library,
                "--out=" + results(),
                "--dry-run"));
    submit.environment().putAll(Launchers.OPEN_MPI.environment());
    Files.createSymbolicLink(
        library,
        new MpiSearch(MpiFlavor.OPENMPI, Map.of())
            .locate(Optional.of(Path.of("/usr/bin/mpirun.openmpi")))
            .orElseThrow());
    Path script = Files.writeString(folder.resolve("job.sh"), Command.run(submit).output());
    ProcessBuilder job = new ProcessBuilder("bash", script.toString());
    job.environment().putAll(Launchers.OPEN_MPI.environment());
    // With the other host first, the summary is that of a rank which ssh started.
    Path nodes = Files.writeString(folder.resolve("nodes"), "second\nfirst\n");
    job.environment().put("PBS_NODEFILE", nodes.toString());
    job.environment().put("OMPI_MCA_rmaps", "seq");
    job.environment().put("OMPI_MCA_hwloc_base_binding_policy", "none");
    Result result = assertCrossesTheCableAndGivesTheOneHostResult(Command.run(onTwoHosts(job)));
    assertThat(result.summary()).containsEntry("mpi_library", library.toString());
    assertThat(results().resolve(".lock")).content().contains("on second");
  }

  @Test
  void mpjGivesTheOneHostResult() {
    Result result = assertCrossesTheCableAndGivesTheOneHostResult(Command.run(mpjRun()));
    assertThat(result.summary())
        .containsEntry("transport", "mpj")
        .containsEntry("mpi_version", "MPJ Express, niodev");
  }

  @Test
  void threadsInsideMpjsProcessesGiveTheOneHostResult() {
    ProcessBuilder job = mpjRun("--threads=2");
    Collections.replaceAll(job.command(), "--ranks=3", "--ranks=4");
    assertThat(assertCrossesTheCableAndGivesTheOneHostResult(Command.run(job)).summary())
        .containsEntry("threads", 2.0);
  }

  private static Command mpjContract(String... arguments) {
    Placement placement = new Placement(3, 1, Transport.MPJ, List.of("second", "first"));
    return Command.run(
        onTwoHosts(
            Launcher.job(
                placement,
                TransportContract.class,
                List.of(arguments),
                Launchers.MPJ.environment())));
  }

  @Test
  void mpjsClusterDeviceKeepsTheContractAndACrashEndsTheJob() {
    assertThat(mpjContract().output()).contains(TransportContract.PASSED + " on 3 ranks of MPJ");
    Command crashed = mpjContract("crash");
    assertThat(crashed.status()).isEqualTo(1);
    assertThat(crashed.err()).contains("planned crash");
    assertThat(crashed.out()).doesNotContain(TransportContract.PASSED);
  }

  @Test
  void anInputErrorOnOneMpjRankIsReportedOnce() {
    Command job = Command.run(mpjRun("--set=materials.sand.porosity=0.9 - y"));
    assertThat(job.err())
        .hasLineCount(1)
        .startsWith("error: --set: materials.sand.porosity is -0.");
    assertThat(job.status()).isEqualTo(2);
  }

  @Test
  void aHostThatCannotBeReachedIsNamed() {
    Command job = Command.run(mpjRun("--hosts=third"));
    assertThat(job.err())
        .contains("error: rank 0 on third ended with status 1 before the job began");
    assertThat(job.status()).isEqualTo(1);
  }

  /** The JVMs of a job, outermost first: the command, its launcher, and then the ranks. */
  private List<ProcessHandle> jvmsOnceRunning(Command.Running run) {
    Command.waitUntil("it runs", () -> Cases.names(results().resolve("checkpoints")).size() > 1);
    ProcessHandle command = run.process().children().findFirst().orElseThrow();
    ProcessHandle launcher = command.children().findFirst().orElseThrow();
    List<ProcessHandle> jvms = new ArrayList<>(List.of(command, launcher));
    // A rank on the other host is deepest in the process tree.
    launcher.descendants().filter(Jvm::runs).forEach(jvms::add);
    assertThat(jvms).hasSize(5);
    return jvms;
  }

  @Test
  void aSignalStopsMpjWithACheckpointToResumeFrom() {
    try (Command.Running run = Command.start(mpjRun("--set=time.end=1e7"))) {
      jvmsOnceRunning(run).get(0).destroy();
      Command stopped = run.await(PROMPTLY);
      assertThat(stopped.status()).as(stopped.err()).isEqualTo(75);
    }
    Cases.assertResumesAlike(Cases.mcWhorter(SETTINGS.toArray(String[]::new)), results(), 40);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4})
  void killingAnyOfItsProcessesEndsAnMpjJob(int victim) {
    try (Command.Running run = Command.start(mpjRun("--set=time.end=1e7"))) {
      List<ProcessHandle> jvms = jvmsOnceRunning(run);
      jvms.get(victim).destroyForcibly();
      Command.assertAllEnd(jvms, PROMPTLY);
      Command ended = run.await(PROMPTLY);
      assertThat(ended.status()).isEqualTo(victim == 0 ? 128 + 9 : 1);
      assertThat(ended.err().contains("a rank was killed")).isEqualTo(victim != 0);
    }
  }
}
