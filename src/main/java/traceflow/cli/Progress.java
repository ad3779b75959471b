package traceflow.cli;

import java.io.PrintStream;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.failure.Numbers;
import traceflow.simulation.Observer;
import traceflow.simulation.TimeLeft;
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
  private @Nullable TimeStepController run;
  private @Nullable TimeLeft timeLeft;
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
    if (!isRoot) {
      return;
    }
    double now = seconds.getAsDouble();
    // A convergence study has several runs.
    if (timeLeft == null || !stepControl.equals(run)) {
      run = stepControl;
      timeLeft = stepControl.timeLeft();
    }
    timeLeft.record(stepControl.time(), now);
    if (now - shownAt < (terminal ? TERMINAL_SECONDS : LOG_SECONDS)) {
      return;
    }
    shownAt = now;
    OptionalDouble left = timeLeft.seconds();
    String line =
        String.format(
            Locale.ROOT,
            "%3d%%  t = %s s  step %d (%s s, %d iterations)%s",
            (int) (100 * stepControl.time() / stepControl.end()),
            Numbers.rounded(stepControl.time(), 4),
            stepControl.steps(),
            Numbers.rounded(stepControl.step(), 3),
            iterations,
            left.isPresent() ? "  " + duration(left.getAsDouble()) + " left" : "");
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
