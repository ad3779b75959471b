package traceflow.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;

/** Job scripts, read and run against stubs of the schedulers' commands. */
class SubmitIT {
  private static final String AWKWARD = "it's $(touch hit) `touch hit` {{name}};\n#SBATCH %j";

  @TempDir private Path folder;

  /** Puts a command on the PATH of the processes that {@link #run} starts. */
  private void stub(String name, String body) throws IOException {
    Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
    assertThat(Files.writeString(file, "#!/bin/bash\n" + body + "\n").toFile().setExecutable(true))
        .isTrue();
  }

  private Command run(List<String> words) {
    ProcessBuilder builder = new ProcessBuilder(words).directory(folder.toFile());
    builder
        .environment()
        .merge("PATH", folder.resolve("bin").toString(), (path, stubs) -> stubs + ":" + path);
    builder
        .environment()
        .putAll(Map.of("HOME", folder.toString(), "SLURM_JOB_ID", "7", "PBS_NODEFILE", "nodes"));
    return Command.run(builder);
  }

  private Command submit(String... more) {
    List<String> words = Cases.commandLine("submit", List.of(), more);
    words.addAll(List.of("--nodes=3", "--ranks-per-node=8", "--time=1-02:00:00"));
    return run(words);
  }

  @BeforeEach
  void stubSlurm() throws IOException {
    stub("sinfo", "echo 64000");
    stub(
        "srun",
        "[[ $1 == --mpi=list ]] && echo pmix pmi2 || { printf '%s\\0' \"$@\" >arguments; exit 75; }");
  }

  @ParameterizedTest
  @CsvSource({"slurm, scontrol, requeue 7", "pbs, qsub, job.sh"})
  void usersTextStaysTextAndAStoppedJobRequeues(String scheduler, String requeuer, String request)
      throws IOException {
    Path file = Files.copy(Cases.MCWHORTER, folder.resolve(AWKWARD + ".toml"));
    Files.copy(Path.of("examples/strip.msh"), folder.resolve("strip.msh"));
    stub(
        "mpirun",
        "[[ $1 == --version ]] && exec echo open-mpi.org; printf '%s\\0' \"$@\" >arguments; exit 75");
    stub("module", "printf '%s\\0' \"$@\" >>modules");
    stub(requeuer, "echo \"$@\" >requeued");
    String set = "--set=initial.saturation='0.1 + 0 * x' # $(touch hit)";
    String script =
        run(List.of(
                Cases.LAUNCHER,
                "submit",
                file.toString(),
                "--scheduler",
                scheduler,
                "--ranks-per-node=2",
                "--time=00:10:00",
                "--mpi=openmpi",
                "--threads=1",
                "--module=a b; touch hit",
                "--out",
                AWKWARD,
                set,
                "--dry-run"))
            .output();
    assertThat(folder.resolve(AWKWARD)).doesNotExist();
    Files.writeString(folder.resolve("job.sh"), script);
    assertThat(run(List.of("bash", "job.sh")).status()).isEqualTo(75);
    assertThat(folder.resolve("hit")).doesNotExist();
    assertThat(Files.readString(folder.resolve("arguments")).split("\0"))
        .endsWith(
            Cases.LAUNCHER,
            "run",
            file.toString(),
            "--out",
            folder.resolve(AWKWARD).toString(),
            set,
            "--resume",
            "--time=00:10:00");
    assertThat(folder.resolve("modules")).hasContent("load\0a b; touch hit\0");
    assertThat(folder.resolve("requeued")).hasContent(request);
    // Schedulers read directives only up to the first command.
    assertThat(script.substring(0, script.indexOf("\ncd "))).doesNotContain("$(", "`", "'");
  }

  @ParameterizedTest
  @CsvSource({"stopped, 0, 75", "running, 0, 1", "finished, 0, 0", "'', 1, 1"})
  void theRunsOwnSummaryDecidesOnTheRequeue(String written, int returned, int status)
      throws IOException {
    Files.writeString(
        folder.resolve("job.sh"), submit("--scheduler=slurm", "--out=out", "--dry-run").output());
    Path summary = Files.createDirectory(folder.resolve("out")).resolve("summary.json");
    Files.writeString(summary, "{\"status\": \"stopped\", \"steps\": 1}");
    String write = "echo '{\"status\": \"" + written + "\"}' >out/summary.json; ";
    stub("srun", (written.isEmpty() ? "" : write) + "exit " + returned);
    stub("scontrol", "touch requeued");
    assertThat(run(List.of("bash", "job.sh")).status()).isEqualTo(status);
    assertThat(Files.exists(folder.resolve("requeued"))).isEqualTo(status == 75);
  }

  @ParameterizedTest
  @ValueSource(strings = {"slurm", "pbs"})
  void scriptsPassShellCheck(String scheduler) throws IOException {
    Optionals.requireCommand("shellcheck", "shellcheck");
    Files.writeString(
        folder.resolve("job.sh"),
        submit("--scheduler", scheduler, "--module=java", "--dry-run").output());
    run(List.of("shellcheck", "job.sh")).output();
  }

  /** The forms are those of qsub(1B) in OpenPBS, the open edition of PBS Pro. */
  @Test
  void pbsDirectivesHaveTheFormsOfItsManual() {
    String script =
        submit("--scheduler=pbs", "--queue=work@head", "--account=soil", "--mpi=mpich", "--dry-run")
            .output();
    assertThat(
            script
                .replaceFirst("mem=\\d+mb", "mem=Nmb")
                .lines()
                .filter(line -> line.startsWith("#PBS ")))
        .containsExactly(
            "#PBS -N mcwhorter",
            "#PBS -l select=3:ncpus=8:mpiprocs=1:mem=Nmb",
            "#PBS -l place=scatter",
            "#PBS -l walltime=26:00:00",
            "#PBS -q work@head",
            "#PBS -A soil",
            "#PBS -j oe",
            "#PBS -r y",
            "#PBS -V");
    assertThat(script)
        .containsPattern("mpirun\\S* -np 3 -machinefile \"\\$PBS_NODEFILE\"")
        .contains("TRACEFLOW_MPI=mpich");
  }

  @Test
  void aResumedJobTakesTheNewestFolderAndIsCheckedBeforeItQueues() {
    for (String name : List.of("mcwhorter-3", "mcwhorter")) {
      Cases.mcWhorter("time.end=1").run(folder.resolve("results").resolve(name));
    }
    assertThat(submit("--scheduler=slurm", "--resume", "--dry-run").output())
        .contains("results/mcwhorter ");
    Command changed = submit("--scheduler=slurm", "--resume", "--set=mesh.refine=1");
    assertThat(changed.err()).contains("the mesh was 246 cells and is now 984 cells");
    assertThat(folder.resolve("results/mcwhorter/job.sh")).doesNotExist();
  }

  @Test
  void flagsOverrideTheSiteFile() throws IOException {
    Files.copy(
        Path.of("cluster/site.toml"),
        Files.createDirectories(folder.resolve(".config/traceflow")).resolve("site.toml"));
    assertThat(
            submit(
                    "--account=mine",
                    "--directive=--qos=long",
                    "--container=t.sif",
                    "--no-requeue",
                    "--dry-run")
                .output())
        .containsSubsequence(
            "#!/bin/bash -l",
            "--partition=compute",
            "--account=mine",
            "#SBATCH --exclusive",
            "#SBATCH --qos=long",
            "module load java/17",
            "requeue=no",
            "srun --mpi=pmix",
            "apptainer run " + folder.resolve("t.sif"))
        .doesNotContain("JAVA_HOME", "{{");
  }

  @Test
  void theScriptSuitsWhatSlurmOffers() throws IOException {
    assertThat(submit("--scheduler=slurm", "--mpi=mpich", "--dry-run").output())
        .contains("--mem=", "srun --mpi=pmi2");
    stub("sinfo", "echo 1");
    stub("srun", "echo none pmi2");
    assertThat(submit("--scheduler=slurm", "--mpi=openmpi", "--dry-run").output())
        .contains("mpirun -np 3 --bind-to none")
        .doesNotContain("--mem=");
    stub("srun", "[[ $1 == --mpi=list ]] && echo pmix || { echo Invalid MPI type >&2; exit 1; }");
    assertThat(submit("--scheduler=slurm", "--mpi=openmpi", "--dry-run").output())
        .as("a plugin that is listed, but lacks its library")
        .contains("mpirun -np 3");
  }

  @ParameterizedTest
  @CsvSource({
    "3, --mpi=openmpi, 2, 4",
    "64, --mpi=openmpi, 1, 8",
    "2, --sockets=4, 4, 2",
    "2, --threads=2, 4, 2",
    "2, --directive=--ntasks-per-socket=4, 8, 1"
  })
  void eachSocketGetsAProcessUnlessTheUserPlacesThem(
      int sockets, String option, int processes, int threads) throws IOException {
    stub("sinfo", "[[ $* == *%X* ]] && echo " + sockets + " || echo 64000");
    String script = submit("--scheduler=slurm", "--launcher=srun", option, "--dry-run").output();
    assertThat(script)
        .contains("--ntasks-per-node=" + processes + "\n#SBATCH --cpus-per-task=" + threads + "\n");
    String command = script.substring(script.indexOf("exec srun"));
    assertThat(command.contains("--cpus-per-task=" + threads)).isEqualTo(threads > 1);
    assertThat(command.contains("--threads=" + threads)).isEqualTo(threads > 1);
  }

  @Test
  void theSiteChoosesHowMemoryIsRequested() {
    assertThat(submit("--scheduler=slurm", "--directive=--mem-per-cpu=2G", "--dry-run").output())
        .containsOnlyOnce("--mem");
    assertThat(
            submit("--scheduler=slurm", "--memory-request=cpu", "--threads=1", "--dry-run")
                .output())
        .containsOnlyOnce("--mem")
        .containsPattern("#SBATCH --mem-per-cpu=2\\d\\dM");
    assertThat(submit("--scheduler=pbs", "--memory-request=none", "--dry-run").output())
        .contains("mpiprocs=1\n");
  }

  @Test
  void aCraySiteNamesItsPluginLauncherAndLibrary() throws IOException {
    String common = "mpi = 'mpich'\nmpi_library = '/opt/cray/libmpi_cray.so.12'\n";
    Files.writeString(folder.resolve("slurm.toml"), common + "mpi_plugin = 'cray_shasta'");
    assertThat(submit("--scheduler=slurm", "--site=slurm.toml", "--dry-run").output())
        .contains("TRACEFLOW_MPI_LIBRARY=/opt/cray/libmpi_cray.so.12", "srun --mpi=cray_shasta ");
    Files.writeString(folder.resolve("pbs.toml"), common + "mpirun = 'mpiexec --ppn 8 $(hit)'");
    assertThat(submit("--scheduler=pbs", "--site=pbs.toml", "--dry-run").output())
        .contains("exec mpiexec --ppn 8 '$(hit)' -n 24 \\\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --account=a;b              | --account may hold only
          --directive=a\\nrm         | --directive must be one line
          --threads=3                | do not fill processes of 3 threads
          --launcher=threads         | cannot span 3 nodes
          --set=time.edn=1           | did you mean 'end'
          --site=nowhere.toml        | no such file
          --partition=closed         | It said: no such partition
          """)
  void anInputErrorLeavesNothingBehind(String option, String message) throws IOException {
    stub("sbatch", "echo no such partition >&2; exit 1");
    Command run = submit("--scheduler=slurm", "--out=out", option.replace("\\n", "\n"));
    assertThat(run.err()).hasLineCount(1).contains(message);
    assertThat(run.status()).isEqualTo(2);
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
