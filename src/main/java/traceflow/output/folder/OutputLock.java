package traceflow.output.folder;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/** Exclusive write access to a result folder, held until it is closed or the root rank exits. */
public final class OutputLock implements AutoCloseable {
  /** What to do when the folder is not empty. */
  public enum IfTaken {
    REFUSE,
    OVERWRITE,
    RESUME,
    /** Use the first free one of NAME-2, NAME-3 and so on. */
    RENAME
  }

  private final ResultFolder folder;
  private final Optional<FolderLock> lock;

  private OutputLock(Path path, Optional<FolderLock> lock) {
    folder = new ResultFolder(path);
    this.lock = lock;
  }

  /** Creates the folder if necessary and locks it. Collective. */
  public static OutputLock of(
      Communicator comm, Path wanted, IfTaken ifTaken, Consumer<String> warnings) {
    OutputLock own =
        comm.computeCollectively(
            () ->
                comm.isRoot()
                    ? take(wanted, ifTaken, warnings)
                    : new OutputLock(wanted, Optional.empty()));
    return new OutputLock(Path.of(comm.broadcast(0, own.folder.path().toString())), own.lock);
  }

  /** Returns the folder that {@link #of} would choose now, without creating or locking it. */
  public static Path preview(Path wanted, IfTaken ifTaken) {
    try {
      return choose(wanted, ifTaken);
    } catch (IOException e) {
      throw cannotMake(wanted, e);
    }
  }

  /** Returns the most recently modified of NAME, NAME-2 and so on, or NAME if none exists. */
  public static Path latest(Path first) {
    String name = Pattern.quote(String.valueOf(first.getFileName())) + "(-\\d+)?";
    return Stream.ofNullable(first.resolveSibling(".").toFile().listFiles())
        .flatMap(Stream::of)
        .filter(folder -> folder.getName().matches(name))
        .max(Comparator.comparingLong(File::lastModified))
        .map(folder -> first.resolveSibling(folder.getName()))
        .orElse(first);
  }

  /** Removes a new result folder whose job was never queued, and the one file written to it. */
  public static void removeUnusedFolder(Path folder, String file) {
    new ResultFolder(folder)
        .attempt(
            "",
            () -> {
              for (String name : List.of(file, ResultFolder.SNAPSHOTS, FolderLock.NAME, "")) {
                Files.delete(folder.resolve(name));
              }
            });
  }

  private static OutputLock take(Path wanted, IfTaken ifTaken, Consumer<String> warnings) {
    try {
      Path path = choose(wanted, ifTaken);
      DurableFiles.createFolders(path);
      FolderLock lock = FolderLock.take(path, warnings);
      try {
        // Check again under the lock, since another job may have written here in the meantime.
        choose(path, ifTaken == IfTaken.RENAME ? IfTaken.REFUSE : ifTaken);
        if (ifTaken == IfTaken.OVERWRITE) {
          new ResultFolder(path).clear();
        }
        DurableFiles.createFolders(path.resolve(ResultFolder.SNAPSHOTS));
        return new OutputLock(path, Optional.of(lock));
      } catch (IOException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw cannotMake(wanted, e);
    }
  }

  private static Path choose(Path wanted, IfTaken ifTaken) throws IOException {
    Path path = wanted;
    for (int n = 2; ifTaken == IfTaken.RENAME && isTaken(path); n++) {
      path = wanted.resolveSibling(wanted.getFileName() + "-" + n);
    }
    if (isTaken(path)
        && Stream.of(ResultFolder.SNAPSHOTS, ResultFolder.CHECKPOINTS)
            .map(path::resolve)
            .noneMatch(Files::isDirectory)) {
      throw new BadInputException(
          path + " exists and is not a result folder; choose another with --out");
    }
    if (isTaken(path) && ifTaken == IfTaken.REFUSE) {
      throw new BadInputException(
          path
              + " already holds results; choose another folder with --out, continue with --resume, or replace them with run --overwrite");
    }
    return path;
  }

  private static boolean isTaken(Path path) throws IOException {
    return Files.isDirectory(path)
        ? new ResultFolder(path)
            .list("").stream()
                .anyMatch(file -> !file.endsWith(FolderLock.NAME) && !file.endsWith(StopFile.NAME))
        : Files.exists(path);
  }

  private static BadInputException cannotMake(Path folder, IOException cause) {
    return new BadInputException(
        "cannot make the result folder " + folder + ": " + Failure.reason(cause), cause);
  }

  public ResultFolder folder() {
    return folder;
  }

  @Override
  public void close() {
    lock.ifPresent(FolderLock::close);
  }
}
