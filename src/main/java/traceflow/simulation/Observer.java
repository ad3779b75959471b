package traceflow.simulation;

/** Follows a run. Every rank calls its own observer. */
public interface Observer {
  Observer NONE = new Observer() {};

  /** Called after every step, so it should not allocate each time. */
  default void stepped(TimeStepController stepControl, int iterations) {}

  default void warn(String message) {}

  /** Tells of a choice that the run made by itself. */
  default void note(String message) {}
}
