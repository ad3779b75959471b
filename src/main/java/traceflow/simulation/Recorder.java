package traceflow.simulation;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.output.checkpoint.Checkpoints;
import traceflow.output.folder.Identity;
import traceflow.output.folder.ResultFolder;
import traceflow.output.parallel.Writers;
import traceflow.output.series.Series;
import traceflow.output.series.Views;
import traceflow.output.text.History;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/** Writes a run's history, snapshots and checkpoints as it advances. Its methods are collective. */
final class Recorder implements AutoCloseable {
  private static final List<String> COLUMNS = List.of("time", "step", "step_size", "iterations");

  /**
   * A run that ends early stores its state as a snapshot without a further step if the relative
   * mass error is at most this.
   */
  private static final double MASS_TOLERANCE = 1e-10;

  private final RankRun run;
  private final TimeStepController stepControl;
  private final ResultFolder folder;
  private final Writers writers;
  private final Series series;
  private final History history;
  private final Checkpoints checkpoints;
  private final DateColumns dates;
  private final int firstOfScheme;
  private final double[] row;
  private long savedStep = -1;

  /** Creates the writers, without reading or writing any file. */
  Recorder(RankRun run, ResultFolder folder) {
    this.run = run;
    this.folder = folder;
    stepControl = run.stepControl();
    Subdomain domain = run.domain();
    Identity identity = Identity.of(domain, run.definition().problem());
    dates = new DateColumns(run.definition().model(), run.definition().numerics().time().outputs());
    firstOfScheme = COLUMNS.size() + dates.names().size();
    List<String> columns =
        Stream.of(COLUMNS, dates.names(), run.scheme().historyColumns(), run.probes().columns())
            .flatMap(List::stream)
            .toList();
    writers = new Writers(folder, domain.comm());
    series = new Series(folder, domain, run.output(), writers, identity);
    history = new History(folder, domain.comm(), columns);
    checkpoints = new Checkpoints(folder, domain, writers, identity);
    row = new double[columns.size()];
  }

  private void visit(StateVisitor state) {
    run.visit(state);
    series.visit(state);
    history.visit(state);
  }

  /**
   * Restores the state from the newest intact checkpoint, if there is one. It changes no file.
   *
   * @param wasSaved whether the previous job finished or stopped normally, and so wrote a
   *     checkpoint
   */
  void restore(Observer observer, boolean wasSaved) {
    if (wasSaved && !checkpoints.exist()) {
      throw new BadInputException(
              "cannot resume %s: its checkpoints are gone; to start anew and lose its results, use run --overwrite"
                  .formatted(folder.path()))
          .onAllRanks();
    }
    if (!checkpoints.restore(this::visit, observer::warn)) {
      series.requireSameIdentity();
      observer.note("there is no checkpoint to resume from; starting at t = 0");
      return;
    }
    savedStep = stepControl.steps();
    String time = Numbers.brief(stepControl.time());
    if (stepControl.time() > stepControl.end()) {
      throw new BadInputException(
              "cannot resume %s: it has reached t = %s s, which is past time.end; raise that"
                  .formatted(folder.path(), time))
          .onAllRanks();
    }
    observer.note("resuming at t = " + time + " s, after step " + savedStep);
    String method = run.output().numerics().method();
    if (!method.equals(run.definition().numerics().method())) {
      observer.note("scheme: " + method + ", as in the checkpoint");
    }
  }

  /** Opens the output files, and discards whatever an earlier job wrote after the present state. */
  void open(Observer observer) {
    Communicator comm = run.domain().comm();
    checkpoints.markDamagedAfter(savedStep);
    folder.removeTemporaryFiles(comm);
    folder.write(comm, ResultFolder.CASE, run.definition()::asRun);
    series.open(observer::warn);
    Views.write(folder, run.domain());
    history.open(observer::warn);
    if (stepControl.steps() == 0) {
      stepped(0);
    }
    // Waiting for these files reveals an unwritable folder before the first step.
    finish();
  }

  void stepped(int iterations) {
    row[0] = stepControl.time();
    row[1] = (double) stepControl.steps();
    row[2] = stepControl.step();
    row[3] = iterations;
    dates.write(stepControl.time(), row, COLUMNS.size());
    run.scheme().history(row, firstOfScheme);
    run.probes().history(row);
    history.add(row);
    writers.poll();
    if (stepControl.isAtOutput()) {
      snapshot();
    }
  }

  /** Stores the present state, unless it is stored already. */
  void snapshot() {
    history.flush(false);
    series.snapshot(stepControl.time());
  }

  /**
   * Writes the final snapshot of a run that ends early, and returns whether it could. After an
   * ordinary step, the phase volumes differ from the pore volume by the solver's residual, so no
   * saturation matches both phases' masses. One more step, solved tightly, removes that volume
   * error.
   */
  boolean snapshotEarly(Observer observer) {
    double error = run.massError();
    if (error > MASS_TOLERANCE && !stepControl.isAtOutput() && !stepControl.isFinished()) {
      OptionalInt iterations = run.lastStep();
      if (iterations.isEmpty()) {
        history.flush(false);
        observer.warn(
            "the state at t = %s s has no snapshot: its saturations have a mass error of %s, and no further step could be taken to remove that"
                .formatted(Numbers.brief(stepControl.time()), Numbers.rounded(error, 2)));
        return false;
      }
      stepped(iterations.getAsInt());
    }
    snapshot();
    return true;
  }

  /** Saves the present state, unless it is saved already. */
  void checkpoint() {
    if (savedStep != stepControl.steps()) {
      savedStep = stepControl.steps();
      history.flush(true);
      checkpoints.save(savedStep, this::visit, run.definition().checkpoints().keep());
    }
  }

  /** Waits until the background writers have completed every file. */
  void finish() {
    writers.finish();
  }

  @Override
  public void close() {
    writers.close();
  }
}
