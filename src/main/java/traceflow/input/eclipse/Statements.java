package traceflow.input.eclipse;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import traceflow.comm.Communicator;
import traceflow.input.eclipse.KeywordText.Keyword;
import traceflow.input.eclipse.KnownKeywords.Syntax;
import traceflow.input.text.TextFile;

/**
 * Lists the keywords of a file and of those that it includes, in order. A file with RUNSPEC is a
 * deck, in which nothing may stand outside a keyword. Any other may have headings, and arrays of
 * any name.
 */
final class Statements {
  private static final int MAX_DEPTH = 20;
  private static final int MAX_INCLUDES = 5000;

  /** Items that repeat counts may stand for in all records, beyond one for each byte. */
  private static final long MAX_ITEMS = 10_000_000;

  final List<Statement> all = new ArrayList<>();

  /** The texts of all files, the first one first. */
  final List<KeywordText> texts = new ArrayList<>();

  final Set<Path> files = new HashSet<>();
  boolean isDeck;

  private final Communicator comm;
  private final Consumer<String> warnings;
  private final IncludePaths paths;
  private final Deque<Path> open = new ArrayDeque<>();
  private String section = "";
  private boolean hasEnded;
  private long items;

  /** Collective. Includes are relative to {@code path}, which is where the file lies. */
  Statements(Communicator comm, TextFile file, Path path, Consumer<String> warnings) {
    this.comm = comm;
    this.warnings = warnings;
    paths = new IncludePaths(path);
    read(file, path);
  }

  private void read(TextFile file, Path path) {
    open.push(IncludePaths.identity(path));
    files.add(open.element());
    try (file) {
      KeywordText text = new KeywordText(comm, file, warnings);
      texts.add(text);
      items -= file.size();
      Walk walk = new Walk(text);
      while (!hasEnded && comm.computeCollectively(walk::toNextInclude)) {
        DeckRecord include = all.get(all.size() - 1).record().atMost(1);
        Path included = comm.computeCollectively(() -> resolve(include));
        read(comm.computeCollectively(() -> TextFile.at(included, include.place())), included);
      }
      hasEnded |= text.blockOpeners().stream().anyMatch(opener -> opener.name().equals("END"));
    }
    open.pop();
  }

  private Path resolve(DeckRecord include) {
    Path path = paths.resolve(include);
    if (open.contains(IncludePaths.identity(path))) {
      throw include.error("of " + path + " goes round in a loop: that file is being read already");
    }
    if (open.size() > MAX_DEPTH || texts.size() > MAX_INCLUDES) {
      throw include.error(
          "is beyond the limit of %d files, nested %d deep".formatted(MAX_INCLUDES, MAX_DEPTH));
    }
    return path;
  }

  /** A pass over the lines of one file that start with a letter. */
  private final class Walk {
    private final KeywordText text;
    private final List<Keyword> keywords;
    private int next;

    /** Whether the lines may be the data of a keyword whose syntax is not known. */
    private boolean followsUnknown;

    Walk(KeywordText text) {
      this.text = text;
      keywords = text.keywords();
    }

    /** Returns false at the file's end. */
    boolean toNextInclude() {
      while (next < keywords.size()) {
        Keyword keyword = keywords.get(next++);
        if (isStatement(keyword)) {
          add(keyword);
          if (keyword.name().equals("INCLUDE")) {
            return true;
          }
        }
      }
      return false;
    }

    private boolean isStatement(Keyword keyword) {
      Optional<Syntax> syntax = KnownKeywords.syntax(keyword.name());
      if (isDeck && section.equals("SUMMARY")) {
        return keyword.name().equals("INCLUDE") || KnownKeywords.SECTIONS.contains(keyword.name());
      }
      if (isDeck && followsUnknown && !keyword.standsAlone()) {
        return false;
      }
      boolean hasRecords =
          syntax.filter(kind -> kind == Syntax.RECORD || kind == Syntax.LIST).isPresent();
      if (keyword.isProse() && (isDeck ? !keyword.isUpperCase() : hasRecords)) {
        text.warnOfProse(keyword);
        return false;
      }
      return true;
    }

    private void add(Keyword keyword) {
      String name = keyword.name();
      isDeck |= name.equals("RUNSPEC");
      section = KnownKeywords.SECTIONS.contains(name) && !keyword.isProse() ? name : section;
      followsUnknown = KnownKeywords.syntax(name).isEmpty();
      Syntax syntax = KnownKeywords.syntax(name).orElse(Syntax.NUMBERS);
      all.add(
          new Statement(
              text, keyword, section, syntax == Syntax.NUMBERS ? null : records(keyword, syntax)));
      if (name.equals("PATHS")) {
        all.get(all.size() - 1).records().forEach(paths::define);
      } else if (name.equals("SKIP300")) {
        text.warn(
            keyword,
            "the lines after SKIP300 are read, as Eclipse 100 does; write SKIP to leave them out");
      }
    }

    private List<DeckRecord> records(Keyword keyword, Syntax syntax) {
      RecordReader reader = new RecordReader(text, keyword);
      List<DeckRecord> records =
          switch (syntax) {
            case RECORD -> List.of(reader.next(false));
            case LIST -> reader.list();
            case TEXT -> reader.nextLine().stream().toList();
            default -> List.of();
          };
      if (syntax == Syntax.TEXT && records.isEmpty()) {
        return records;
      }
      while (next < keywords.size() && keywords.get(next).bytes().first() < reader.end()) {
        next++;
      }
      items += records.stream().mapToLong(record -> record.items().size()).sum();
      if (items > MAX_ITEMS) {
        throw text.error(
            keyword.line(),
            "the repeat counts up to here are beyond the limit of " + MAX_ITEMS + " items");
      }
      if (isDeck && !section.equals("SUMMARY")) {
        reader.requireEnd(
            next < keywords.size() ? keywords.get(next).bytes().first() : Long.MAX_VALUE);
      }
      return records;
    }
  }
}
