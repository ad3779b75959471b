package traceflow.input.eclipse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordText.Keyword;
import traceflow.input.text.TextFile;

/** Reads the records that follow a keyword. Text after a slash is a comment. */
final class RecordReader {
  /** The most items that the repeat counts of one keyword may stand for. */
  private static final int MAX_REPEATED = 1_000_000;

  private static final String QUOTES = "'\"‘’“”";
  private static final Pattern REPEAT = Pattern.compile("(\\d*+)\\*");

  /** A word such as 0,2, which Eclipse would read as two numbers. */
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("(?:\\d++\\*)?[-+]?\\d++,\\d++(?:[eEdD][-+]?\\d++)?(?=[\\s/]|--|$)");

  private final KeywordText text;
  private final Keyword keyword;
  private final KeywordText.Lines lines;

  /** Whether a word may have slashes in it, as a path does. */
  private final boolean hasPaths;

  private String line;
  private int at;
  private long repeated;

  RecordReader(KeywordText text, Keyword keyword) {
    this.text = text;
    this.keyword = keyword;
    hasPaths = keyword.name().equals("INCLUDE") || keyword.name().equals("PATHS");
    lines = text.lines(keyword);
    line = Objects.requireNonNullElse(lines.next(), "");
    at = KeywordText.wordEnd(line, KeywordText.wordStart(line, 0));
    // What follows a keyword on its line is a comment, unless it is clearly data.
    String rest = line.substring(KeywordText.wordStart(line, at)).replaceFirst("--.*", "");
    at =
        !rest.isEmpty() && Character.isLetter(rest.charAt(0)) && !rest.contains("/")
            ? line.length()
            : at;
  }

  /** The byte after the last line that has been read. */
  long end() {
    return lines.end();
  }

  /** Moves to the next word, and returns false if the file ends first. */
  private boolean findWord() {
    while (true) {
      at = KeywordText.wordStart(line, at);
      if (at < line.length() && line.charAt(at) != ',') {
        return true;
      }
      if (at++ == line.length()) {
        String next = lines.next();
        line = Objects.requireNonNullElse(next, "");
        at = 0;
        if (next == null) {
          return false;
        }
      }
    }
  }

  private boolean startsWithLetter() {
    return at == KeywordText.wordStart(line, 0) && Character.isLetter(line.charAt(at));
  }

  /** The first word of the line, in upper case, if it stands alone; and otherwise nothing. */
  private String loneWord() {
    int end = KeywordText.wordEnd(line, at);
    return startsWithLetter() && KeywordText.wordStart(line, end) == line.length()
        ? line.substring(at, end).toUpperCase(Locale.ROOT)
        : "";
  }

  /** The next line that has any text, unless it is a keyword's. */
  Optional<DeckRecord> nextLine() {
    at = line.length();
    return findWord() && KnownKeywords.syntax(loneWord()).isEmpty()
        ? Optional.of(
            new DeckRecord(keyword.name(), List.of(line.strip()), text.place(lines.number())))
        : Optional.empty();
  }

  /** The records up to the next line that starts with a letter. */
  List<DeckRecord> numbers() {
    List<DeckRecord> records = new ArrayList<>();
    while (findWord() && !startsWithLetter()) {
      records.add(next(true));
    }
    return records;
  }

  /** The records up to an empty one. */
  List<DeckRecord> list() {
    List<DeckRecord> records = new ArrayList<>();
    while (true) {
      if (findWord()
          && KnownKeywords.use(loneWord())
              .filter(use -> use != KnownKeywords.Use.ARRAY)
              .isPresent()) {
        throw unended("before " + loneWord());
      }
      DeckRecord record = next(false);
      if (record.isEmpty()) {
        return records;
      }
      records.add(record);
    }
  }

  DeckRecord next(boolean isNumeric) {
    List<String> items = new ArrayList<>();
    findWord();
    String place = text.place(lines.number());
    while (true) {
      if (!findWord()) {
        throw unended("before the file ends");
      }
      if (isNumeric && startsWithLetter()) {
        throw unended("before line " + lines.number());
      }
      if (line.charAt(at) == '/'
          && !(hasPaths && items.size() == (keyword.name().equals("PATHS") ? 1 : 0))) {
        at = line.length();
        return new DeckRecord(keyword.name(), items, place);
      }
      addItems(items);
    }
  }

  private BadInputException unended(String where) {
    return text.error(
        keyword.line(), keyword.name() + " lacks its last slash " + where + "; add one");
  }

  private void addItems(List<String> items) {
    if (!hasPaths
        && (at == 0 || line.charAt(at - 1) != ',')
        && DECIMAL_COMMA.matcher(line).region(at, line.length()).lookingAt()) {
      throw text.error(
          lines.number(),
          "a comma between digits may be a decimal mark or part two numbers; write a point, or a blank");
    }
    Matcher repeat = REPEAT.matcher(line).region(at, line.length());
    double count = 1;
    if (repeat.lookingAt()
        && (!repeat.group(1).isEmpty() || wordEnd(repeat.end()) == repeat.end())) {
      count = repeat.group(1).isEmpty() ? 1 : TextFile.number(repeat.group(1));
      at = repeat.end();
      repeated += (long) Math.min(count - 1, MAX_REPEATED + 1);
      if (!(count >= 1) || repeated > MAX_REPEATED) {
        throw text.error(
            lines.number(),
            "%s has a repeat count of 0, or counts beyond the limit of %d items"
                .formatted(keyword.name(), MAX_REPEATED));
      }
    }
    items.addAll(
        Collections.nCopies(
            (int) count,
            at < line.length() && QUOTES.indexOf(line.charAt(at)) >= 0 ? quoted() : word()));
  }

  private int wordEnd(int from) {
    int end = from;
    while (end < line.length()
        && line.charAt(end) > ' '
        && !line.startsWith("--", end)
        && (hasPaths
            ? line.charAt(end) != '/'
                || end == at
                || (end + 1 < line.length() && line.charAt(end + 1) > ' ')
            : ",/;".indexOf(line.charAt(end)) < 0)) {
      end++;
    }
    return end;
  }

  private String word() {
    int start = at;
    at = wordEnd(at);
    return line.substring(start, at);
  }

  private String quoted() {
    int start = ++at;
    while (at < line.length() && QUOTES.indexOf(line.charAt(at)) < 0) {
      at++;
    }
    if (at == line.length()) {
      throw text.error(
          lines.number(), "a quote in " + keyword.name() + " is not closed on its line");
    }
    return line.substring(start, at++).strip();
  }

  /**
   * Refuses data that follow the keyword's last slash, before a byte. Further slashes are harmless.
   */
  void requireEnd(long nextKeyword) {
    at = line.length();
    while (findWord() && lines.end() <= nextKeyword) {
      if (line.charAt(at) != '/') {
        throw text.error(
            lines.number(),
            "this line belongs to no keyword, since the %s of line %d has ended"
                .formatted(keyword.name(), keyword.line()));
      }
      at = line.length();
    }
  }
}
