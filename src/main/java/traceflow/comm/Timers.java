package traceflow.comm;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/** One rank's elapsed time in each stage of a run. Exactly one stage is running at any moment. */
public final class Timers {
  /** The stages. Time spent waiting for other ranks counts toward the stage that waits. */
  public enum Stage {
    SETUP,
    ASSEMBLY,
    PRECONDITIONER,
    SOLVE,
    UPDATE,
    OUTPUT
  }

  private final Map<Stage, long[]> nanos = new EnumMap<>(Stage.class);
  private Stage current = Stage.SETUP;
  private long since = System.nanoTime();

  public Timers() {
    for (Stage stage : Stage.values()) {
      nanos.put(stage, new long[1]);
    }
  }

  /** Ends the running stage and starts another. */
  public void enter(Stage stage) {
    long now = System.nanoTime();
    Objects.requireNonNull(nanos.get(current))[0] += now - since;
    since = now;
    current = stage;
  }

  /** The seconds spent in each stage so far, as statistics over the ranks. Collective. */
  public Map<Stage, MinMeanMax> statistics(Communicator comm) {
    enter(current);
    Map<Stage, MinMeanMax> result = new EnumMap<>(Stage.class);
    nanos.forEach((stage, total) -> result.put(stage, MinMeanMax.of(comm, total[0] * 1e-9)));
    return result;
  }
}
