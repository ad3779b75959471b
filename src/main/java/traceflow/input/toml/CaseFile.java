package traceflow.input.toml;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;
import traceflow.input.text.Decoding;
import traceflow.input.text.Diagnostics;

/**
 * A parsed case file with any overrides: an immutable tree of keys with their source lines.
 *
 * @param folder the folder against which relative paths in the case are resolved
 */
public record CaseFile(Entry root, Path folder, List<String> warnings, List<String> notes) {
  private static final int MAX_BYTES = 10_000_000;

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
    Decoding decoding;
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new BadInputException(
            "%s is over the limit of %s for a case; put long tables in files of their own"
                .formatted(file, Numbers.bytes(MAX_BYTES)));
      }
      decoding = Decoding.of(bytes);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    }
    List<String> warnings = new ArrayList<>();
    if (decoding.isGuessed()
        && decoding.text().replaceAll("#.*", "").chars().anyMatch(letter -> letter > 0x7F)) {
      warnings.add(
          file
              + " is not Unicode, and is read as Windows-1252; if a name comes out wrong, save it as UTF-8");
    }
    return parse(
        decoding.text(),
        file.toString(),
        Objects.requireNonNullElse(file.getParent(), Path.of("")),
        warnings);
  }

  /** Parses TOML text. Messages use {@code name} as its file name. */
  public static CaseFile parse(String text, String name, Path folder) {
    return parse(
        text.startsWith("\uFEFF") ? text.substring(1) : text, name, folder, new ArrayList<>());
  }

  private static CaseFile parse(String text, String name, Path folder, List<String> warnings) {
    TomlParseResult toml = Toml.parse(TomlPreprocessor.preprocess(text, name, warnings::add));
    Map<Integer, String> byLine = new TreeMap<>();
    toml.errors()
        .forEach(
            error ->
                byLine.putIfAbsent(error.position().line(), String.valueOf(error.getMessage())));
    List<String> lines = text.lines().toList();
    Diagnostics.throwIfAny(
        byLine.entrySet().stream()
            .map(
                error ->
                    "%s:%d: this is not valid TOML: %s (%s)"
                        .formatted(
                            name,
                            error.getKey(),
                            error.getValue(),
                            likelyCause(
                                error.getKey() <= lines.size()
                                    ? lines.get(error.getKey() - 1)
                                    : "")))
            .toList());
    return new CaseFile(
        convert(toml, name, position -> name + ":" + position.line()), folder, warnings, List.of());
  }

  /**
   * Parses a case that was made from another kind of file.
   *
   * @param places gives each line's place in that file
   */
  public static CaseFile translated(
      String text,
      Path source,
      IntFunction<String> places,
      List<String> warnings,
      List<String> notes) {
    TomlParseResult toml = Toml.parse(text);
    Diagnostics.throwIfAny(
        toml.errors().stream()
            .map(error -> places.apply(error.position().line()) + ": " + error.getMessage())
            .toList());
    return new CaseFile(
        convert(toml, source.toString(), position -> places.apply(position.line())),
        Objects.requireNonNullElse(source.getParent(), Path.of("")),
        warnings,
        notes);
  }

  private static String likelyCause(String line) {
    String code = line.replaceFirst("#.*", "");
    return code.matches(".*[“”„‘’].*")
        ? "write straight quotes, and not a word processor's"
        : code.contains("\\")
            ? "write a path with /, or in single quotes"
            : code.contains(";")
                ? "separate values with commas, and write numbers with a decimal point"
                : code.matches(".*(?:[-\\s=\\[,]\\.\\d|\\d\\.(?!\\d)).*")
                    ? "a decimal point needs a digit on each side"
                    : "text, units and formulas go in quotes, as in \"10 mD\"";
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

  /** Returns the file and line of a dotted key, if the case has it. */
  public Optional<String> placeOf(String key) {
    Optional<Entry> entry = Optional.of(root);
    for (String name : Toml.parseDottedKey(key)) {
      entry = entry.flatMap(Entry::table).map(table -> table.get(name));
    }
    return entry.map(Entry::place);
  }

  /**
   * Returns a copy of the case with one key changed.
   *
   * @param key a dotted key, such as "mesh.refine"
   * @param value a TOML value; other text is taken as a string, and "" removes the key
   * @param place what messages show in place of a file and line, such as "--set"
   */
  public CaseFile with(String key, String value, String place) {
    List<String> path;
    try {
      path = Toml.parseDottedKey(TomlPreprocessor.preprocess(key, place, warning -> {}));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(place + ": '" + key + "' is not a key such as mesh.refine", e);
    }
    TomlParseResult toml =
        Toml.parse(TomlPreprocessor.preprocess("value = " + value, place, warning -> {}));
    Object parsed = toml.hasErrors() ? value : Objects.requireNonNullElse(toml.get("value"), value);
    Entry entry = value.isEmpty() ? null : convert(parsed, place, position -> place);
    return new CaseFile(replace(root, path, entry, place), folder, warnings, notes);
  }

  /** Returns a copy of the case with overrides of the form KEY=VALUE, as from {@code --set}. */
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
