package traceflow.input.toml;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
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
import traceflow.failure.Numbers;
import traceflow.failure.Spelling;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.TextFile;

/** A table of a case that is being read. It notes each value it gives out, defaults too. */
public final class Section {
  private final String path;
  private final String place;
  private final Map<String, CaseFile.Entry> entries;
  private final Map<String, Object> used = new LinkedHashMap<>();

  /** The values in use that are not defaults, by dotted key; one map for the whole case. */
  private final Map<String, String> choices;

  private final Path folder;
  private final Diagnostics diagnostics;

  /** The whole of a file. */
  public Section(CaseFile file, Diagnostics diagnostics) {
    this(file.root(), "", file.folder(), new TreeMap<>(), diagnostics);
  }

  private Section(
      CaseFile.Entry table,
      String path,
      Path folder,
      Map<String, String> choices,
      Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    this.folder = folder;
    this.path = path;
    this.choices = choices;
    place = table.place();
    entries =
        new LinkedHashMap<>(
            table
                .table()
                .orElseThrow(() -> new BadInputException(origin() + " must be a table of keys")));
  }

  /** The file, line and name of this table. */
  public String origin() {
    return place + ": " + (path.isEmpty() ? "the case" : path);
  }

  /** The same for a key. */
  public String originOf(String key) {
    return (has(key) ? entry(key).place() : place) + ": " + pathOf(key);
  }

  /**
   * Refuses every key but these. A mistyped one then stands for the key that it is near, so that is
   * not reported as a lack.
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

  /** Reads a part that a mistake may end, and gives nothing then. */
  public <T> Optional<T> attempt(Supplier<T> part) {
    return diagnostics.attempt(part);
  }

  /** The same, but it gives nothing in place of a result with stand-ins. */
  public <T> Optional<T> flawless(Supplier<T> part) {
    return diagnostics.flawless(part);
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

  /** An array whose items may be tables, as a table with the keys [1], [2] and so on. */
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
        new Section(new CaseFile.Entry(items, line), pathOf(key), folder, choices, diagnostics);
    choices.remove(pathOf(key));
    used.put(key, array.used.values());
    return array;
  }

  /** Where a key names a TOML file, puts that file's table of the same key in its place. */
  public void include(String key) {
    if (has(key) && entry(key).value() instanceof String) {
      Section other = new Section(CaseFile.read(path(key)), diagnostics).allow(key);
      choices.remove(pathOf(key));
      if (!other.has(key)) {
        throw other.lacks(key);
      }
      entries.put(key, other.entry(key));
    }
  }

  /** Gives a key that the case leaves out the value that one of its files states. */
  public void suggest(String key, String value) {
    entries.putIfAbsent(key, new CaseFile.Entry(value, place));
  }

  /** An array of names, as a table with an empty table for each. */
  public Section emptyTables(String key, int most) {
    Map<String, CaseFile.Entry> tables = new LinkedHashMap<>();
    for (Value name : required(key).items(1, most)) {
      if (tables.put(name.text(), new CaseFile.Entry(Map.of(), entry(key).place())) != null) {
        throw name.mistake("repeats " + name.text() + "; name it once");
      }
    }
    choices.remove(pathOf(key));
    entries.put(key, new CaseFile.Entry(tables, entry(key).place()));
    return section(key);
  }

  /** In the file's order. */
  public List<String> keys() {
    return List.copyOf(entries.keySet());
  }

  public Optional<Value> optional(String key) {
    return Optional.ofNullable(entries.get(key)).map(entry -> use(key, entry));
  }

  public Value required(String key) {
    if (!has(key)) {
      diagnostics.report(lacks(key));
    }
    // What is wrong with a missing value is no news.
    return optional(key).orElseGet(() -> new Value(Map.of(), origin(), new Diagnostics()));
  }

  /** The key's value, or a default: a number, a string, a list or an enum's constant. */
  public Value orElse(String key, Object fallback) {
    Object written = fallback instanceof Enum<?> constant ? Value.nameOf(constant) : fallback;
    Value value = use(key, entries.getOrDefault(key, new CaseFile.Entry(written, place)));
    choices.remove(pathOf(key), plain(written));
    return value;
  }

  public <E extends Enum<E>> E choice(String key, E fallback) {
    return orElse(key, fallback).choice(fallback.getDeclaringClass());
  }

  /** Which of some keys is present, when at most one may be. */
  public Optional<String> either(String... keys) {
    List<String> present = Stream.of(keys).filter(this::has).toList();
    if (present.size() > 1) {
      throw required(present.get(1))
          .mistake("cannot stand beside " + present.get(0) + "; keep one of them");
    }
    return present.stream().findFirst();
  }

  /** Which of some keys is present, when exactly one must be. */
  public String oneOf(String... keys) {
    return either(keys).orElseThrow(() -> lacks(String.join(" or ", keys)));
  }

  public Section section(String key) {
    if (!has(key)) {
      throw lacks(path.isEmpty() ? "the table [" + key + "]" : key);
    }
    return optionalSection(key);
  }

  public Section optionalSection(String key) {
    Section section =
        new Section(
            entries.getOrDefault(key, new CaseFile.Entry(Map.of(), place)),
            pathOf(key),
            folder,
            choices,
            diagnostics);
    used.put(key, section.used);
    return section;
  }

  /** Reads each of the tables in this one, whose names the user chose, in the file's order. */
  public <T> List<T> each(BiFunction<String, Section, T> reader) {
    if (!entries.isEmpty()) {
      // Their order matters, since a later one wins.
      choices.put(path, entries.keySet().toString());
    }
    return entries.keySet().stream()
        .flatMap(name -> attempt(() -> reader.apply(name, section(name))).stream())
        .toList();
  }

  /** The same for the tables in a table that may be absent. */
  public <T> List<T> eachIn(String key, BiFunction<String, Section, T> reader) {
    return attempt(() -> optionalSection(key).each(reader)).orElse(List.of());
  }

  /** A path, which the file gives relative to itself. It is noted as an absolute one. */
  public Path path(String key) {
    Value name = required(key);
    try {
      Path resolved = folder.resolve(name.text().replace('\\', '/'));
      used.put(key, resolved.toAbsolutePath().normalize().toString());
      return resolved;
    } catch (InvalidPathException e) {
      throw name.mistake("is not a valid path: " + e.getReason());
    }
  }

  /** Lets a file's data stand for its path among the choices, so that the file may move. */
  public void identify(String key, int hash) {
    choices.put(pathOf(key), "data with the fingerprint " + Integer.toHexString(hash));
  }

  /** What was read, as a case that runs the same way. */
  @SuppressWarnings("unchecked")
  public String toToml() {
    return Toml.toToml((Map<String, Object>) settled(used));
  }

  /** Turns the live views of arrays into lists. */
  private static Object settled(Object value) {
    if (value instanceof Map<?, ?> table) {
      Map<Object, Object> copy = new LinkedHashMap<>();
      table.forEach((key, item) -> copy.put(key, settled(item)));
      return copy;
    }
    return value instanceof Collection<?> items
        ? items.stream().map(Section::settled).toList()
        : value;
  }

  /** The values read so far under these keys, without those that are defaults. */
  public Map<String, String> choicesUnder(List<String> keys) {
    Map<String, String> under = new TreeMap<>(choices);
    under
        .keySet()
        .removeIf(name -> keys.stream().noneMatch(key -> (name + ".").startsWith(key + ".")));
    return under;
  }

  /** A value as text that does not depend on how its numbers are written. */
  private static String plain(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(Section::plain).toList().toString();
    }
    return Value.inSi(value).map(number -> Numbers.rounded(number, 14)).orElse(value.toString());
  }

  private Value use(String key, CaseFile.Entry entry) {
    used.put(key, entry.value());
    choices.put(pathOf(key), plain(entry.value()));
    return new Value(entry.value(), entry.place() + ": " + pathOf(key), diagnostics);
  }

  private String pathOf(String key) {
    return key.matches("\\[\\d]")
        ? path + key
        : (path.isEmpty() ? "" : path + ".")
            + (key.matches("[\\w-]+") ? key : '"' + TextFile.printable(key) + '"');
  }

  public BadInputException lacks(String what) {
    return new BadInputException(origin() + " lacks " + what + "; add it");
  }
}
