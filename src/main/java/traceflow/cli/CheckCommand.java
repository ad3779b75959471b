package traceflow.cli;

import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import traceflow.comm.Communicator;
import traceflow.input.Case;
import traceflow.input.CaseFile;
import traceflow.partition.Subdomain;
import traceflow.simulation.RankRun;

@Command(
    name = "check",
    description = "Reads and checks a case and its mesh, and runs nothing.",
    footer = "%nExample: traceflow check examples/mcwhorter.toml --set mesh.refine=4")
final class CheckCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(paramLabel = "CASE.toml", description = "The case file.")
  private Path file = Path.of("");

  @Mixin private RankOptions options = new RankOptions();

  CheckCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.run(
        options,
        () -> {
          Case definition = Case.of(CaseFile.read(file).withOverrides(options.overrides()));
          return comm -> {
            RankRun run = new RankRun(comm, definition);
            if (comm.isRoot()) {
              job.out().println(file + " is valid: " + describe(run));
            }
          };
        });
  }

  static String describe(RankRun run) {
    Subdomain domain = run.domain();
    Communicator comm = domain.comm();
    return domain.mesh().outline().cellCount()
        + " cells and "
        + domain.faces().globalCount()
        + " faces on "
        + comm.size()
        + (comm.size() == 1 ? " rank (" : " ranks (")
        + comm.transport().name().toLowerCase(Locale.ROOT)
        + ")";
  }
}
