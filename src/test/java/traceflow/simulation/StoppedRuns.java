package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.function.Consumer;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.output.folder.OutputLock;

/** Runs that are stopped at a chosen step. */
public final class StoppedRuns {
  private StoppedRuns() {}

  /** Runs a case, which must reach its end within this many steps and conserve its mass. */
  static Result finishWithin(Path caseFile, Path folder, int ranks, long steps) {
    Result result = resume(Case.of(CaseFile.read(caseFile)), folder, ranks, steps, warning -> {});
    assertThat(result.summary().get("status"))
        .as("status at t = %s s", result.figure("time"))
        .isEqualTo("finished");
    assertThat(result.figure("mass_error")).as("mass error").isLessThan(1e-10);
    return result;
  }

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
