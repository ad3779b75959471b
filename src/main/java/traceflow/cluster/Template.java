package traceflow.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Fills in text with {{name}} placeholders. A line is repeated for each of a name's values, and
 * omitted if the name has none. Placeholders inside the values are not expanded.
 */
final class Template {
  private static final Pattern NAME = Pattern.compile("\\{\\{(\\w+)}}");

  private final Map<String, List<String>> values = new HashMap<>();

  Template with(String name, Object value) {
    return withEach(name, Stream.of(value.toString()));
  }

  Template withEach(String name, Stream<String> each) {
    values.put(name, each.toList());
    return this;
  }

  /** Fills in templates from the cluster folder, and joins them with empty lines. */
  String fill(String... resources) {
    return Stream.of(resources).map(this::fillOne).collect(Collectors.joining("\n"));
  }

  private String fillOne(String resource) {
    try (InputStream in =
        Objects.requireNonNull(Template.class.getResourceAsStream(resource), resource)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .flatMap(this::expand)
          .collect(Collectors.joining("\n", "", "\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Stream<String> expand(String line) {
    Matcher name = NAME.matcher(line);
    if (!name.find()) {
      return Stream.of(line);
    }
    String head = line.substring(0, name.start());
    return Objects.requireNonNull(values.get(name.group(1)), name.group(1)).stream()
        .flatMap(value -> expand(line.substring(name.end())).map(tail -> head + value + tail));
  }
}
