package traceflow.cli;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import traceflow.cluster.WallTime;
import traceflow.comm.Communicator;
import traceflow.failure.Numbers;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.launch.Launcher;
import traceflow.launch.Shell;
import traceflow.output.folder.OutputLock;
import traceflow.output.folder.StopFile;
import traceflow.output.text.Summary;
import traceflow.simulation.RankRun;
import traceflow.simulation.Stop;
import traceflow.simulation.StoredRun;

@Command(
    name = "run",
    description = "Runs a case and writes its results.",
    footer = "%nExample: traceflow run examples/mcwhorter.toml --ranks 2 --set mesh.refine=2")
final class RunCommand implements Callable<Integer> {
  private final Job job;

  @Mixin private CaseOptions caseOptions = new CaseOptions();
  @Mixin private FolderOptions folder = new FolderOptions();

  @Option(names = "--overwrite", description = "Replaces the results that the folder holds.")
  private boolean overwrite;

  @Option(
      names = "--verbose",
      description = "Prints each attempted step and each nonlinear iteration.")
  private boolean verbose;

  @Mixin private RankOptions options = new RankOptions();

  @Option(
      names = "--time",
      paramLabel = "HH:MM:SS",
      converter = WallTimeConverter.class,
      description =
          "The wall time allowed. The run stops ahead of it, with a checkpoint and status 75.")
  private @Nullable WallTime limit;

  RunCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    Stop stop =
        new Stop(WallTime.secondsLeft(Optional.ofNullable(limit), System.getenv(), Instant.now()));
    return job.run(
        options,
        () -> {
          OutputLock.IfTaken ifTaken = folder.ifTaken(overwrite);
          Function<Communicator, CaseFile> parser = caseOptions.reference().parser();
          return comm -> run(comm, Case.of(comm, parser.apply(comm)), ifTaken, stop);
        },
        Optional.of(stop::request));
  }

  private int run(Communicator comm, Case definition, OutputLock.IfTaken ifTaken, Stop stop) {
    RankRun run = new RankRun(comm, definition);
    Summary summary;
    Path path;
    try (Progress progress = new Progress(comm, job.err());
        OutputLock outputLock =
            OutputLock.of(comm, folder.wanted(caseOptions.reference()), ifTaken, progress::warn);
        StopFile stopFile = new StopFile(comm, outputLock.folder(), stop::request)) {
      path = outputLock.folder().path();
      progress.note(CheckCommand.describe(run) + "; writing to " + path);
      run.reportInputMessages(progress);
      run.meshAdvice().ifPresent(progress::note);
      run.schemeChoice().ifPresent(progress::note);
      if (verbose) {
        run.monitor(progress::note);
      }
      summary =
          new StoredRun(run, outputLock.folder(), progress, stop)
              .advance(ifTaken == OutputLock.IfTaken.RESUME);
    }
    boolean stopped = summary.get("status").equals(StoredRun.STOPPED);
    if (comm.isRoot()) {
      job.out()
          .println(
              stopped
                  ? stopped(summary) + " --out " + Shell.quoted(path.toString())
                  : finished(summary));
      job.out().println("results: " + path);
    }
    return stopped ? Launcher.STOPPED : 0;
  }

  private static String stopped(Summary summary) {
    return "stopped for "
        + summary.get("reason")
        + " at t = "
        + Numbers.brief((Double) summary.get("time"))
        + " s, with a checkpoint after step "
        + summary.get("steps")
        + "; continue with --resume";
  }

  private static String finished(Summary summary) {
    return "finished: "
        + summary.get("steps")
        + " steps and "
        + summary.get("linear_iterations")
        + " linear iterations in "
        + Numbers.rounded((Double) summary.get("wall_seconds"), 3)
        + " s"
        + (summary.has("mass_error")
            ? ", with a mass error of " + Numbers.rounded((Double) summary.get("mass_error"), 2)
            : "");
  }
}
