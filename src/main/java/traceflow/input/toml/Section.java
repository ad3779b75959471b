package traceflow.input.toml;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.tomlj.Toml;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Notation;
import traceflow.input.text.Quantity;
import traceflow.input.text.TextFile;

/**
 * One table of a case while it is being read. It records every value that it returns, including
 * defaults, so that the effective case can be stored with the results and compared on a restart.
 */
public final class Section {
  private final String path;
  private final String place;
  private final Map<String, CaseFile.Entry> entries;
  private final Map<String, Object> used = new LinkedHashMap<>();

  /** The subtables that have been opened. Opening one again must keep what it has recorded. */
  private final Map<String, Section> subtables = new HashMap<>();

  /** The values read so far that differ from their defaults, by dotted key, for the whole case. */
  private final Map<String, String> nonDefaults;

  private final Path folder;
  private final Diagnostics diagnostics;

  /** Creates the root table of a file. */
  public Section(CaseFile file, Diagnostics diagnostics) {
    this(file.root(), "", file.folder(), new TreeMap<>(), diagnostics);
  }

  private Section(
      CaseFile.Entry table,
      String path,
      Path folder,
      Map<String, String> nonDefaults,
      Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    this.folder = folder;
    this.path = path;
    this.nonDefaults = nonDefaults;
    place = table.place();
    entries =
        new LinkedHashMap<>(
            table
                .table()
                .orElseThrow(() -> new BadInputException(origin() + " must be a table of keys")));
  }

  /** Returns the dotted name of this table. */
  public String name() {
    return path;
  }

  /** Returns the file, line and name of this table, for messages. */
  public String origin() {
    return place + ": " + (path.isEmpty() ? "the case" : path);
  }

  /** Returns the file, line and dotted name of a key, for messages. */
  public String originOf(String key) {
    return (has(key) ? entry(key).place() : place) + ": " + pathOf(key);
  }

  /**
   * Reports every key other than these as an error. A misspelt key is then read as the key that it
   * resembles, so that this key is not also reported as missing.
   */
  public Section allow(String... keys) {
    List<String> known = List.of(keys);
    for (String key : keys()) {
      if (!known.contains(key)) {
        diagnostics.report(
            new BadInputException(
                entry(key).place()
                    + ": unknown key "
                    + pathOf(key)
                    + "; "
                    + Spelling.suggest(key, known)));
        Spelling.nearest(key, known).ifPresent(meant -> entries.putIfAbsent(meant, entry(key)));
        entries.remove(key);
      }
    }
    return this;
  }

  private CaseFile.Entry entry(String key) {
    return Objects.requireNonNull(entries.get(key));
  }

  /** See {@link Diagnostics#attempt}. */
  public <T> Optional<T> attempt(Supplier<T> part) {
    return diagnostics.attempt(part);
  }

  /** See {@link Diagnostics#attemptWithoutErrors}. */
  public <T> Optional<T> attemptWithoutErrors(Supplier<T> part) {
    return diagnostics.attemptWithoutErrors(part);
  }

  public void warn(String warning) {
    diagnostics.warn(warning);
  }

  public boolean has(String key) {
    return entries.containsKey(key);
  }

  public boolean hasAny(String... keys) {
    return Stream.of(keys).anyMatch(this::has);
  }

  public boolean isTable(String key) {
    return Optional.ofNullable(entries.get(key)).flatMap(CaseFile.Entry::table).isPresent();
  }

  public boolean isList(String key) {
    return Optional.ofNullable(entries.get(key))
        .filter(entry -> entry.value() instanceof List)
        .isPresent();
  }

  /** Presents an array, whose items may be tables, as a table with the keys [1], [2] and so on. */
  public Section items(String key, int least, int most) {
    Map<String, CaseFile.Entry> items = new LinkedHashMap<>();
    String line = entry(key).place();
    required(key)
        .items(least, most)
        .forEach(
            item ->
                items.put(
                    "[" + (items.size() + 1) + "]", new CaseFile.Entry(item.content(), line)));
    Section array =
        new Section(new CaseFile.Entry(items, line), pathOf(key), folder, nonDefaults, diagnostics);
    nonDefaults.remove(pathOf(key));
    used.put(key, array.used.values());
    return array;
  }

  /**
   * If the key's value is the path of a TOML file, replaces it by that key's value in the file. The
   * file may have any of the allowed keys, and supplies those that this table lacks.
   */
  public void include(String key, List<String> allowed) {
    if (has(key) && entry(key).value() instanceof String) {
      Section other =
          new Section(CaseFile.read(path(key)), diagnostics).allow(allowed.toArray(String[]::new));
      nonDefaults.remove(pathOf(key));
      if (!other.has(key)) {
        throw other.missing(key);
      }
      entries.put(key, other.entry(key));
      other.entries.forEach(entries::putIfAbsent);
    }
  }

  /** Sets a key that the case omits, for example to the unit that a data file states. */
  public void setIfAbsent(String key, String value) {
    entries.putIfAbsent(key, new CaseFile.Entry(value, place));
  }

  /** Presents an array of names as a table that holds an empty table for each name. */
  public Section emptyTables(String key, int most) {
    Map<String, CaseFile.Entry> tables = new LinkedHashMap<>();
    for (Value name : required(key).items(1, most)) {
      if (tables.put(name.text(), new CaseFile.Entry(Map.of(), entry(key).place())) != null) {
        throw name.error("repeats " + name.text() + "; name it once");
      }
    }
    nonDefaults.remove(pathOf(key));
    entries.put(key, new CaseFile.Entry(tables, entry(key).place()));
    return section(key);
  }

  /** Returns the keys in the file's order. */
  public List<String> keys() {
    return List.copyOf(entries.keySet());
  }

  public Optional<Value> optional(String key) {
    return Optional.ofNullable(entries.get(key)).map(entry -> use(key, entry));
  }

  public Value required(String key) {
    if (!has(key)) {
      diagnostics.report(missing(key));
    }
    // The placeholder has its own diagnostics, so that converting it reports no second error.
    return optional(key).orElseGet(() -> new Value(Map.of(), origin(), new Diagnostics()));
  }

  /** Returns the key's value, or else the default: a number, string, list or enum constant. */
  public Value orElse(String key, Object fallback) {
    Object written = fallback instanceof Enum<?> constant ? EnumNames.of(constant) : fallback;
    Value value = use(key, entries.getOrDefault(key, new CaseFile.Entry(written, place)));
    nonDefaults.remove(pathOf(key), plain(written));
    return value;
  }

  public <E extends Enum<E>> E choice(String key, E fallback) {
    return orElse(key, fallback).choice(fallback.getDeclaringClass());
  }

  /** Returns which of these mutually exclusive keys is present, if any. Two are an error. */
  public Optional<String> either(String... keys) {
    List<String> present = Stream.of(keys).filter(this::has).toList();
    if (present.size() > 1) {
      throw required(present.get(1))
          .error("cannot be combined with " + present.get(0) + "; keep one of them");
    }
    return present.stream().findFirst();
  }

  /** Returns which of these keys is present. None, or more than one, is an error. */
  public String oneOf(String... keys) {
    return either(keys).orElseThrow(() -> missing(String.join(" or ", keys)));
  }

  public Section section(String key) {
    if (!has(key)) {
      throw missing(path.isEmpty() ? "the table [" + key + "]" : key);
    }
    return optionalSection(key);
  }

  public Section optionalSection(String key) {
    Section section =
        new Section(
            entries.getOrDefault(key, new CaseFile.Entry(Map.of(), place)),
            pathOf(key),
            folder,
            nonDefaults,
            diagnostics);
    Optional.ofNullable(subtables.put(key, section))
        .ifPresent(earlier -> section.used.putAll(earlier.used));
    used.put(key, section.used);
    return section;
  }

  /** Reads every subtable, such as each material, in the file's order, and omits any that fails. */
  public <T> List<T> each(BiFunction<String, Section, T> reader) {
    if (!entries.isEmpty()) {
      // The order is part of the problem, because a later table overrides an earlier one.
      nonDefaults.put(path, entries.keySet().toString());
    }
    return entries.keySet().stream()
        .flatMap(name -> attempt(() -> reader.apply(name, section(name))).stream())
        .toList();
  }

  /** Applies {@link #each} to the table under a key, which may be absent. */
  public <T> List<T> eachIn(String key, BiFunction<String, Section, T> reader) {
    return attempt(() -> optionalSection(key).each(reader)).orElse(List.of());
  }

  /** Resolves a path relative to the case file. The effective case records it as absolute. */
  public Path path(String key) {
    Value name = required(key);
    try {
      Path resolved = folder.resolve(name.text().replace('\\', '/'));
      used.put(key, resolved.toAbsolutePath().normalize().toString());
      return resolved;
    } catch (InvalidPathException e) {
      throw name.error("is not a valid path: " + e.getReason());
    }
  }

  /**
   * Identifies a data file by a hash of its values instead of its path, so that a run can be
   * resumed after the file has moved, but not after it has changed.
   */
  public void setFingerprint(String key, int hash) {
    nonDefaults.put(pathOf(key), "data with the fingerprint " + Integer.toHexString(hash));
  }

  /** Adds what a key measures to the comparison on a restart, which otherwise sees only numbers. */
  public void setQuantity(String key, Quantity quantity) {
    nonDefaults.put(pathOf(key) + ".unit", quantity.description());
  }

  /** Leaves a key that has been read out of the comparison on a restart. */
  public void mayChangeOnResume(String key) {
    nonDefaults.remove(pathOf(key));
  }

  /** Returns the decimal mark that this table states for the data file that it names, if any. */
  public Optional<Notation> statedNotation() {
    return optional("decimal").map(value -> value.choice(Notation.class));
  }

  /** Returns the effective case as TOML: every value that was read, including the defaults. */
  @SuppressWarnings("unchecked")
  public String toToml() {
    return Toml.toToml((Map<String, Object>) copyTree(used));
  }

  /** Copies nested tables, and turns the map views that {@link #items} records into lists. */
  private static Object copyTree(Object value) {
    if (value instanceof Map<?, ?> table) {
      Map<Object, Object> copy = new LinkedHashMap<>();
      table.forEach((key, item) -> copy.put(key, copyTree(item)));
      return copy;
    }
    return value instanceof Collection<?> items
        ? items.stream().map(Section::copyTree).toList()
        : value;
  }

  /** Returns the values read so far under these keys that differ from their defaults. */
  public Map<String, String> nonDefaultsUnder(List<String> keys) {
    Map<String, String> under = new TreeMap<>(nonDefaults);
    under
        .keySet()
        .removeIf(name -> keys.stream().noneMatch(key -> (name + ".").startsWith(key + ".")));
    return under;
  }

  /** Formats a value with its numbers in SI to 14 digits, so that "1 bar" and 1e5 compare equal. */
  private static String plain(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(Section::plain).toList().toString();
    }
    return Value.inSi(value).map(number -> Numbers.rounded(number, 14)).orElse(value.toString());
  }

  private Value use(String key, CaseFile.Entry entry) {
    used.put(key, entry.value());
    nonDefaults.put(pathOf(key), plain(entry.value()));
    return new Value(entry.value(), entry.place() + ": " + pathOf(key), diagnostics);
  }

  private String pathOf(String key) {
    return key.matches("\\[\\d+]")
        ? path + key
        : (path.isEmpty() ? "" : path + ".")
            + (key.matches("[\\w-]+") ? key : '"' + TextFile.printable(key) + '"');
  }

  public BadInputException missing(String what) {
    return new BadInputException(origin() + " lacks " + what + "; add it");
  }
}
