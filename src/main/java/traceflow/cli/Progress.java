package traceflow.cli;

import java.io.PrintStream;
import java.util.Locale;
import java.util.function.DoubleSupplier;
import traceflow.comm.Communicator;
import traceflow.failure.Numbers;
import traceflow.simulation.Observer;
import traceflow.simulation.TimeStepController;

/** Shows a run's progress: as one redrawn line on a terminal, or as a line every 10 s in a log. */
final class Progress implements Observer, AutoCloseable {
  private static final double TERMINAL_SECONDS = 0.2;
  private static final double LOG_SECONDS = 10;

  private final PrintStream stream;
  private final boolean isRoot;
  private final boolean terminal;
  private final DoubleSupplier seconds;
  private double shownAt;
  private long shownSteps;
  private int drawn;

  /**
   * Only the root rank prints. The start script reports whether standard error is a terminal, which
   * Java cannot detect.
   */
  Progress(Communicator comm, PrintStream stream) {
    this(
        stream,
        comm.isRoot(),
        Boolean.getBoolean("traceflow.terminal"),
        () -> System.nanoTime() * 1e-9);
  }

  Progress(PrintStream stream, boolean isRoot, boolean terminal, DoubleSupplier seconds) {
    this.stream = stream;
    this.isRoot = isRoot;
    this.terminal = terminal;
    this.seconds = seconds;
    shownAt = seconds.getAsDouble();
  }

  @Override
  public void stepped(TimeStepController stepControl, int iterations) {
    double now = seconds.getAsDouble();
    if (stepControl.steps() < shownSteps) {
      shownAt = now;
      shownSteps = stepControl.steps();
    }
    double waited = now - shownAt;
    if (!isRoot
        || waited < (terminal ? TERMINAL_SECONDS : LOG_SECONDS)
        || stepControl.steps() == shownSteps) {
      return;
    }
    double secondsPerStep = waited / (double) (stepControl.steps() - shownSteps);
    shownAt = now;
    shownSteps = stepControl.steps();
    String line =
        String.format(
            Locale.ROOT,
            "%3d%%  t = %s s  step %d (%s s, %d iterations)  %s left",
            (int) (100 * stepControl.time() / stepControl.end()),
            Numbers.rounded(stepControl.time(), 4),
            stepControl.steps(),
            Numbers.rounded(stepControl.step(), 3),
            iterations,
            duration(stepControl.stepsLeft() * secondsPerStep));
    if (terminal) {
      stream.print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())));
      stream.flush();
      drawn = line.length();
    } else {
      stream.println(line);
    }
  }

  private static String duration(double seconds) {
    long whole = Math.round(seconds);
    return String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
  }

  @Override
  public void warn(String message) {
    note("warning: " + message);
  }

  @Override
  public void note(String message) {
    if (isRoot) {
      close();
      stream.println(message);
    }
  }

  /** Clears the progress line on a terminal. */
  @Override
  public void close() {
    if (drawn > 0) {
      stream.print("\r" + " ".repeat(drawn) + "\r");
      stream.flush();
      drawn = 0;
    }
  }
}
