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

/** Stores a run as it goes: its history, its snapshots and its checkpoints. All is collective. */
final class Recorder implements AutoCloseable {
  private static final List<String> COLUMNS = List.of("time", "step", "step_size", "iterations");

  /** The mass error up to which the state of a run that ends early may be a snapshot. */
  private static final double MASS_TOLERANCE = 1e-10;

  private final RankRun run;
  private final TimeStepController stepControl;
  private final ResultFolder folder;
  private final Writers writers;
  private final Series series;
  private final History history;
  private final Checkpoints checkpoints;
  private final double[] row;
  private long savedStep = -1;

  /** Touches no file. */
  Recorder(RankRun run, ResultFolder folder) {
    this.run = run;
    this.folder = folder;
    stepControl = run.stepControl();
    Subdomain domain = run.domain();
    Identity identity = Identity.of(domain, run.definition().problem());
    List<String> columns =
        Stream.of(COLUMNS, run.scheme().historyColumns(), run.probes().columns())
            .flatMap(List::stream)
            .toList();
    writers = new Writers(folder, domain.comm());
    series = new Series(folder, domain, run.scheme(), writers, identity);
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
   * Takes the state from the newest whole checkpoint, if there is one. Changes no file.
   *
   * @param wasSaved whether the last job ended in good order, and so left one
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
  }

  /** Brings the folder to the present state, dropping what an earlier job wrote beyond it. */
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
    // A folder that cannot take these files is found out before any step.
    finish();
  }

  void stepped(int iterations) {
    row[0] = stepControl.time();
    row[1] = (double) stepControl.steps();
    row[2] = stepControl.step();
    row[3] = iterations;
    run.scheme().history(row, COLUMNS.size());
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
   * Gives a run that ends early its last snapshot, and tells whether it could. After an ordinary
   * step the phases miss the pore volume by the solver's residual, so no saturation accounts for
   * both masses. One more step then makes that up.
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

  /** Waits until every file is whole. */
  void finish() {
    writers.finish();
  }

  @Override
  public void close() {
    writers.close();
  }
}
