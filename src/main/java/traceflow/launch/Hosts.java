package traceflow.launch;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Machine;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/** The machines of an MPJ Express job, and the commands that start a process for each rank. */
sealed interface Hosts {
  /** The environment variable that gives the remote shell command to use in place of ssh. */
  String REMOTE_SHELL_VARIABLE = "TRACEFLOW_SSH";

  /** Gives the shell command of a rank. */
  interface RankCommand {
    /**
     * Returns the command line.
     *
     * @param rank a shell word that expands to the rank's number
     * @param launcherHost the name or address at which the rank can reach this machine
     */
    String of(String rank, String launcherHost);
  }

  /** A command that starts some ranks, and their description for a message. */
  record Start(String description, List<String> command) {}

  int count();

  List<Start> starts(int ranks, RankCommand command);

  /**
   * Returns the named hosts, or else the nodes of a Slurm or PBS job that has several.
   *
   * @param ranks the number of MPJ's ranks, each of which is a process with that many threads
   */
  static Optional<Hosts> of(
      List<String> named, int ranks, int threads, Map<String, String> environment) {
    if (!named.isEmpty()) {
      return Optional.of(new Listed(named, remoteShell(environment)));
    }
    String slurmNodes = environment.getOrDefault("SLURM_JOB_NUM_NODES", "");
    Hosts allocated =
        slurmNodes.matches("\\d{1,9}")
            ? new SlurmNodes(Integer.parseInt(slurmNodes), threads)
            : new Listed(pbsNodes(environment), remoteShell(environment));
    return Optional.of(allocated).filter(hosts -> hosts.count() > 1 && ranks > 1);
  }

  private static List<String> pbsNodes(Map<String, String> environment) {
    String file = environment.get("PBS_NODEFILE");
    try {
      return file == null
          ? List.of()
          : Files.readAllLines(Path.of(file)).stream()
              .map(String::strip)
              .filter(line -> !line.isEmpty())
              .distinct()
              .toList();
    } catch (IOException e) {
      throw new BadInputException(
          "cannot read PBS_NODEFILE, " + file + ": " + Failure.reason(e), e);
    }
  }

  /**
   * The default is ssh, set to fail instead of prompting for a password and to detect dead hosts.
   */
  private static List<String> remoteShell(Map<String, String> environment) {
    String own = environment.getOrDefault(REMOTE_SHELL_VARIABLE, "").strip();
    return own.isEmpty()
        ? List.of("ssh", "-o", "BatchMode=yes", "-o", "ServerAliveInterval=15")
        : List.of(own.split("\\s+"));
  }

  /** The nodes of this Slurm job, on which one job step starts all ranks. */
  record SlurmNodes(int count, int cpusPerTask) implements Hosts {
    @Override
    public List<Start> starts(int ranks, RankCommand command) {
      List<String> srun =
          List.of(
              "srun",
              "--mpi=none",
              "--nodes=" + Math.min(count, ranks),
              "--ntasks=" + ranks,
              "--cpus-per-task=" + cpusPerTask,
              // A rank that stops with a checkpoint exits with 75, which must not kill the others.
              "--kill-on-bad-exit=0",
              "--wait=5",
              "sh",
              "-c",
              command.of("\"$SLURM_PROCID\"", Machine.hostName()));
      return List.of(new Start("srun", srun));
    }
  }

  /**
   * A list of named hosts. Each gets a block of consecutive ranks, by remote shell if not local.
   */
  record Listed(List<String> names, List<String> remoteShell) implements Hosts {
    /** Any port will do, since connecting a datagram socket sends nothing. */
    private static final int ANY_PORT = 9;

    @Override
    public int count() {
      return (int) names.stream().distinct().count();
    }

    @Override
    public List<Start> starts(int ranks, RankCommand command) {
      return IntStream.range(0, ranks)
          .mapToObj(
              rank -> start(rank, names.get((int) ((long) rank * names.size() / ranks)), command))
          .toList();
    }

    private Start start(int rank, String host, RankCommand command) {
      List<String> words = new ArrayList<>();
      if (isThisHost(host)) {
        words.addAll(List.of("sh", "-c", command.of("" + rank, "127.0.0.1")));
      } else {
        words.addAll(remoteShell);
        words.addAll(List.of(host, command.of("" + rank, addressTowards(host))));
      }
      return new Start("rank " + rank + " on " + host, words);
    }

    private static boolean isThisHost(String host) {
      try {
        InetAddress address = InetAddress.getByName(host);
        return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
      } catch (IOException onlyKnownToSsh) {
        return host.equals(Machine.hostName());
      }
    }

    /** Returns the address of the local network interface that routes to another host. */
    private static String addressTowards(String host) {
      try (DatagramSocket route = new DatagramSocket()) {
        route.connect(new InetSocketAddress(host, ANY_PORT));
        return route.getLocalAddress().getHostAddress();
      } catch (IOException onlyKnownToSsh) {
        return Machine.hostName();
      }
    }
  }
}
