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
  static final int MAX_LOCAL_RANKS = 4096;

  @Option(
      names = "--ranks",
      paramLabel = "N",
      description =
          "How many ranks to start in all; 1 by default. Leave it out under mpirun or srun.")
  private @Nullable Integer ranks;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "How many ranks run in each process, as threads; under MPI, 1 by default.")
  private @Nullable Integer threads;

  @Option(
      names = "--transport",
      paramLabel = "threads|mpi|mpj",
      description = "How the ranks communicate; threads by default, or mpi for several processes.")
  private @Nullable Transport transport;

  @Option(
      names = "--hosts",
      split = ",",
      paramLabel = "HOST",
      description =
          "For MPJ Express: the hosts to spread the ranks over, by ssh. In a job, its nodes by default.")
  private List<String> hosts = new ArrayList<>();

  /**
   * Returns the requested placement.
   *
   * @param launched the processes that a launcher has started, which then give the defaults
   */
  Placement placement(Optional<Placement> launched) {
    Optional<Integer> each = checkedThreads(threads);
    return Placement.of(
        Optional.ofNullable(ranks)
            .map(count -> checked("--ranks", count))
            .or(() -> launched.map(job -> job.processes() * each.orElse(1))),
        each,
        Optional.ofNullable(transport).or(() -> launched.map(Placement::transport)),
        hosts);
  }

  static Optional<Integer> checkedThreads(@Nullable Integer threads) {
    return Optional.ofNullable(threads).map(count -> checked("--threads", count));
  }

  static int checked(String option, int count) {
    if (count < 1 || count > MAX_LOCAL_RANKS) {
      throw new BadInputException(
          option + " is " + count + "; it must be from 1 to " + MAX_LOCAL_RANKS);
    }
    return count;
  }
}
