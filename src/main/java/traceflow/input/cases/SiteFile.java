package traceflow.input.cases;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import traceflow.input.text.Diagnostics;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Section;

/** The TOML file that describes a cluster. */
public final class SiteFile {
  private final Section root;

  private SiteFile(CaseFile file) {
    root =
        new Section(file, Diagnostics.STRICT)
            .allow(
                "scheduler",
                "partition",
                "account",
                "modules",
                "directives",
                "mpi",
                "mpi_library",
                "mpi_plugin",
                "mpirun",
                "launcher",
                "memory_request",
                "sockets",
                "container");
  }

  public static SiteFile read(Path file) {
    return new SiteFile(CaseFile.read(file));
  }

  public static SiteFile empty() {
    return new SiteFile(CaseFile.parse("", "", Path.of("")));
  }

  /** Reads a string and validates it with {@code check}, which is given the text and its origin. */
  public Optional<String> text(String key, BiFunction<String, String, String> check) {
    return root.optional(key).map(value -> check.apply(value.text(), value.origin()));
  }

  /** Reads an array of strings, and validates each as {@link #text} does. */
  public List<String> texts(String key, BiFunction<String, String, String> check) {
    return root.optional(key).stream()
        .flatMap(list -> list.items(0, 100).stream())
        .map(value -> check.apply(value.text(), value.origin()))
        .toList();
  }

  public <E extends Enum<E>> Optional<E> choice(String key, Class<E> type) {
    return root.optional(key).map(value -> value.choice(type));
  }

  public Optional<Integer> integer(String key, int least, int most) {
    return root.optional(key).map(value -> value.integer(least, most));
  }

  /** Reads a path, and resolves it relative to the site file. */
  public Optional<Path> path(String key) {
    return root.has(key) ? Optional.of(root.path(key)) : Optional.empty();
  }
}
