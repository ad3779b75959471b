package traceflow.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.launch.Placement;

/** The options of every command that runs on ranks. */
final class RankOptions {
  private static final int MAX_LOCAL_RANKS = 4096;

  @Option(
      names = "--ranks",
      paramLabel = "N",
      description = "How many ranks to start; 1 by default. Leave it out under mpirun or srun.")
  private @Nullable Integer ranks;

  @Option(
      names = "--transport",
      paramLabel = "threads|mpi|mpj",
      description = "How the ranks communicate; threads by default.")
  private @Nullable Transport transport;

  @Option(
      names = "--hosts",
      split = ",",
      paramLabel = "HOST",
      description =
          "For MPJ Express: the hosts to spread the ranks over, by ssh. In a job, its nodes by default.")
  private List<String> hosts = new ArrayList<>();

  /** Returns the requested placement. The defaults are the launcher's values, or one thread. */
  Placement placement(Optional<Placement> launched) {
    Placement standard = launched.orElse(new Placement(1, Transport.THREADS));
    return new Placement(
        ranks == null ? standard.ranks() : checked(ranks),
        transport == null ? standard.transport() : transport,
        hosts);
  }

  static int checked(int ranks) {
    if (ranks < 1 || ranks > MAX_LOCAL_RANKS) {
      throw new BadInputException(
          "--ranks is " + ranks + "; it must be from 1 to " + MAX_LOCAL_RANKS);
    }
    return ranks;
  }
}
