package traceflow.simulation;

import java.util.List;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.comm.Timers;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;
import traceflow.model.CheckpointSettings;
import traceflow.output.folder.ResultFolder;
import traceflow.output.text.Summary;
import traceflow.report.EclipseSummary;
import traceflow.report.Report;
import traceflow.scheme.Scheme;

/**
 * A run that writes to a result folder. It can resume from a checkpoint and stop early, and it
 * keeps its results if it fails.
 */
public final class StoredRun {
  /** The summary's status of a run that can be resumed. */
  public static final String STOPPED = "stopped";

  private static final String FINISHED = "finished";
  private static final String RUNNING = "running";

  private final RankRun run;
  private final Communicator comm;
  private final ResultFolder folder;
  private final Observer observer;
  private final Stop stop;

  /**
   * Two flags that one max-reduction combines after each step: 1 + the rank that wants to stop, or
   * 0 if none does; and 1 if a checkpoint is due by any rank's clock.
   */
  private final double[] flags = new double[2];

  private long firstStep;

  /** Whether the run ended early and its final state was stored as a snapshot. */
  private boolean hasLastSnapshot;

  public StoredRun(RankRun run, ResultFolder folder, Observer observer, Stop stop) {
    this.run = run;
    this.folder = folder;
    this.observer = observer;
    this.stop = stop;
    comm = run.domain().comm();
  }

  /** Steps to the end time, or until told to stop. Collective. */
  public Summary advance(boolean resume) {
    run.timers().enter(Timers.Stage.OUTPUT);
    try (Recorder recorder = new Recorder(run, folder)) {
      String earlier = resume ? earlierStatus() : "";
      if (resume) {
        recorder.restore(observer, earlier.equals(FINISHED) || earlier.equals(STOPPED));
      }
      firstStep = run.stepControl().steps();
      if (earlier.equals(FINISHED) && run.stepControl().isFinished()) {
        observer.note("the run has finished already, so nothing is written");
        return summary(FINISHED);
      }
      Summary running = summary(RUNNING);
      running.write(folder, comm);
      try {
        recorder.open(observer);
        String reason = stepUntilStopped(recorder);
        Summary summary = reason.isEmpty() ? finish(recorder) : stop(recorder, reason);
        summary.write(folder, comm);
        report();
        return summary;
      } catch (RuntimeException | Error problem) {
        if (problem instanceof Failure failure && failure.isOnAllRanks()) {
          keepResults(recorder, failure);
        } else if (!(problem instanceof ThreadRanks.Aborted)) {
          // This rank failed alone, so no collective call is safe: reuse the summary from the
          // start.
          running
              .put("status", "failed")
              .put("error", problem.toString())
              .writeAlone(folder, comm.rank(), problem);
        }
        throw problem;
      }
    }
  }

  private Summary finish(Recorder recorder) {
    recorder.snapshot();
    recorder.checkpoint();
    recorder.finish();
    return summary(FINISHED);
  }

  /**
   * Ends the run early. The checkpoint is written before the final snapshot, because the job may be
   * killed soon, and because a resumed run must not include the extra step that the snapshot may
   * need. The summary describes the checkpoint's state, but has the snapshot's mass error.
   */
  private Summary stop(Recorder recorder, String reason) {
    recorder.checkpoint();
    recorder.finish();
    Summary summary = summary(STOPPED).put("reason", reason);
    hasLastSnapshot = recorder.snapshotEarly(observer);
    recorder.finish();
    Summary last = summary(STOPPED);
    return last.has(Scheme.MASS_ERROR)
        ? summary.put(Scheme.MASS_ERROR, last.get(Scheme.MASS_ERROR))
        : summary;
  }

  /**
   * Writes the report and any summary files. A failure is only a warning, since the results are
   * complete without them.
   */
  private void report() {
    comm.runCollectively(
        () -> {
          try {
            if (comm.isRoot()) {
              EclipseSummary.write(folder);
              Report.write(folder, folder.path().resolve(ResultFolder.REPORT));
            }
          } catch (Failure failure) {
            observer.warn("there is no report: " + failure.getMessage());
          }
        });
  }

  private String earlierStatus() {
    String status = "";
    try {
      if (comm.isRoot()) {
        status = String.valueOf(Result.open(folder.path()).summary().get("status"));
      }
    } catch (BadInputException noSummary) {
      // The previous job was killed before it wrote a summary, or there was no previous job.
    }
    return comm.broadcast(0, status);
  }

  /**
   * The run's summary. It omits the mass error unless the state is a snapshot, since only those are
   * solved tightly enough for the figure to be meaningful.
   */
  private Summary summary(String status) {
    Summary summary = run.summary(status).put("first_step", firstStep);
    if (!(hasLastSnapshot || run.stepControl().isAtOutput() || run.stepControl().isFinished())) {
      summary.remove(Scheme.MASS_ERROR);
    }
    return summary;
  }

  /**
   * Returns the reason for stopping, or an empty string if the end time was reached. A job takes at
   * least one step even if its time is up, so that a chain of jobs always makes progress.
   */
  private String stepUntilStopped(Recorder recorder) {
    TimeStepController stepControl = run.stepControl();
    CheckpointSettings settings = run.definition().checkpoints();
    double longestStep = 0;
    double savedAt = run.seconds();
    while (!stepControl.isFinished()) {
      double start = run.seconds();
      recorder.stepped(run.step(observer));
      if (stepControl.isAtOutput() && !stepControl.isFinished()) {
        summary(RUNNING).write(folder, comm);
      }
      double now = run.seconds();
      longestStep = Math.max(longestStep, now - start);
      String reason = stop.reason(longestStep);
      flags[0] = reason.isEmpty() ? 0 : comm.rank() + 1;
      flags[1] = now - savedAt >= settings.everyWallTime() ? 1 : 0;
      comm.allReduce(flags, flags.length, Reduction.MAX);
      if (flags[0] > 0 && !stepControl.isFinished()) {
        return comm.broadcast((int) flags[0] - 1, reason);
      }
      if (flags[1] > 0
          || (settings.everySteps().isPresent()
              && stepControl.steps() % settings.everySteps().getAsInt() == 0)) {
        recorder.checkpoint();
        savedAt = now;
      }
    }
    return "";
  }

  /**
   * Saves what it can after a failure. The cause may be a full disk, so each action is tried even
   * if the previous one failed.
   */
  private void keepResults(Recorder recorder, Failure failure) {
    List<Runnable> actions =
        List.of(
            recorder::finish,
            () -> hasLastSnapshot = recorder.snapshotEarly(observer),
            recorder::finish,
            () -> comm.runCollectively(recorder::close),
            () -> folder.removeTemporaryFiles(comm),
            () ->
                summary("failed")
                    .put("error", String.valueOf(failure.getMessage()))
                    .write(folder, comm),
            this::report);
    for (Runnable action : actions) {
      try {
        action.run();
      } catch (RunFailedException alsoFailed) {
        failure.addSuppressed(alsoFailed);
      }
    }
  }
}
