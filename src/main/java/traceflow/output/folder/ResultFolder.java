package traceflow.output.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/** The folder of one run, and the names in it. Each file appears whole or not at all. */
public record ResultFolder(Path path) {
  /** The version that every stored file carries. */
  public static final int FORMAT_VERSION = 1;

  public static final String MESH = "mesh.h5";
  public static final String SUMMARY = "summary.json";
  public static final String CASE = "case.toml";
  public static final String SERIES = "results.xdmf";
  public static final String REPORT = "report.html";
  public static final String VIEWS = "views.json";
  public static final String HISTORY = "history.csv";
  public static final String SNAPSHOTS = "snapshots";
  public static final String CHECKPOINTS = "checkpoints";
  private static final String UNFINISHED = ".part";

  private static final Pattern NUMBERED =
      Pattern.compile("\\d{6}\\.h5(\\.part)?|\\d{9,}\\.checkpoint(\\.part|\\.damaged)?");

  /** An operation on files. */
  public interface FileWork {
    void run() throws IOException;
  }

  public static String snapshot(int index) {
    return String.format(Locale.ROOT, "%s/%06d.h5", SNAPSHOTS, index);
  }

  /** The names of the snapshots that are there, in order. */
  public List<String> snapshots() {
    try {
      return list(SNAPSHOTS).stream()
          .map(file -> SNAPSHOTS + "/" + file.getFileName())
          .filter(name -> name.matches(".*/\\d{6}\\.h5"))
          .toList();
    } catch (IOException e) {
      throw new BadInputException(
          "cannot read " + path.resolve(SNAPSHOTS) + ": " + Failure.reason(e), e);
    }
  }

  /** What a folder in this one holds; nothing if it does not exist. */
  public List<Path> list(String name) throws IOException {
    if (!Files.isDirectory(path.resolve(name))) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path.resolve(name))) {
      return files.sorted().toList();
    }
  }

  /** Removes what a run writes, and nothing else. */
  void clear() throws IOException {
    // Checkpoints go first, so that none outlives the results that it builds on.
    List<Path> numbered = new ArrayList<>(list(CHECKPOINTS));
    numbered.addAll(list(SNAPSHOTS));
    for (Path file : numbered) {
      if (!NUMBERED.matcher(file.getFileName().toString()).matches()) {
        throw new BadInputException(
            file + " is not Traceflow's; move it, or choose another folder with --out");
      }
    }
    Stream.of(SERIES, REPORT, VIEWS, SUMMARY, HISTORY, MESH, CASE, StopFile.NAME)
        .map(path::resolve)
        .forEach(numbered::add);
    for (Path file : numbered) {
      Files.deleteIfExists(file);
    }
  }

  /** Where a file is written before {@link #publish} gives it its name. */
  public Path draft(String name) {
    return path.resolve(name + UNFINISHED);
  }

  public void publish(String name) throws IOException {
    DurableFiles.rename(draft(name), path.resolve(name));
  }

  /**
   * Removes the files that a run left unfinished, and its report, which no longer holds.
   * Collective.
   */
  public void discardDrafts(Communicator comm) {
    onRoot(
        comm,
        "",
        () -> {
          for (String inner : List.of(SNAPSHOTS, CHECKPOINTS)) {
            for (Path file : list(inner)) {
              String name = file.getFileName().toString();
              if (name.endsWith(UNFINISHED) && NUMBERED.matcher(name).matches()) {
                Files.delete(file);
              }
            }
          }
          for (String name : List.of(SERIES, VIEWS, SUMMARY, MESH, CASE)) {
            Files.deleteIfExists(draft(name));
          }
          Files.deleteIfExists(path.resolve(REPORT));
        });
  }

  /** Replaces a text file. The text is made on the root alone. Collective. */
  public void write(Communicator comm, String name, Supplier<String> text) {
    onRoot(comm, name, () -> replace(name, text.get()));
  }

  public void replace(String name, String text) throws IOException {
    DurableFiles.replace(path.resolve(name), draft(name), text);
  }

  /** Works on a file on the root, and ends the run on all ranks if that fails. Collective. */
  public void onRoot(Communicator comm, String name, FileWork work) {
    comm.runCollectively(
        () -> {
          if (comm.isRoot()) {
            attempt(name, work);
          }
        });
  }

  public void attempt(String name, FileWork work) {
    try {
      work.run();
    } catch (IOException e) {
      throw new RunFailedException(
          "cannot write " + path.resolve(name) + ": " + Failure.reason(e), e);
    }
  }
}
