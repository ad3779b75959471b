package traceflow.launch;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;

/**
 * The number of ranks in a job, their transport, and the hosts that they run on.
 *
 * @param hosts the hosts that the user named for MPJ Express, or an empty list
 */
public record Placement(int ranks, Transport transport, List<String> hosts) {
  public Placement {
    if (!hosts.isEmpty() && transport != Transport.MPJ) {
      throw new BadInputException(
          "--hosts needs --transport mpj; under native MPI, give the hosts to mpirun");
    }
    for (String host : hosts) {
      if (!host.matches("\\w[\\w.-]*")) {
        throw new BadInputException("--hosts holds '" + host + "', which is not a host's name");
      }
    }
  }

  public Placement(int ranks, Transport transport) {
    this(ranks, transport, List.of());
  }

  /** Returns the hosts for MPJ's cluster device, or empty if the job does not need that device. */
  Optional<Hosts> mpjHosts(Map<String, String> environment) {
    return transport == Transport.MPJ ? Hosts.of(hosts, ranks, environment) : Optional.empty();
  }

  /** How many of the ranks share a JVM. */
  public int ranksPerProcess(Map<String, String> environment) {
    return transport == Transport.MPI || mpjHosts(environment).isPresent() ? 1 : ranks;
  }
}
