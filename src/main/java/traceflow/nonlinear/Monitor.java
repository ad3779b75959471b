package traceflow.nonlinear;

import java.util.Optional;
import java.util.function.Consumer;

/** Receives a line for each nonlinear iteration and each attempted step, if somebody listens. */
public final class Monitor {
  private Optional<Consumer<String>> listener = Optional.empty();

  /** Every rank must be given a listener, or none, because composing a line is collective. */
  public void printTo(Consumer<String> lines) {
    listener = Optional.of(lines);
  }

  /** Callers ask this before they compose a line, so that a silent run allocates nothing. */
  public boolean isOn() {
    return listener.isPresent();
  }

  public void print(String line) {
    listener.ifPresent(lines -> lines.accept(line));
  }
}
