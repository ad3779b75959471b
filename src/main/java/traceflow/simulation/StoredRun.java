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
import traceflow.report.Report;
import traceflow.scheme.Scheme;

/** A run with a result folder: it can resume, stop early, and keeps its results if it fails. */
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

  /** Whether any rank wants to stop, and whether any finds a checkpoint due. */
  private final double[] votes = new double[2];

  private long firstStep;

  /** Whether the run has ended early, and a snapshot holds the state that it ended in. */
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
          // The other ranks cannot be asked for their figures any more.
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
   * The checkpoint comes first: the job may be killed soon, and a resumed run must take the steps
   * of an unbroken one. The summary tells where that goes on, with the last snapshot's mass error.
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

  /** The results stand without it. */
  private void report() {
    comm.runCollectively(
        () -> {
          try {
            if (comm.isRoot()) {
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
      // The last job was killed early, or there was none.
    }
    return comm.broadcast(0, status);
  }

  /** The mass error is that of a snapshot, so a state that has none gives no such figure. */
  private Summary summary(String status) {
    Summary summary = run.summary(status).put("first_step", firstStep);
    if (!(hasLastSnapshot || run.stepControl().isAtOutput() || run.stepControl().isFinished())) {
      summary.remove(Scheme.MASS_ERROR);
    }
    return summary;
  }

  /** Returns the reason to stop, or nothing at the end. Every job takes a step, however late. */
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
      votes[0] = reason.isEmpty() ? 0 : comm.rank() + 1;
      votes[1] = now - savedAt >= settings.everyWallTime() ? 1 : 0;
      comm.allReduce(votes, votes.length, Reduction.MAX);
      if (votes[0] > 0 && !stepControl.isFinished()) {
        return comm.broadcast((int) votes[0] - 1, reason);
      }
      if (votes[1] > 0
          || (settings.everySteps().isPresent()
              && stepControl.steps() % settings.everySteps().getAsInt() == 0)) {
        recorder.checkpoint();
        savedAt = now;
      }
    }
    return "";
  }

  /** The failure may be a full disk, so each part is tried whatever became of the last. */
  private void keepResults(Recorder recorder, Failure failure) {
    List<Runnable> parts =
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
    for (Runnable part : parts) {
      try {
        part.run();
      } catch (RunFailedException alsoFailed) {
        failure.addSuppressed(alsoFailed);
      }
    }
  }
}
