package traceflow.output.folder;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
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

/**
 * The result folder of one run and the names of its files. Every file but the history is written
 * under a temporary name and then renamed, so a reader never sees a partial file.
 */
public record ResultFolder(Path path) {
  /** The version that every stored file carries. */
  public static final int FORMAT_VERSION = 1;

  public static final String MESH = "mesh.h5";
  public static final String SUMMARY = "summary.json";
  public static final String CASE = "case.toml";
  public static final String SERIES = "results.xdmf";
  public static final String FRACTURE_SERIES = "fractures.xdmf";
  public static final String REPORT = "report.html";
  public static final String VIEWS = "views.json";
  public static final String HISTORY = "history.csv";
  public static final String SNAPSHOTS = "snapshots";
  public static final String CHECKPOINTS = "checkpoints";

  /** The array of an Eclipse summary that holds the format version. */
  public static final String ECLIPSE_VERSION = "TFFORMAT";

  private static final String TEMPORARY_SUFFIX = ".part";

  private static final Pattern NUMBERED =
      Pattern.compile("\\d{6}\\.h5(\\.part)?|\\d{9,}\\.checkpoint(\\.part|\\.damaged)?");

  /** An operation on files. */
  public interface FileWork {
    void run() throws IOException;
  }

  public static String snapshot(int index) {
    return String.format(Locale.ROOT, "%s/%06d.h5", SNAPSHOTS, index);
  }

  /** Returns the relative paths of the existing snapshots, in time order. */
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

  /** Returns the sorted entries of a subfolder, or none if it does not exist. */
  public List<Path> list(String name) throws IOException {
    if (!Files.isDirectory(path.resolve(name))) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path.resolve(name))) {
      return files.sorted().toList();
    }
  }

  /** Removes the files that a run writes, and leaves all others. */
  void clear() throws IOException {
    // Delete checkpoints first, so that a crash cannot leave one without its earlier snapshots.
    List<Path> numbered = new ArrayList<>(list(CHECKPOINTS));
    numbered.addAll(list(SNAPSHOTS));
    for (Path file : numbered) {
      if (!NUMBERED.matcher(file.getFileName().toString()).matches()) {
        throw new BadInputException(
            file + " is not Traceflow's; move it, or choose another folder with --out");
      }
    }
    Stream.of(SERIES, FRACTURE_SERIES, REPORT, VIEWS, SUMMARY, HISTORY, MESH, CASE, StopFile.NAME)
        .map(path::resolve)
        .forEach(numbered::add);
    numbered.addAll(0, eclipseFiles());
    for (Path file : numbered) {
      Files.deleteIfExists(file);
    }
  }

  /** The Eclipse summary files that a run has written here, and no other program's. */
  private List<Path> eclipseFiles() throws IOException {
    List<Path> files = new ArrayList<>();
    for (Path file : list("")) {
      String name = file.getFileName().toString();
      if (name.endsWith(".SMSPEC")
          && Files.isRegularFile(file)
          && Files.readString(file, StandardCharsets.ISO_8859_1).contains(ECLIPSE_VERSION)) {
        files.add(path.resolve(name.replaceFirst("SMSPEC$", "UNSMRY")));
        files.add(file);
      }
    }
    return files;
  }

  /** Returns the path under which a file is written until {@link #publish} renames it. */
  public Path temporaryPath(String name) {
    return path.resolve(name + TEMPORARY_SUFFIX);
  }

  public void publish(String name) throws IOException {
    DurableFiles.rename(temporaryPath(name), path.resolve(name));
  }

  /** Removes the temporary files of an interrupted run, and its outdated report. Collective. */
  public void removeTemporaryFiles(Communicator comm) {
    onRoot(
        comm,
        "",
        () -> {
          for (String inner : List.of(SNAPSHOTS, CHECKPOINTS)) {
            for (Path file : list(inner)) {
              String name = file.getFileName().toString();
              if (name.endsWith(TEMPORARY_SUFFIX) && NUMBERED.matcher(name).matches()) {
                Files.delete(file);
              }
            }
          }
          for (String name : List.of(SERIES, FRACTURE_SERIES, VIEWS, SUMMARY, MESH, CASE)) {
            Files.deleteIfExists(temporaryPath(name));
          }
          Files.deleteIfExists(path.resolve(REPORT));
        });
  }

  /** Replaces a text file. Only the root rank evaluates {@code text}. Collective. */
  public void write(Communicator comm, String name, Supplier<String> text) {
    onRoot(comm, name, () -> replace(name, text.get()));
  }

  public void replace(String name, String text) throws IOException {
    DurableFiles.replace(path.resolve(name), temporaryPath(name), text);
  }

  /** Runs a file operation on the root rank, and throws on all ranks if it fails. Collective. */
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
