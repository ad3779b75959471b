package traceflow.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.comm.Transport;

/** The options of every command that runs on ranks. */
final class RankOptions {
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

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Overrides a key of the case, as in mesh.refine=3. An empty value removes it.")
  private List<String> overrides = new ArrayList<>();

  Optional<Integer> ranks() {
    return Optional.ofNullable(ranks);
  }

  Optional<Transport> transport() {
    return Optional.ofNullable(transport);
  }

  List<String> overrides() {
    return overrides;
  }
}
