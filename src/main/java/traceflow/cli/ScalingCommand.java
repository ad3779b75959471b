package traceflow.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.cluster.ScalingReport;
import traceflow.cluster.ScalingRuns;
import traceflow.cluster.ScalingStudy;
import traceflow.cluster.WallTime;
import traceflow.comm.Transport;
import traceflow.comm.halo.ExchangeMode;
import traceflow.failure.BadInputException;
import traceflow.input.cases.CaseReference;
import traceflow.launch.Shell;
import traceflow.output.folder.OutputLock;

@Command(
    name = "scaling",
    description = "Runs a case on several rank counts, here or as jobs, and compares the runs.",
    footer = "%nExample: traceflow scaling examples/mcwhorter.toml --ranks 1,2,4 --refine 2,3")
final class ScalingCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(
      paramLabel = "CASE.toml|DIR",
      description = "The case file; or a study's folder, to collect its finished runs.")
  private Path file = Path.of("");

  @Mixin private Overrides overrides = new Overrides();

  @Option(
      names = "--ranks",
      split = ",",
      paramLabel = "N",
      description = "The rank counts, as in 1,2,4.")
  private List<Integer> ranks = new ArrayList<>();

  @Option(
      names = "--refine",
      split = ",",
      paramLabel = "LEVEL",
      description = "The refinements to study; the case's by default.")
  private List<Integer> refinements = new ArrayList<>();

  @Option(
      names = "--exchange",
      split = ",",
      paramLabel = "nonzero|all",
      description = "The exchanges to study; give both to compare them.")
  private List<ExchangeMode> exchanges = new ArrayList<>();

  @Option(names = "--weak", description = "Grows the mesh with the ranks.")
  private boolean weak;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "The runs of each point; 3 by default.")
  private int repeats = 3;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The study's folder; by default a new one under results/.")
  private @Nullable Path out;

  @Option(
      names = "--transport",
      paramLabel = "threads|mpi|mpj",
      description =
          "The transport of runs on this machine; threads by default, or mpi for several processes.")
  private @Nullable Transport transport;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The most ranks in a process; in jobs, those of a socket by default.")
  private @Nullable Integer threads;

  @Mixin private SiteOptions site = new SiteOptions();

  @Option(
      names = "--ranks-per-node",
      paramLabel = "M",
      description = "For jobs: the most ranks on a node.")
  private int ranksPerNode;

  @Option(
      names = "--time",
      paramLabel = "HH:MM:SS",
      converter = WallTimeConverter.class,
      description = "For jobs: the limit of each job.")
  private @Nullable WallTime time;

  ScalingCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          if (job.launch().isPresent()) {
            throw new BadInputException(
                "scaling starts its own ranks; run it without mpirun or srun");
          }
          if (Files.isDirectory(file)) {
            collect(file);
          } else {
            study(new CaseReference(file, overrides.list()));
          }
          return 0;
        });
  }

  private void study(CaseReference reference) {
    if (ranks.isEmpty() || ranks.stream().anyMatch(count -> count < 1) || repeats < 1) {
      throw new BadInputException(
          "give rank counts such as --ranks 1,2,4; they and --repeats must be 1 or more");
    }
    ScalingStudy study =
        ScalingStudy.of(
            reference.read(), new ScalingStudy.Plan(ranks, refinements, exchanges, repeats, weak));
    Path folder =
        out != null
            ? out
            : OutputLock.preview(
                Path.of("results", reference.name() + "-scaling"), OutputLock.IfTaken.RENAME);
    ScalingRuns runs =
        new ScalingRuns(study, reference, RankOptions.checkedThreads(threads), folder);
    if (!site.arePresent() && time == null && ranksPerNode == 0) {
      ranks.forEach(count -> RankOptions.checked("--ranks", count));
      runs.runHere(Optional.ofNullable(transport), Main.class, job.err()::println);
      collect(folder);
    } else if (time == null || ranksPerNode < 1) {
      throw new BadInputException("jobs need --time, and --ranks-per-node of 1 or more");
    } else if (site.isDryRun()) {
      runs.scripts(site.site(), ranksPerNode, time).forEach(job.out()::println);
    } else {
      runs.submit(site.site(), ranksPerNode, time, job.out()::println, job::warn);
      job.out()
          .println(
              "when the jobs have ended, run: traceflow scaling "
                  + Shell.quoted(folder.toString()));
    }
  }

  private void collect(Path folder) {
    job.out().println(new ScalingReport(folder, job::warn).write());
  }
}
