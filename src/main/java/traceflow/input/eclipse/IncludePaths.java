package traceflow.input.eclipse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Finds the files that a deck includes. As in Eclipse, all paths start from its main file. */
final class IncludePaths {
  private final Path folder;

  /** What PATHS has defined. */
  private final Map<String, String> aliases = new HashMap<>();

  IncludePaths(Path mainFile) {
    folder = Objects.requireNonNullElse(mainFile.getParent(), Path.of(""));
  }

  /** The same for all paths of one file, also through links. */
  static Path identity(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path;
    }
  }

  void define(DeckRecord alias) {
    aliases.put("$" + alias.atMost(2).text(1), alias.text(2));
  }

  Path resolve(DeckRecord include) {
    String[] parts = include.text(1).replace('\\', '/').split("/", 2);
    parts[0] = aliases.getOrDefault(parts[0], parts[0]).replace('\\', '/');
    try {
      Path path = folder.resolve(String.join("/", parts));
      Path found = Files.exists(path) ? path : ignoringCase(path);
      if (!Files.exists(found)) {
        throw include.error("cannot find " + path + "; paths start from the main file's folder");
      }
      return found;
    } catch (InvalidPathException e) {
      throw include.mustBe(1, "a path");
    }
  }

  /** A deck that was written on Windows may spell its paths in any case. */
  private static Path ignoringCase(Path path) {
    Path found = Objects.requireNonNullElse(path.getRoot(), Path.of(""));
    for (Path part : path) {
      Path exact = found.resolve(part);
      String[] names =
          Files.exists(exact)
              ? null
              : found
                  .toAbsolutePath()
                  .toFile()
                  .list((parent, name) -> name.equalsIgnoreCase(part.toString()));
      found = names != null && names.length == 1 ? found.resolve(names[0]) : exact;
    }
    return found;
  }
}
