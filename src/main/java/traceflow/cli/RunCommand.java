package traceflow.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.comm.Communicator;
import traceflow.failure.Numbers;
import traceflow.input.Case;
import traceflow.input.CaseFile;
import traceflow.output.ResultFolder;
import traceflow.output.Summary;
import traceflow.simulation.RankRun;

@Command(
    name = "run",
    description = "Runs a case and writes its results.",
    footer = "%nExample: traceflow run examples/mcwhorter.toml --ranks 2 --set mesh.refine=2")
final class RunCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(paramLabel = "CASE.toml", description = "The case file.")
  private Path file = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The result folder; by default a new one under results/.")
  private @Nullable Path out;

  @Option(names = "--overwrite", description = "Replaces the results that the folder holds.")
  private boolean overwrite;

  @Mixin private RankOptions options = new RankOptions();

  RunCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.run(
        options,
        () -> {
          Case definition = Case.of(CaseFile.read(file).withOverrides(options.overrides()));
          return comm -> run(comm, definition);
        });
  }

  private void run(Communicator comm, Case definition) {
    RankRun run = new RankRun(comm, definition);
    ResultFolder folder = claimFolder(comm);
    if (comm.isRoot()) {
      job.err().println(CheckCommand.describe(run) + "; writing to " + folder.path());
    }
    Summary summary;
    try (Progress progress = new Progress(comm, job.err())) {
      summary = run.advance(progress, folder);
    }
    if (comm.isRoot()) {
      job.out()
          .println(
              "finished: "
                  + summary.get("steps")
                  + " steps and "
                  + summary.get("linear_iterations")
                  + " linear iterations in "
                  + Numbers.rounded((Double) summary.get("wall_seconds"), 3)
                  + " s, with a mass error of "
                  + Numbers.rounded((Double) summary.get("mass_error"), 2));
      job.out().println("results: " + folder.path());
    }
  }

  private ResultFolder claimFolder(Communicator comm) {
    Path standard =
        Path.of("results", file.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", ""));
    ResultFolder.IfTaken ifTaken =
        overwrite
            ? ResultFolder.IfTaken.OVERWRITE
            : out == null ? ResultFolder.IfTaken.RENAME : ResultFolder.IfTaken.REFUSE;
    return ResultFolder.claim(comm, out == null ? standard : out, ifTaken);
  }
}
