package traceflow.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.comm.Transport;

/** How a process interprets the environment variables of each launcher. */
class LaunchTest {
  @TempDir private Path folder;

  private static Map<String, String> variables(String text) {
    return Stream.of(text.split(" "))
        .map(pair -> pair.split("="))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }

  @ParameterizedTest
  @CsvSource({
    "OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_RANK=3 PMI_SIZE=2 PMI_RANK=1, OPENMPI, 3, 4",
    "MPI_LOCALNRANKS=1 PMI_SIZE=1 PMI_RANK=0 SLURM_STEP_NUM_TASKS=1, MPICH, 0, 1",
    "SLURM_STEP_NUM_TASKS=8 SLURM_PROCID=5 PMIX_RANK=5, OPENMPI, 5, 8",
    "SLURM_STEP_NUM_TASKS=8 SLURM_PROCID=5 PMI_SIZE=8 PMI_RANK=5, MPICH, 5, 8",
    "SLURM_STEP_NUM_TASKS=8 SLURM_PROCID=5 PALS_APID=17, MPICH, 5, 8",
    "PALS_RANKID=6 PALS_LOCAL_SIZE=4 PMIX_RANK=6, MPICH, 6,"
  })
  void aRankKnowsItsJob(String environment, MpiFlavor flavor, int rank, Integer size) {
    TaskEnvironment task = new TaskEnvironment(variables(environment));
    assertThat(task.isRank()).isTrue();
    assertThat(task.flavor()).isEqualTo(flavor);
    assertThat(task.rank()).isEqualTo(rank);
    assertThat(task.size()).isEqualTo(Optional.ofNullable(size));
  }

  @ParameterizedTest
  @CsvSource({
    "SLURM_JOB_ID=7 SLURM_NTASKS=8 SLURM_PROCID=0",
    "SLURM_STEP_NUM_TASKS=1 PMI_SIZE=1 PMI_RANK=0",
    "SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0"
  })
  void aBatchShellOrASingleTaskIsNoRank(String environment) {
    assertThat(Launch.detect(new String[0], variables(environment))).isEmpty();
  }

  private Path install(String name) throws IOException {
    Path file = folder.toRealPath().resolve(name);
    Files.createDirectories(file.getParent());
    assertThat(Files.createFile(file).toFile().setExecutable(true)).isTrue();
    return file;
  }

  private static Optional<Path> locate(Map<String, String> environment, Path launcher) {
    return new MpiSearch(MpiFlavor.MPICH, environment).locate(Optional.ofNullable(launcher));
  }

  @Test
  void theLibraryIsTheLaunchersOwnThenThatOnThePathThenCrays() throws IOException {
    Path proxy = install("intel/bin/hydra_pmi_proxy");
    Path intel = install("intel/lib/release/libmpi.so.12");
    Path path = install("mpich/bin/mpiexec").getParent();
    Path mpich = install("mpich/lib64/libmpi.so.12");
    install("cray/lib/libmpi_gtl_cuda.so.0");
    Path cray = install("cray/lib/libmpi_gnu_123.so.12");
    String crayPrefix = cray.getParent().getParent().toString();
    Map<String, String> all = Map.of("PATH", path.toString(), "CRAY_MPICH_DIR", crayPrefix);
    assertThat(locate(all, proxy)).contains(intel);
    assertThat(locate(all, null)).contains(mpich);
    assertThat(locate(Map.of("CRAY_MPICH_DIR", crayPrefix), null)).contains(cray);
    assertThat(locate(Map.of("TRACEFLOW_MPI_LIBRARY", "/own.so"), proxy))
        .contains(Path.of("/own.so"));
    assertThat(locate(Map.of("PATH", "/usr/bin"), null)).isEmpty();
  }

  @Test
  void aLibraryThatFailsToLoadIsNotReplacedByAnother() throws IOException {
    Path broken = install("mpich/lib/libmpi.so.12");
    Map<String, String> environment =
        Map.of("PATH", install("mpich/bin/mpirun").getParent().toString());
    assertThatThrownBy(() -> new MpiSearch(MpiFlavor.MPICH, environment).load(warning -> {}))
        .hasMessageContaining("cannot load MPICH (" + broken, "too short");
  }

  @Test
  void mpjSpansTheNodesOfAJob() throws IOException {
    Placement four = new Placement(4, Transport.MPJ);
    Path nodes = Files.writeString(folder.resolve("nodes"), "a\na\nb\nb\n");
    assertThat(four.mpjHosts(Map.of("PBS_NODEFILE", nodes.toString(), "TRACEFLOW_SSH", "rsh -x")))
        .contains(new Hosts.Listed(List.of("a", "b"), List.of("rsh", "-x")));
    assertThat(four.ranksPerProcess(Map.of("SLURM_JOB_NUM_NODES", "2"))).isEqualTo(1);
    assertThat(four.ranksPerProcess(Map.of("SLURM_JOB_NUM_NODES", "1"))).isEqualTo(4);
    assertThatThrownBy(() -> new Placement(2, 1, Transport.MPJ, List.of("-oProxyCommand=x")))
        .hasMessageContaining("not a host's name");
    assertThatThrownBy(() -> new Placement(2, 1, Transport.MPI, List.of("a")))
        .hasMessageContaining("--hosts needs --transport mpj");
  }
}
