package traceflow.simulation;

import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.CoefficientModel;
import traceflow.output.folder.OutputLock;

/**
 * A case that Java code can change and run. Every method that does not run it returns a changed
 * copy.
 *
 * <pre>{@code
 * Result result =
 *     Simulation.load(Path.of("examples/mcwhorter.toml")).set("mesh.refine", 2).ranks(2).run(folder);
 * double[] saturation = result.field("saturation");
 * }</pre>
 *
 * Mistakes throw {@link BadInputException}, and a run that fails {@link RunFailedException}.
 */
public final class Simulation {
  private final CaseFile file;
  private final @Nullable CoefficientModel model;
  private final int ranks;

  private Simulation(CaseFile file, @Nullable CoefficientModel model, int ranks) {
    this.file = file;
    this.model = model;
    this.ranks = ranks;
  }

  /** The case in a TOML file. */
  public static Simulation load(Path caseFile) {
    return new Simulation(CaseFile.read(caseFile), null, 1);
  }

  /** The case in TOML text, whose paths are relative to the working folder. */
  public static Simulation parse(String toml) {
    return new Simulation(CaseFile.parse(toml, "case", Path.of("")), null, 1);
  }

  /**
   * Sets a dotted key as {@code --set} does: to a number, an array or list of numbers, or TOML or
   * plain text.
   */
  public Simulation set(String key, Object value) {
    // Shows arrays by their contents, at any depth.
    String bracketed = Arrays.deepToString(new Object[] {value});
    return new Simulation(
        file.with(key, bracketed.substring(1, bracketed.length() - 1), "set"), model, ranks);
  }

  /** Solves this model in place of two-phase flow. The case then gives only mesh and numerics. */
  public Simulation model(CoefficientModel model) {
    return new Simulation(file, model, ranks);
  }

  /** Runs on this many ranks, as threads. */
  public Simulation ranks(int ranks) {
    if (ranks < 1) {
      throw new BadInputException("a run needs at least one rank, not " + ranks);
    }
    return new Simulation(file, model, ranks);
  }

  /** Runs to the end time and writes the results to a folder, which must be new or empty. */
  public Result run(Path folder) {
    return run(folder, OutputLock.IfTaken.REFUSE);
  }

  /** Goes on from the folder's newest whole checkpoint, or from the start if it has none. */
  public Result resume(Path folder) {
    return run(folder, OutputLock.IfTaken.RESUME);
  }

  private Result run(Path folder, OutputLock.IfTaken ifTaken) {
    Case definition = model == null ? Case.of(file) : Case.of(file, model);
    ThreadRanks.run(
        ranks,
        comm -> {
          RankRun run = new RankRun(comm, definition);
          try (OutputLock outputLock = OutputLock.of(comm, folder, ifTaken, Observer.NONE::warn)) {
            return new StoredRun(run, outputLock.folder(), Observer.NONE, Stop.never())
                .advance(ifTaken == OutputLock.IfTaken.RESUME);
          }
        });
    return Result.open(folder);
  }
}
