package traceflow.simulation;

import java.util.List;
import java.util.stream.Stream;
import traceflow.output.History;
import traceflow.output.ResultFolder;
import traceflow.output.Series;
import traceflow.partition.Subdomain;
import traceflow.scheme.Scheme;

/** Stores a run as it goes: a row of the history for each step, and the snapshots. */
final class Recorder implements Observer {
  private static final List<String> COLUMNS = List.of("time", "step", "step_size", "iterations");

  private final Scheme scheme;
  private final Observer next;
  private final Series series;
  private final History history;
  private final double[] row;

  Recorder(ResultFolder folder, Subdomain domain, Scheme scheme, String caseAsRun, Observer next) {
    this.scheme = scheme;
    this.next = next;
    List<String> columns =
        Stream.concat(COLUMNS.stream(), scheme.historyColumns().stream()).toList();
    series = new Series(folder, domain, scheme, caseAsRun);
    history = new History(folder, domain.comm(), columns);
    row = new double[columns.size()];
  }

  @Override
  public void stepped(Clock clock, int iterations) {
    row[0] = clock.time();
    row[1] = (double) clock.steps();
    row[2] = clock.step();
    row[3] = iterations;
    scheme.history(row, COLUMNS.size());
    history.add(row);
    if (clock.isAtOutput()) {
      store(clock.time());
    }
    next.stepped(clock, iterations);
  }

  /** Brings the files up to the current state. */
  void store(double time) {
    history.flush();
    series.snapshot(time);
  }

  @Override
  public void warn(String message) {
    next.warn(message);
  }

  @Override
  public void note(String message) {
    next.note(message);
  }
}
