package traceflow.launch;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.comm.Transport;

/**
 * The transports that need a launcher, as tests start them. The MPIs that Debian lacks are found in
 * the folder that the property {@code traceflow.mpis} names, where .ci/run installs them.
 */
public enum Launchers {
  OPEN_MPI("openmpi", 3, "", "Open MPI v4"),
  /** MPICH is very slow with more ranks than cores, because it waits by polling. */
  MPICH("mpich", 2, "", "MPICH Version: 4"),
  OPEN_MPI_5("openmpi", 3, "openmpi", "Open MPI v5"),
  MPICH_5("mpich", 2, "mpich", "MPICH Version: 5"),
  INTEL_MPI("mpich", 2, "impi_rt", "Intel(R) MPI"),
  MPJ("", 3, "", "MPJ Express");

  public final Transport transport;
  public final int ranks;

  /** How the library's description of itself begins. */
  public final String version;

  private final String flavor;
  private final String condaPackage;

  Launchers(String flavor, int ranks, String condaPackage, String version) {
    transport = flavor.isEmpty() ? Transport.MPJ : Transport.MPI;
    this.flavor = flavor;
    this.ranks = ranks;
    this.condaPackage = condaPackage;
    this.version = version;
  }

  public Placement on(int someRanks) {
    return new Placement(someRanks, transport);
  }

  public Placement on(int someRanks, int threads) {
    return new Placement(someRanks, threads, transport, List.of());
  }

  /** The folder that the launcher and its library are installed under. */
  public Path prefix() {
    return condaPackage.isEmpty()
        ? Path.of("/usr")
        : Path.of(System.getProperty("traceflow.mpis", "/opt"), condaPackage);
  }

  private Path mpirun() {
    return prefix().resolve(condaPackage.isEmpty() ? "bin/mpirun." + flavor : "bin/mpirun");
  }

  /** The words that a user types to start two ranks. */
  public List<String> mpirunWords() {
    List<String> words = new ArrayList<>(List.of(mpirun().toString(), "-np", "2"));
    if (flavor.equals("openmpi")) {
      words.add("--oversubscribe");
    }
    return words;
  }

  /** An environment in which this launcher is the one in use. Skips the test if it is missing. */
  public Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>(System.getenv());
    if (this == MPJ) {
      Optionals.require(Files.exists(Path.of("/usr/share/mpj/lib/mpi.jar")), "libmpj-java");
    } else if (condaPackage.isEmpty()) {
      Optionals.require(Files.exists(mpirun()), this == OPEN_MPI ? "openmpi-bin" : "mpich");
      environment.put("TRACEFLOW_MPI", flavor);
    } else {
      Optionals.require(Files.exists(mpirun()), condaPackage + " from conda-forge");
      environment.put("PATH", mpirun().getParent() + File.pathSeparator + System.getenv("PATH"));
    }
    environment.put("OMPI_ALLOW_RUN_AS_ROOT", "1");
    environment.put("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    return environment;
  }

  /** As {@link #environment}, for a job outside a test's own hosts: shared memory and loopback. */
  public Map<String, String> onLoopback() {
    Map<String, String> environment = environment();
    environment.put("OMPI_MCA_btl", "self,vader");
    environment.put("OMPI_MCA_oob_tcp_if_include", "lo");
    environment.put("UCX_TLS", "self,sm");
    environment.put("HYDRA_IFACE", "lo");
    if (!condaPackage.isEmpty()) {
      // Their launchers listen on every interface, whatever they are told.
      Optionals.requireNamespaces();
      environment.put(Command.OWN_NETWORK, "1");
    }
    return environment;
  }
}
