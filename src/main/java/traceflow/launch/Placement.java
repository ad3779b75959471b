package traceflow.launch;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;

/**
 * The number of ranks in a job, their transport, and the hosts that they run on.
 *
 * @param threads the ranks in each of the transport's processes; all of them for threads alone
 * @param hosts the hosts that the user named for MPJ Express, or an empty list
 */
public record Placement(int ranks, int threads, Transport transport, List<String> hosts) {
  public Placement {
    if (transport == Transport.THREADS && threads != ranks) {
      throw new BadInputException(
          "--transport threads has all %d ranks in one process, but --threads is %d; leave one of them out"
              .formatted(ranks, threads));
    }
    if (ranks % threads != 0) {
      throw new BadInputException(
          "%d ranks do not fill processes of %d threads; --ranks counts the threads of all processes"
              .formatted(ranks, threads));
    }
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

  /** One process of threads, or one process for each rank. */
  public Placement(int ranks, Transport transport) {
    this(ranks, transport == Transport.THREADS ? ranks : 1, transport, List.of());
  }

  /**
   * Completes what a user has asked for. By default there is one process, and several communicate
   * by MPI.
   */
  public static Placement of(
      Optional<Integer> ranks,
      Optional<Integer> threads,
      Optional<Transport> transport,
      List<String> hosts) {
    int all = ranks.or(() -> threads).orElse(1);
    Transport chosen =
        transport.orElse(threads.orElse(all) == all ? Transport.THREADS : Transport.MPI);
    return new Placement(all, threads.orElse(new Placement(all, chosen).threads), chosen, hosts);
  }

  /** How many processes the transport joins. MPJ's multicore device runs them in one JVM. */
  public int processes() {
    return ranks / threads;
  }

  /** Returns the hosts for MPJ's cluster device, or empty if the job does not need that device. */
  Optional<Hosts> mpjHosts(Map<String, String> environment) {
    return transport == Transport.MPJ
        ? Hosts.of(hosts, processes(), threads, environment)
        : Optional.empty();
  }

  /** How many of the ranks share a JVM. */
  public int ranksPerProcess(Map<String, String> environment) {
    return transport == Transport.MPI || mpjHosts(environment).isPresent() ? threads : ranks;
  }
}
