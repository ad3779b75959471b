package traceflow.simulation;

import java.nio.file.Path;
import java.util.function.Consumer;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.output.folder.OutputLock;

/** Runs that are stopped at a chosen step. */
public final class StoppedRuns {
  private StoppedRuns() {}

  /** Resumes, and has the last rank ask for a stop after a step. */
  public static Result resume(
      Case definition, Path folder, int ranks, long lastStep, Consumer<String> warnings) {
    ThreadRanks.run(
        ranks,
        comm -> {
          Stop stop = Stop.never();
          Observer observer =
              new Observer() {
                @Override
                public void stepped(TimeStepController stepControl, int iterations) {
                  if (stepControl.steps() == lastStep && comm.rank() == ranks - 1) {
                    stop.request("the test");
                  }
                }

                @Override
                public void warn(String message) {
                  if (comm.isRoot()) {
                    warnings.accept(message);
                  }
                }
              };
          try (OutputLock outputLock =
              OutputLock.of(comm, folder, OutputLock.IfTaken.RESUME, observer::warn)) {
            return new StoredRun(new RankRun(comm, definition), outputLock.folder(), observer, stop)
                .advance(true);
          }
        });
    return Result.open(folder);
  }
}
