package traceflow.input.cases;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.input.text.TextFile;

/** The example cases that are packaged in the jar. */
public final class Examples {
  private static final String SUFFIX = ".toml";
  private static final String DECK_SUFFIX = ".DATA";
  private static final Path FOLDER = find();

  private Examples() {}

  private static Path find() {
    try {
      URL any =
          Objects.requireNonNull(
              Examples.class.getResource("/traceflow/examples/mcwhorter" + SUFFIX));
      return Objects.requireNonNull(
          (any.openConnection() instanceof JarURLConnection jar
                  ? FileSystems.newFileSystem(Path.of(jar.getJarFileURL().toURI()))
                      .getPath(jar.getEntryName())
                  : Path.of(any.toURI()))
              .getParent());
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("the jar's examples cannot be read", e);
    }
  }

  /** Returns the sorted names of the examples, such as "lens" and "inflow-laws/pulse". */
  public static List<String> names() {
    try (Stream<Path> files = Files.walk(FOLDER)) {
      return files
          .map(file -> FOLDER.relativize(file).toString())
          .filter(
              name ->
                  (name.endsWith(SUFFIX) || name.endsWith(DECK_SUFFIX))
                      && !name.contains("/fluids/"))
          .map(name -> name.substring(0, name.lastIndexOf('.')))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An example's case, or its deck. */
  public static Path caseFile(String name) {
    Path deck = FOLDER.resolve(name + DECK_SUFFIX);
    return Files.exists(deck) ? deck : FOLDER.resolve(name + SUFFIX);
  }

  public static String text(String name) {
    try (TextFile file = TextFile.at(caseFile(name), name)) {
      return file.lines().stream().map(line -> line + "\n").collect(Collectors.joining());
    }
  }

  /** Returns an example's case file, the files it refers to, and its mesh's Gmsh geometry. */
  public static List<Path> files(String name) {
    Path file = caseFile(name);
    Stream<Path> named =
        Pattern.compile("\\b(?:file =|components =|INCLUDE)\\s+[\"']([^\"']+)")
            .matcher(text(name))
            .results()
            .map(match -> match.group(1))
            .flatMap(data -> Stream.of(data, data.replace(".msh", ".geo")))
            .distinct()
            .map(file::resolveSibling);
    return Stream.concat(Stream.of(file), named.filter(Files::exists)).toList();
  }
}
