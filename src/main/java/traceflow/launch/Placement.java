package traceflow.launch;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;

/**
 * How many ranks a job has, what they are, and where they run.
 *
 * @param hosts those that the user named for MPJ Express's ranks; often none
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

  /** The hosts that MPJ's cluster device would span; nothing if its multicore device will do. */
  Optional<Hosts> mpjHosts(Map<String, String> environment) {
    return transport == Transport.MPJ ? Hosts.of(hosts, ranks, environment) : Optional.empty();
  }

  /** How many of the ranks share a JVM. */
  public int ranksPerProcess(Map<String, String> environment) {
    return transport == Transport.MPI || mpjHosts(environment).isPresent() ? 1 : ranks;
  }
}
