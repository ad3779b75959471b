package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Command;

/** The start script of a package, with a stub for Java that prints its options. */
class ScriptIT {
  @TempDir private Path folder;

  @BeforeEach
  void install() throws IOException {
    stub("traceflow", Files.readString(Path.of(Cases.LAUNCHER)));
    stub(
        "java",
        """
        #!/bin/bash
        if [[ $* == *ArchiveClassesAtExit* ]]; then
          sleep 0.3
          echo archived >>"$XDG_CACHE_HOME/log"
          exit 1
        fi
        printf '%s\\n' "$@"
        """);
    stub("nproc", "#!/bin/bash\necho ${OMP_NUM_THREADS:-8}");
    Files.createFile(folder.resolve("traceflow.jar")).toFile().setLastModified(0);
  }

  private void stub(String name, String text) throws IOException {
    Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }

  private ProcessBuilder start(String variables) {
    ProcessBuilder builder = new ProcessBuilder(folder.resolve("bin/traceflow").toString());
    builder.environment().put("JAVA_HOME", folder.toString());
    builder.environment().put("XDG_CACHE_HOME", folder.toString());
    builder.environment().merge("PATH", folder + "/bin", (path, stubs) -> stubs + ":" + path);
    Stream.of(variables.split(" "))
        .map(pair -> pair.split("="))
        .forEach(pair -> builder.environment().put(pair[0], pair[1]));
    return builder;
  }

  private List<String> options(String variables) {
    return Command.run(start(variables)).output().lines().toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SLURM_STEP_TASKS_PER_NODE=1,4 SLURM_NODEID=0             | -XX:MaxRAMPercentage=80.00
          SLURM_STEP_TASKS_PER_NODE=1,4 SLURM_NODEID=1             | -XX:MaxRAMPercentage=20.00
          SLURM_STEP_TASKS_PER_NODE=4(x12),2(x2),1 SLURM_NODEID=11 | -XX:MaxRAMPercentage=20.00
          SLURM_STEP_TASKS_PER_NODE=4(x12),2(x2),1 SLURM_NODEID=13 | -XX:MaxRAMPercentage=40.00
          SLURM_STEP_TASKS_PER_NODE=2 SLURM_PTY_PORT=1             | -XX:MaxRAMPercentage=80.00
          SLURM_STEP_TASKS_PER_NODE=1 MPI_LOCALNRANKS=128          | -XX:MaxRAMPercentage=0.62
          PMI_LOCAL_SIZE=64                                        | -XX:MaxRAMPercentage=1.25
          PALS_LOCAL_SIZE=8                                        | -Xbatch
          SLURM_JOB_ID=7 SLURM_MEM_PER_NODE=4096                   | -XX:MaxRAM=4096m
          SLURM_JOB_ID=7 SLURM_MEM_PER_CPU=500 SLURM_CPUS_ON_NODE=6 | -XX:MaxRAM=3000m
          OSTYPE=linux-gnu                                         | -XX:+UseTransparentHugePages
          """)
  void theOptionsSuitTheNode(String variables, String option) {
    assertThat(options(variables)).contains(option);
  }

  @ParameterizedTest
  @CsvSource({
    "OMP_NUM_THREADS=1, -Xbatch",
    "SLURM_JOB_ID=7 SLURM_MEM_PER_NODE=0, -XX:MaxRAM=",
    "OSTYPE=darwin24, -XX:+UseTransparentHugePages",
    "TRACEFLOW_OPTS=-XX:+UseG1GC, -XX:+UseSerialGC"
  })
  void anOptionThatWouldDoHarmIsLeftOut(String variables, String option) {
    assertThat(options(variables)).contains("-jar").noneMatch(word -> word.startsWith(option));
  }

  @ParameterizedTest
  @CsvSource({
    "run case.toml, 0.25, true",
    "run case.toml --threads=1, 0.25, true",
    "run --threads 8 case.toml, 2.00, false",
    "run case.toml --threads=64, 5.00, false",
    "submit case.toml --threads=8, 0.25, true"
  })
  void threadsShareAHeapAndCompiler(String words, String initial, boolean isAlone) {
    ProcessBuilder builder = start("MPI_LOCALNRANKS=16");
    builder.environment().remove("TRACEFLOW_OPTS");
    builder.command().addAll(List.of(words.split(" ")));
    List<String> options = Command.run(builder).output().lines().toList();
    assertThat(options)
        .contains("-XX:MaxRAMPercentage=5.00", "-XX:InitialRAMPercentage=" + initial);
    assertThat(options.contains("-Xbatch")).isEqualTo(isAlone);
    assertThat(options.contains("-XX:+UseSerialGC")).isEqualTo(isAlone);
    assertThat(options.contains("-XX:ParallelGCThreads=8")).isNotEqualTo(isAlone);
  }

  @Test
  void withoutFlockOneOfSeveralFirstStartsPrepares() throws IOException {
    stub("flock", "#!/bin/bash\necho 'flock: 9: Function not implemented' >&2; exit 71");
    List<Command.Running> starts =
        Stream.generate(() -> Command.start(start("A=1"))).limit(3).toList();
    for (Command.Running start : starts) {
      Command ended = start.await();
      assertThat(ended.output()).contains("-jar");
      assertThat(ended.err()).isEmpty();
    }
    assertThat(folder.resolve("log")).hasContent("archived");
  }
}
