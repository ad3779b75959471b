package traceflow.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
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
  static final String SERIES = "results.xdmf";
  static final String HISTORY = "history.csv";
  static final String CASE = "case.toml";
  static final String SNAPSHOTS = "snapshots";
  private static final String UNFINISHED = ".part";

  /** What to do when the folder already holds something. */
  public enum IfTaken {
    REFUSE,
    OVERWRITE,
    /** Use the first free one of NAME-2, NAME-3 and so on. */
    RENAME
  }

  /** An operation on files. */
  interface FileWork {
    void run() throws IOException;
  }

  public static String snapshot(int index) {
    return String.format(Locale.ROOT, "%s/%06d.h5", SNAPSHOTS, index);
  }

  /** Makes the folder. Collective. */
  public static ResultFolder claim(Communicator comm, Path wanted, IfTaken ifTaken) {
    String claimed =
        comm.computeTogether(() -> comm.isRoot() ? claim(wanted, ifTaken).toString() : "");
    return new ResultFolder(Path.of(comm.broadcast(0, claimed)));
  }

  private static Path claim(Path wanted, IfTaken ifTaken) {
    try {
      Path path = wanted;
      for (int n = 2; ifTaken == IfTaken.RENAME && isTaken(path); n++) {
        path = wanted.resolveSibling(wanted.getFileName() + "-" + n);
      }
      if (isTaken(path)) {
        if (!Files.isDirectory(path.resolve(SNAPSHOTS))) {
          throw new BadInputException(
              path + " exists and is not a result folder; choose another with --out");
        }
        if (ifTaken == IfTaken.REFUSE) {
          throw new BadInputException(
              path
                  + " already holds results; choose another folder with --out, or add --overwrite");
        }
        clear(path);
      }
      Files.createDirectories(path);
      // Fails for the second of two jobs that both found the folder free.
      Files.createDirectory(path.resolve(SNAPSHOTS));
      return path;
    } catch (IOException e) {
      throw new BadInputException(
          "cannot make the result folder " + wanted + ": " + Failure.reason(e), e);
    }
  }

  private static boolean isTaken(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return Files.exists(path);
    }
    try (Stream<Path> files = Files.list(path)) {
      return files.findAny().isPresent();
    }
  }

  /** Removes what a run writes, and nothing else. */
  private static void clear(Path path) throws IOException {
    List<Path> snapshots;
    try (Stream<Path> files = Files.list(path.resolve(SNAPSHOTS))) {
      snapshots = files.toList();
    }
    for (Path file : snapshots) {
      if (!file.getFileName().toString().matches("\\d{6}\\.h5(\\.part)?")) {
        throw new BadInputException(
            file + " is not Traceflow's; move it, or choose another folder with --out");
      }
    }
    for (String name : List.of(SERIES, SUMMARY, HISTORY, MESH, CASE)) {
      Files.deleteIfExists(path.resolve(name));
    }
    for (Path file : snapshots) {
      Files.delete(file);
    }
    Files.delete(path.resolve(SNAPSHOTS));
  }

  /** Where a file is written before {@link #publish} gives it its name. */
  Path draft(String name) {
    return path.resolve(name + UNFINISHED);
  }

  void publish(String name) throws IOException {
    Files.move(draft(name), path.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  /** Replaces a text file. The text is made on the root alone. Collective. */
  void write(Communicator comm, String name, Supplier<String> text) {
    onRoot(
        comm,
        name,
        () -> {
          Files.writeString(draft(name), text.get());
          publish(name);
        });
  }

  /** Works on a file on the root, and ends the run on all ranks if that fails. Collective. */
  void onRoot(Communicator comm, String name, FileWork work) {
    comm.together(
        () -> {
          try {
            if (comm.isRoot()) {
              work.run();
            }
          } catch (IOException e) {
            throw new RunFailedException(
                "cannot write " + path.resolve(name) + ": " + Failure.reason(e), e);
          }
        });
  }
}
