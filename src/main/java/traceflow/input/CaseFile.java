package traceflow.input;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/**
 * A case as written, with any overrides: an immutable tree of keys that remembers their lines.
 *
 * @param folder what paths in the case are relative to
 */
public record CaseFile(Entry root, Path folder) {
  /**
   * A key's value: a number, a string, a list, or a table of further entries.
   *
   * @param place the file and line
   */
  record Entry(Object value, String place) {
    @SuppressWarnings("unchecked")
    Optional<Map<String, Entry>> table() {
      return value instanceof Map ? Optional.of((Map<String, Entry>) value) : Optional.empty();
    }
  }

  public static CaseFile read(Path file) {
    try {
      String text = Files.readString(file);
      Path folder = file.getParent();
      return parse(text, file.toString(), folder == null ? Path.of("") : folder);
    } catch (CharacterCodingException e) {
      throw new BadInputException(file + " is not UTF-8 text; save it as UTF-8", e);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    }
  }

  /** Reads TOML text; {@code name} stands for it in messages. */
  public static CaseFile parse(String text, String name, Path folder) {
    TomlParseResult toml = Toml.parse(text.startsWith("\uFEFF") ? text.substring(1) : text);
    if (toml.hasErrors()) {
      TomlParseError error = toml.errors().get(0);
      throw new BadInputException(
          "%s:%d: this is not valid TOML: %s (text, units and formulas go in quotes, as in \"10 mD\")"
              .formatted(name, error.position().line(), error.getMessage()));
    }
    return new CaseFile(convert(toml, name, position -> name + ":" + position.line()), folder);
  }

  private static Entry convert(Object value, String place, Function<TomlPosition, String> places) {
    if (value instanceof TomlArray array) {
      return new Entry(
          array.toList().stream().map(item -> convert(item, place, places).value()).toList(),
          place);
    }
    if (!(value instanceof TomlTable table)) {
      return new Entry(value, place);
    }
    Map<String, Entry> entries = new LinkedHashMap<>();
    for (Map.Entry<String, Object> entry : table.entrySet()) {
      TomlPosition position = table.inputPositionOf(List.of(entry.getKey()));
      entries.put(
          entry.getKey(),
          convert(entry.getValue(), position == null ? place : places.apply(position), places));
    }
    return new Entry(entries, place);
  }

  /**
   * The same case with one key changed.
   *
   * @param key dotted, as in "mesh.refine"
   * @param value TOML, or else taken as a string; the empty string removes the key
   * @param place stands for the change in messages
   */
  public CaseFile with(String key, String value, String place) {
    List<String> path;
    try {
      path = Toml.parseDottedKey(key);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(place + ": '" + key + "' is not a key such as mesh.refine", e);
    }
    TomlParseResult toml = Toml.parse("value = " + value);
    Object parsed = toml.hasErrors() ? value : Objects.requireNonNullElse(toml.get("value"), value);
    Entry entry = value.isEmpty() ? null : convert(parsed, place, position -> place);
    return new CaseFile(replace(root, path, entry, place), folder);
  }

  /** The same case with changes of the form KEY=VALUE, as {@code --set} gives them. */
  public CaseFile withOverrides(List<String> overrides) {
    CaseFile changed = this;
    for (String override : overrides) {
      int equals = override.indexOf('=');
      if (equals < 1) {
        throw new BadInputException("--set " + override + ": write KEY=VALUE, as in mesh.refine=3");
      }
      changed =
          changed.with(
              override.substring(0, equals).strip(),
              override.substring(equals + 1).strip(),
              "--set");
    }
    return changed;
  }

  private static Entry replace(
      Entry table, List<String> path, @Nullable Entry entry, String place) {
    Map<String, Entry> entries = new LinkedHashMap<>(table.table().orElse(Map.of()));
    String key = path.get(0);
    if (path.size() > 1) {
      Entry inner = entries.getOrDefault(key, new Entry(Map.of(), place));
      entries.put(key, replace(inner, path.subList(1, path.size()), entry, place));
    } else if (entry == null) {
      entries.remove(key);
    } else {
      entries.put(key, entry);
    }
    return new Entry(entries, table.place());
  }
}
