package traceflow.cli;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;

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
      description = "What the ranks are; threads by default.")
  private @Nullable Transport transport;

  Optional<Integer> ranks() {
    return Optional.ofNullable(ranks).map(RankOptions::checked);
  }

  static int checked(int ranks) {
    if (ranks < 1 || ranks > MAX_LOCAL_RANKS) {
      throw new BadInputException(
          "--ranks is " + ranks + "; it must be from 1 to " + MAX_LOCAL_RANKS);
    }
    return ranks;
  }

  Optional<Transport> transport() {
    return Optional.ofNullable(transport);
  }
}
