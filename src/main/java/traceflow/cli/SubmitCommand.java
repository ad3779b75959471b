package traceflow.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import traceflow.cluster.BatchJob;
import traceflow.cluster.WallTime;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.output.checkpoint.Checkpoints;
import traceflow.output.folder.OutputLock;
import traceflow.output.folder.ResultFolder;
import traceflow.simulation.DryRun;

@Command(
    name = "submit",
    description = "Checks a case, writes a job script for it, and submits that.",
    footer =
        "%nExample: traceflow submit case.toml --scheduler slurm --nodes 4 --ranks-per-node 32 --time 02:00:00")
final class SubmitCommand implements Callable<Integer> {
  private static final int MAX_RANKS = 1 << 20;

  private final Job job;

  @Mixin private CaseOptions caseOptions = new CaseOptions();
  @Mixin private FolderOptions folder = new FolderOptions();
  @Mixin private SiteOptions site = new SiteOptions();

  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes; 1 by default.")
  private int nodes = 1;

  @Option(
      names = "--ranks-per-node",
      paramLabel = "M",
      required = true,
      description = "The ranks on each node, normally one for each core.")
  private int ranksPerNode;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The ranks in each process; by default those of a socket.")
  private @Nullable Integer threads;

  @Option(
      names = "--time",
      paramLabel = "HH:MM:SS",
      required = true,
      converter = WallTimeConverter.class,
      description = "The wall time limit of each job.")
  private WallTime time = new WallTime(0);

  @Option(names = "--no-requeue", description = "Leaves a job that stops early out of the queue.")
  private boolean noRequeue;

  SubmitCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(this::submit);
  }

  private int submit() {
    if (nodes < 1 || ranksPerNode < 1 || (long) nodes * ranksPerNode > MAX_RANKS) {
      throw new BadInputException(
          "--nodes and --ranks-per-node must be 1 or more, and give at most "
              + MAX_RANKS
              + " ranks");
    }
    CaseReference reference = caseOptions.reference();
    BatchJob batch =
        new BatchJob(
            site.site(),
            reference,
            nodes,
            ranksPerNode,
            RankOptions.checkedThreads(threads),
            time,
            !noRequeue);
    Case definition = reference.read();
    DryRun dryRun = DryRun.of(definition, batch.ranks());
    OutputLock.IfTaken ifTaken = folder.ifTaken(false);
    Path path = OutputLock.preview(folder.wanted(reference), ifTaken);
    Checkpoints.requireResumable(new ResultFolder(path), definition.problem(), dryRun.cells());
    dryRun.notes().forEach(job.err()::println);
    if (site.isDryRun()) {
      job.out().print(batch.script(path, dryRun.memory()));
    } else {
      job.out()
          .println(
              batch.submit(path, ifTaken == OutputLock.IfTaken.RESUME, dryRun.memory(), job::warn));
    }
    return 0;
  }
}
