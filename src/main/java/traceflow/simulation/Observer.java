package traceflow.simulation;

/** Receives a run's progress and messages. Every rank calls its own observer. */
public interface Observer {
  Observer NONE = new Observer() {};

  /** Called after every step, so it should not allocate each time. */
  default void stepped(TimeStepController stepControl, int iterations) {}

  default void warn(String message) {}

  /**
   * Receives information that is not a warning, such as a choice that the run made automatically.
   */
  default void note(String message) {}
}
