package traceflow.comm;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import traceflow.Optionals;

/** The transports that need a launcher, as tests start them. */
public enum Launchers {
  OPEN_MPI(Transport.MPI, "openmpi", 3),
  /** MPICH crawls with more ranks than cores. */
  MPICH(Transport.MPI, "mpich", 2),
  MPJ(Transport.MPJ, "", 3);

  public final Transport transport;
  public final int ranks;
  private final String flavor;

  Launchers(Transport transport, String flavor, int ranks) {
    this.transport = transport;
    this.flavor = flavor;
    this.ranks = ranks;
  }

  /** Skips the test unless this launcher is installed. */
  public Map<String, String> environment() {
    switch (this) {
      case OPEN_MPI -> Optionals.requireCommand("mpirun.openmpi", "openmpi-bin");
      case MPICH -> Optionals.requireCommand("mpirun.mpich", "mpich");
      case MPJ ->
          Optionals.require(Files.exists(Path.of("/usr/share/mpj/lib/mpi.jar")), "libmpj-java");
    }
    Map<String, String> environment = new HashMap<>(System.getenv());
    environment.put("TRACEFLOW_MPI", flavor);
    // Shared memory and loopback only.
    environment.put("OMPI_MCA_btl", "self,vader");
    environment.put("OMPI_MCA_oob_tcp_if_include", "lo");
    environment.put("UCX_TLS", "self,sm");
    environment.put("HYDRA_IFACE", "lo");
    return environment;
  }
}
