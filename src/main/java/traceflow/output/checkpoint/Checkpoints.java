package traceflow.output.checkpoint;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;
import traceflow.output.folder.DurableFiles;
import traceflow.output.folder.Identity;
import traceflow.output.folder.ResultFolder;
import traceflow.output.parallel.Writers;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/** Saves and restores the checkpoints of a result folder. Methods are collective, unless stated. */
public final class Checkpoints {
  private static final Pattern NAME = Pattern.compile("(\\d{9,18})\\.checkpoint");
  private static final String DAMAGED_SUFFIX = ".damaged";

  private final ResultFolder folder;
  private final Subdomain domain;
  private final Communicator comm;
  private final Writers writers;
  private final Identity identity;

  public Checkpoints(ResultFolder folder, Subdomain domain, Writers writers, Identity identity) {
    this.folder = folder;
    this.domain = domain;
    this.writers = writers;
    this.identity = identity;
    comm = domain.comm();
  }

  private static String name(long step) {
    return String.format(Locale.ROOT, "%s/%09d.checkpoint", ResultFolder.CHECKPOINTS, step);
  }

  /**
   * Compares the case keys and the cell count, if known, with the newest checkpoint, so that a job
   * which {@link #restore} would refuse is refused before it waits in a queue. Not collective.
   */
  public static void requireResumable(
      ResultFolder folder, Map<String, String> problem, OptionalLong cells) {
    try {
      for (long step : Arrays.stream(newestFirst(folder)).limit(1).toArray()) {
        CheckpointHeader header = CheckpointHeader.read(folder.path().resolve(name(step)));
        Identity.of(problem, cells.orElse(header.cells()) + " cells")
            .requireSameAs(
                Identity.of(header.identity().entries(), header.cells() + " cells"), folder.path());
      }
    } catch (IOException leftToTheRun) {
      // The run itself will skip or report an unreadable checkpoint.
    }
  }

  /** Whether the folder has any checkpoint, valid or not. */
  public boolean exist() {
    return steps().length > 0;
  }

  private long[] steps() {
    long[][] onRoot = {{}};
    folder.onRoot(comm, ResultFolder.CHECKPOINTS, () -> onRoot[0] = newestFirst(folder));
    return comm.broadcast(0, onRoot[0]);
  }

  /** Starts writing a checkpoint. Once it is complete, only the newest {@code keep} are kept. */
  public void save(long step, Consumer<StateVisitor> state, int keep) {
    Map<String, double[]> lists = new LinkedHashMap<>();
    StateColumns columns =
        new StateColumns(
            domain,
            (name, values) -> {
              lists.put(name, values);
              return values;
            });
    state.accept(columns);
    CheckpointHeader header =
        new CheckpointHeader(
            step, domain.mesh().globalCellCount(), identity, lists, columns.layout(), 0);
    CheckpointFile file = new CheckpointFile(folder.path().resolve(name(step)), header);
    writers.write(
        name(step),
        temporary -> {
          DurableFiles.createFolders(folder.path().resolve(ResultFolder.CHECKPOINTS));
          return new long[] {Files.size(Files.write(temporary, header.toBytes()))};
        },
        List.of(file.table(domain, columns.rows())),
        () -> prune(keep));
  }

  private void prune(int keep) throws IOException {
    long[] steps = newestFirst(folder);
    for (int k = keep; k < steps.length; k++) {
      Files.delete(folder.path().resolve(name(steps[k])));
    }
  }

  private static long[] newestFirst(ResultFolder folder) throws IOException {
    return folder.list(ResultFolder.CHECKPOINTS).stream()
        .map(file -> NAME.matcher(file.getFileName().toString()))
        .filter(Matcher::matches)
        .map(match -> Long.valueOf(match.group(1)))
        .sorted(Comparator.reverseOrder())
        .mapToLong(step -> step)
        .toArray();
  }

  /**
   * Restores the state from the newest valid checkpoint, and changes no file.
   *
   * @return false if there is no valid checkpoint
   */
  public boolean restore(Consumer<StateVisitor> state, Consumer<String> warnings) {
    for (long step : steps()) {
      Path path = folder.path().resolve(name(step));
      CheckpointFile file;
      try {
        file = comm.computeCollectively(() -> verified(path));
      } catch (RunFailedException damage) {
        warnings.accept("passing over " + path + ": " + damage.getMessage());
        continue;
      }
      Map<String, double[]> lists = file.header().lists();
      StateColumns columns =
          new StateColumns(
              domain, (name, ignored) -> Objects.requireNonNull(lists.get(name), name));
      state.accept(columns);
      if (!columns.fitTo(file.header().columns())) {
        throw new IllegalStateException(path + " holds " + file.header().columns());
      }

      file.scatter(domain, columns);
      return true;
    }
    return false;
  }

  private CheckpointFile verified(Path path) {
    try {
      CheckpointFile file = new CheckpointFile(path, CheckpointHeader.read(path));
      identity.requireSameAs(file.header().identity(), folder.path());
      file.verify(comm);
      return file;
    } catch (CheckpointFile.Damage e) {
      throw new RunFailedException(Failure.reason(e), e);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + path + ": " + Failure.reason(e), e);
    }
  }

  /** Renames the checkpoints after a step, which failed to restore, so none is tried again. */
  public void markDamagedAfter(long step) {
    folder.onRoot(
        comm,
        ResultFolder.CHECKPOINTS,
        () -> {
          for (long later :
              Arrays.stream(newestFirst(folder)).filter(other -> other > step).toArray()) {
            Files.move(
                folder.path().resolve(name(later)),
                folder.path().resolve(name(later) + DAMAGED_SUFFIX),
                StandardCopyOption.ATOMIC_MOVE);
          }
        });
  }
}
