package traceflow.cluster;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.input.cases.CaseReference;
import traceflow.launch.Launcher;
import traceflow.launch.Placement;
import traceflow.launch.Shell;
import traceflow.simulation.DryRun;
import traceflow.simulation.MemoryEstimate;

/** Starts the runs of a scaling study. The constructor first checks each with a dry run. */
public final class ScalingRuns {
  private final ScalingStudy study;
  private final CaseReference base;
  private final Optional<Integer> threads;
  private final Path folder;

  /** The memory estimates, by series and rank count. */
  private final Map<List<Object>, MemoryEstimate> memories = new HashMap<>();

  /** {@code threads} is the most ranks in a process, if the user has chosen it. */
  public ScalingRuns(
      ScalingStudy study, CaseReference base, Optional<Integer> threads, Path folder) {
    this.study = study;
    this.base = base;
    this.threads = threads;
    this.folder = folder;
    study.points().forEach(this::memory);
  }

  private MemoryEstimate memory(ScalingStudy.Point point) {
    return memories.computeIfAbsent(
        List.of(point.series(), point.ranks()),
        key -> DryRun.of(base.with(point.overrides()).read(), point.ranks()).memory());
  }

  /** Runs the points in sequence on this machine, each in new processes so that no JVM is warm. */
  public void runHere(Optional<Transport> transport, Class<?> main, Consumer<String> progress) {
    List<ProcessBuilder> jobs = new ArrayList<>();
    for (ScalingStudy.Point point : study.points()) {
      List<String> arguments =
          new ArrayList<>(base.with(point.overrides()).runArguments(point.folder(folder)));
      Placement placement =
          Placement.of(Optional.of(point.ranks()), threadsFor(point.ranks()), transport, List.of());
      arguments.add("--ranks=" + placement.ranks());
      arguments.add("--threads=" + placement.threads());
      jobs.add(Launcher.job(placement, main, arguments, System.getenv()));
    }
    study.create(folder);
    for (int k = 0; k < jobs.size(); k++) {
      Path results = study.points().get(k).folder(folder);
      progress.accept("run " + (k + 1) + " of " + jobs.size() + ": " + results);
      File log = new File(results + ".log");
      int status = Launcher.run(jobs.get(k).redirectErrorStream(true).redirectOutput(log));
      if (status != 0) {
        throw new RunFailedException(
            "that run ended with status %d; see %s. To collect the others, run: traceflow scaling %s"
                .formatted(status, log, Shell.quoted(folder.toString())));
      }
    }
  }

  public List<String> scripts(Site site, int ranksPerNode, WallTime time) {
    return study.points().stream()
        .map(
            point ->
                job(point, site, ranksPerNode, time).script(point.folder(folder), memory(point)))
        .toList();
  }

  public void submit(
      Site site,
      int ranksPerNode,
      WallTime time,
      Consumer<String> replies,
      Consumer<String> warnings) {
    // Generate every script first, so that input errors are found before any job is queued.
    scripts(site, ranksPerNode, time);
    study.create(folder);
    for (ScalingStudy.Point point : study.points()) {
      replies.accept(
          job(point, site, ranksPerNode, time)
              .submit(point.folder(folder), false, memory(point), warnings));
    }
  }

  /** The job does not requeue, because the time of a resumed run is not comparable. */
  private BatchJob job(ScalingStudy.Point point, Site site, int ranksPerNode, WallTime time) {
    int nodes = (point.ranks() + ranksPerNode - 1) / ranksPerNode;
    if (point.ranks() % nodes != 0) {
      throw new BadInputException(
          "%d ranks do not fill %d nodes evenly; change --ranks or --ranks-per-node"
              .formatted(point.ranks(), nodes));
    }
    return new BatchJob(
        site,
        base.with(point.overrides()),
        nodes,
        point.ranks() / nodes,
        threadsFor(point.ranks() / nodes),
        time,
        false);
  }

  private Optional<Integer> threadsFor(int ranksOnNode) {
    return threads.map(most -> Math.min(most, ranksOnNode));
  }
}
