package traceflow.simulation;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import traceflow.api.PublicApi;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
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
 * <p>An error in the case throws {@link BadInputException}, and a run that fails throws {@link
 * RunFailedException}.
 */
@PublicApi
public final class Simulation {
  private final CaseFile file;
  private final @Nullable CoefficientModel model;
  private final int ranks;

  private Simulation(CaseFile file, @Nullable CoefficientModel model, int ranks) {
    this.file = file;
    this.model = model;
    this.ranks = ranks;
  }

  /**
   * Reads a case from a TOML file, or from an Eclipse deck whose name ends in .DATA. Its keys are
   * validated when it runs.
   *
   * @param caseFile the file, against whose folder the case's relative paths are resolved
   * @return the case, set to run on one rank
   */
  public static Simulation load(Path caseFile) {
    return new Simulation(new CaseReference(caseFile, List.of()).parse(), null, 1);
  }

  /**
   * Reads a case from text. Its relative paths are resolved against the working folder.
   *
   * @param toml the case in TOML
   * @return the case, set to run on one rank
   */
  public static Simulation parse(String toml) {
    return new Simulation(CaseFile.parse(toml, "case", Path.of("")), null, 1);
  }

  /**
   * Sets a key of the case, as {@code --set} does.
   *
   * @param key a dotted key, such as "mesh.refine"
   * @param value a number, an array or list of numbers, or text; text that is not TOML is taken as
   *     a string, and "" removes the key
   * @return the changed copy
   */
  public Simulation set(String key, Object value) {
    // deepToString formats arrays of any type and depth as TOML arrays.
    String bracketed = Arrays.deepToString(new Object[] {value});
    return new Simulation(
        file.with(key, bracketed.substring(1, bracketed.length() - 1), "set"), model, ranks);
  }

  /**
   * Solves the user's own equations. The case then gives only the mesh, the time and the numerics.
   *
   * @param model the equations, which all ranks use concurrently
   * @return the changed copy
   */
  public Simulation model(CoefficientModel model) {
    return new Simulation(file, model, ranks);
  }

  /**
   * Sets the number of ranks, which run as threads.
   *
   * @param ranks at least 1
   * @return the changed copy
   */
  public Simulation ranks(int ranks) {
    if (ranks < 1) {
      throw new BadInputException("a run needs at least one rank, not " + ranks);
    }
    return new Simulation(file, model, ranks);
  }

  /**
   * Runs the case to its end time.
   *
   * @param folder where the results are written, which must be new or empty
   * @return the results
   */
  public Result run(Path folder) {
    return run(folder, OutputLock.IfTaken.REFUSE);
  }

  /**
   * Continues from the folder's newest valid checkpoint, or from the start if it has none.
   *
   * @param folder the result folder of an earlier run with the same mesh and model
   * @return the results
   */
  public Result resume(Path folder) {
    return run(folder, OutputLock.IfTaken.RESUME);
  }

  private Result run(Path folder, OutputLock.IfTaken ifTaken) {

    ThreadRanks.run(
        ranks,
        comm -> {
          Case definition = model == null ? Case.of(comm, file) : Case.of(file, model);
          RankRun run = new RankRun(comm, definition);
          try (OutputLock outputLock = OutputLock.of(comm, folder, ifTaken, Observer.NONE::warn)) {
            return new StoredRun(run, outputLock.folder(), Observer.NONE, Stop.never())
                .advance(ifTaken == OutputLock.IfTaken.RESUME);
          }
        });
    return Result.open(folder);
  }
}
