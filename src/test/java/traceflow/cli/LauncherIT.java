package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.failure.EnumNames;
import traceflow.launch.Launchers;
import traceflow.simulation.AgreementTest;
import traceflow.simulation.Result;

/** The packaged program, started as users start it, and its files in other programs. */
@Slow
class LauncherIT {
  @TempDir private Path folder;

  private Command start(List<String> prefix, Map<String, String> environment, String... arguments) {
    List<String> words = new ArrayList<>(prefix);
    words.addAll(Cases.commandLine("run", AgreementTest.SETTINGS, arguments));
    ProcessBuilder builder = new ProcessBuilder(words).directory(folder.toFile());
    builder.environment().putAll(environment);
    return Command.run(builder);
  }

  private void assertAgreesWithOneRank(Command job, int ranks, Launchers launcher) {
    assertThat(job.output()).containsOnlyOnce("finished");
    assertThat(job.err())
        .as("no library's warning")
        .doesNotContainIgnoringCase("warn")
        .startsWith("246 cells");
    Result result = Result.open(folder.resolve("results/mcwhorter"));
    assertThat(result.summary())
        .containsEntry("ranks", (double) ranks)
        .containsEntry("transport", EnumNames.of(launcher.transport));
    assertThat(result.summary().get("mpi_library")).asString().startsWith(launcher.prefix() + "/");
    assertThat(result.summary().get("mpi_version")).asString().startsWith(launcher.version);
    Result reference =
        Cases.run(Cases.mcWhorter(AgreementTest.SETTINGS.toArray(String[]::new)), folder);
    assertThat(result.field("saturation"))
        .containsExactly(reference.field("saturation"), within(1e-8));
  }

  @ParameterizedTest
  @EnumSource
  void everyTransportStartsItsOwnRanks(Launchers launcher) {
    String transport = "--transport=" + launcher.transport;
    Command job =
        start(
            List.of(),
            launcher.onLoopback(),
            transport,
            "--set=solver.preconditioner=multigrid",
            "--ranks=" + launcher.ranks);
    assertAgreesWithOneRank(job, launcher.ranks, launcher);
  }

  @ParameterizedTest
  @EnumSource(names = "MPJ", mode = EnumSource.Mode.EXCLUDE)
  void underMpirunItJoinsTheJobWithNoFlag(Launchers launcher) {
    Map<String, String> environment = launcher.onLoopback();
    environment.remove("TRACEFLOW_MPI");
    if (launcher != Launchers.INTEL_MPI) {
      // Intel's mpirun is a script that looks for the real launcher on the PATH.
      environment.put("PATH", System.getenv("PATH"));
    }
    Command job =
        start(
            launcher.mpirunWords(),
            environment,
            "--set=parallel.exchange=all",
            "--set=solver.method=gmres");
    assertAgreesWithOneRank(job, 2, launcher);
  }

  @ParameterizedTest
  @EnumSource
  void anInputErrorThatOneRankFindsIsReportedOnce(Launchers launcher) {
    Command job =
        start(
            List.of(),
            launcher.onLoopback(),
            "--transport=" + launcher.transport,
            "--ranks=2",
            "--set=materials.sand.porosity=0.9 - y");
    // Open MPI 5 cannot be kept from adding its own notice of the status, between two rules.
    assertThat(job.err().replaceFirst("(?s)-{70,}\nprterun detected .*-{70,}\n", ""))
        .hasLineCount(1)
        .startsWith("error: --set: materials.sand.porosity is -0.");
    assertThat(job.status()).isEqualTo(2);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aCommandThatDoesNotComputeJoinsNoJobAndAnswersOnce() {
    Map<String, String> environment = Launchers.OPEN_MPI.onLoopback();
    environment.put("TRACEFLOW_MPI_LIBRARY", "/nowhere");
    ProcessBuilder check = new ProcessBuilder(Launchers.OPEN_MPI.mpirunWords());
    check.command().addAll(Cases.commandLine("check", List.of()));
    check.environment().putAll(environment);
    assertThat(Command.run(check).output()).containsOnlyOnce("on 2 ranks (mpi)");
    Command misspelt = start(Launchers.OPEN_MPI.mpirunWords(), environment, "--rnaks=2");
    assertThat(misspelt.err()).containsOnlyOnce("error: Unknown option");
    assertThat(misspelt.status()).isEqualTo(2);
  }

  @Test
  void aSecondRunGetsAFolderOfItsOwnAndBandedLuIsQuiet() {
    start(List.of(), Map.of()).output();
    Command second =
        start(List.of(), Map.of(), "--set=solver={method = 'direct', factorization = 'banded'}");
    assertThat(second.output()).contains("results/mcwhorter-2");
    assertThat(second.err().lines()).hasSize(2).last().asString().startsWith("scheme: ");
  }

  @Test
  void h5pyReadsTheResults() {
    String python = Optionals.requirePythonModule("h5py", "python3-h5py");
    Result result = Cases.mcWhorter("time.end=6000").ranks(2).run(folder);
    double[] saturation = result.field("saturation");
    String[] words = read(python, "read_hdf5.py");
    assertThat(words).startsWith("6000.0", "1", "(246,3)", "m/s", "sand");
    assertThat(Double.parseDouble(words[5]))
        .isCloseTo(Cases.integral(result, cell -> saturation[cell]), within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "size = [2], cells = [5]",
        "size = [2, 1], cells = [5, 2]",
        "size = [2, 1, 1], cells = [5, 2, 1]",
        "size = [2, 1], cells = [5, 2], shape = 'quadrilateral'",
        "size = [2, 1, 1], cells = [5, 2, 1], shape = 'hexahedron'",
        "size = [2, 1, 1], cells = [5, 2, 1], shape = 'prism'",
        "size = [2, 1, 1], cells = [3, 1, 1], shape = 'pyramid'"
      })
  void paraViewOpensTheSeries(String box) {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    Result result =
        Cases.mcWhorter(
                // Refined pyramids are a mixed mesh.
                "mesh={box = {" + box + "}, refine = 1}",
                "boundaries={xmin = {saturation = 0.6, nonwetting_pressure = 1e5}}")
            .ranks(2)
            .run(folder);
    double[] saturation = result.field("saturation");
    String[] words = read(python, "read_xdmf.py");
    assertThat(words).startsWith("11", "60000.0", "" + saturation.length);
    assertThat(Double.parseDouble(words[3]))
        .isCloseTo(Cases.integral(result, cell -> saturation[cell]), within(1e-12));
  }

  private String[] read(String python, String script) {
    return Command.run(python, "src/test/resources/traceflow/cli/" + script, folder.toString())
        .output()
        .strip()
        .split(" ");
  }
}
