package traceflow.input.eclipse;

import com.carrotsearch.hppc.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Texts;
import traceflow.failure.BadInputException;
import traceflow.input.text.Notation;
import traceflow.input.text.TextFile;

/**
 * Splits an Eclipse keyword file into the words that apply to the global grid. It skips comments,
 * the title, SKIP blocks, everything after END, and local grid refinements. Every rank knows all
 * the keywords, and none holds the data.
 */
final class KeywordText {
  /**
   * A word that begins with a letter at the start of a line.
   *
   * @param name the word in upper case
   * @param bytes those of its line
   * @param isProse whether the next word on the line starts in lower case, which suggests a comment
   *     whose dashes were forgotten
   */
  record Keyword(
      String name,
      long line,
      Block bytes,
      boolean isProse,
      boolean standsAlone,
      boolean isUpperCase) {}

  /**
   * A kind of block that is skipped. Blocks do not nest, and an unclosed one ends with the file.
   */
  private record Skipped(Predicate<String> opens, Predicate<String> closes, String reason) {
    Skipped(String opener, String closer, String reason) {
      this(
          Pattern.compile(opener).asMatchPredicate(),
          Pattern.compile(closer).asMatchPredicate(),
          reason);
    }
  }

  /** Blocks are removed in this order, so an END inside a SKIP block has no effect. */
  private static final List<Skipped> BLOCKS =
      List.of(
          new Skipped("SKIP|SKIP100", "ENDSKIP", ""),
          new Skipped("END|ENDINC", "", ""),
          new Skipped(
              "CARFIN|RADFIN4?|REFINE",
              "ENDFIN|EDIT|PROPS|REGIONS|SOLUTION|SUMMARY|SCHEDULE",
              "; local grids are not applied"));

  static final String SLASH = "/";

  private static final int MAX_NAMED = 10;

  final TextFile file;

  private final Consumer<String> warnings;

  /** Maps the first byte of each outermost skipped block to its end. */
  private final NavigableMap<Long, Long> blockEnds = new TreeMap<>();

  /** Maps each keyword inside a skipped block to the keyword that opens the block. */
  private final Map<String, Keyword> openers = new HashMap<>();

  private final List<Keyword> blockOpeners = new ArrayList<>();
  private final List<Keyword> keywords;
  private final Communicator comm;

  /** The lines that this rank searches. */
  private final TextFile.Part own;

  private boolean hasComma;

  /** Collective. */
  KeywordText(Communicator comm, TextFile file, Consumer<String> warnings) {
    this.comm = comm;
    this.file = file;
    this.warnings = warnings;
    own = file.part(comm, 0, file.size(), 1);
    List<Keyword> left = allKeywords();
    for (Skipped block : BLOCKS) {
      left = without(block, left);
    }
    keywords = left;
  }

  private List<Keyword> allKeywords() {
    List<String> names = new ArrayList<>();
    LongArrayList numbers = new LongArrayList();
    comm.runCollectively(() -> findKeywords(names, numbers));
    long[] words = MessageBuffers.join(comm.allGather(numbers.toArray()));
    List<Keyword> all = new ArrayList<>();
    long titleLine = 0;
    int at = 0;
    for (String written : Texts.allGather(comm, names)) {
      String name = written.toUpperCase(Locale.ROOT);
      Keyword keyword =
          new Keyword(
              name,
              words[at],
              new Block(words[at + 1], words[at + 2]),
              words[at + 3] == 1,
              words[at + 4] == 1,
              name.equals(written));
      at += 5;
      if (keyword.line() != titleLine) {
        all.add(keyword);
        titleLine = name.equals("TITLE") && keyword.standsAlone() ? keyword.line() + 1 : 0;
      }
    }
    return all;
  }

  /** Lists this rank's keywords, each as its name and five numbers for the other components. */
  private void findKeywords(List<String> names, LongArrayList numbers) {
    TextFile.Lines lines = file.lines(own);
    for (String line = lines.next(); line != null; line = lines.next()) {
      hasComma |= line.indexOf(',') >= 0;
      int at = wordStart(line, 0);
      if (at < line.length() && Character.isLetter(line.charAt(at))) {
        int after = wordStart(line, wordEnd(line, at));
        boolean standsAlone = after == line.length();
        names.add(line.substring(at, wordEnd(line, at)));
        numbers.add(lines.number(), lines.bytes().first(), lines.bytes().end());
        numbers.add(
            !standsAlone && Character.isLowerCase(line.charAt(after)) ? 1 : 0, standsAlone ? 1 : 0);
      }
    }
  }

  private List<Keyword> without(Skipped block, List<Keyword> all) {
    int lastCloser =
        IntStream.range(0, all.size())
            .filter(k -> block.closes().test(all.get(k).name()))
            .max()
            .orElse(-1);
    List<Keyword> kept = new ArrayList<>();
    int k = 0;
    while (k < all.size()) {
      Keyword keyword = all.get(k++);
      if (!block.opens().test(keyword.name())) {
        kept.add(keyword);
      } else if (keyword.isProse() && k > lastCloser) {
        warnOfProse(keyword);
      } else {
        int first = k;
        while (k < all.size() && !block.closes().test(all.get(k).name())) {
          k++;
        }
        skipBlock(
            block,
            keyword,
            all.subList(first, k),
            k < all.size() ? Optional.of(all.get(k++)) : Optional.empty());
      }
    }
    return kept;
  }

  private void skipBlock(
      Skipped block, Keyword opener, List<Keyword> inside, Optional<Keyword> closer) {
    Block last = closer.map(Keyword::bytes).orElse(new Block(file.size(), file.size()));
    if (!new Words(file.lines(opener.bytes().end(), last.first(), opener.line() + 1))
        .next()
        .isEmpty()) {
      warn(
          opener,
          "the lines from %s to %s are skipped%s%s"
              .formatted(
                  opener.name(),
                  closer.map(Keyword::name).orElse("the end of the file"),
                  inside.isEmpty()
                      ? ""
                      : inside.stream()
                          .map(keyword -> TextFile.excerpt(keyword.name()))
                          .distinct()
                          .limit(MAX_NAMED)
                          .collect(Collectors.joining(", ", ", including ", "")),
                  block.reason()));
    }
    blockEnds.subMap(opener.bytes().first(), last.end()).clear();
    blockEnds.put(opener.bytes().first(), last.end());
    inside.forEach(keyword -> openers.put(keyword.name(), opener));
    blockOpeners.add(opener);
  }

  /** The keywords that open a skipped block, such as END. */
  List<Keyword> blockOpeners() {
    return blockOpeners;
  }

  /** Returns the keywords that are not skipped, in the file's order. */
  List<Keyword> keywords() {
    return keywords;
  }

  /** Returns the keyword that opens the skipped block which contains this keyword, if any. */
  Optional<Keyword> openerAround(String keyword) {
    return Optional.ofNullable(openers.get(keyword));
  }

  /**
   * Infers the notation from the data, without keyword lines and the text after a slash.
   * Collective.
   */
  Notation notation() {
    Notation.Inference inference = new Notation.Inference();
    if (comm.any(hasComma)) {
      Words words = new Words(file.lines(own));
      for (String word = words.next(); !word.isEmpty(); word = words.next()) {
        if (Character.isLetter(word.charAt(0)) || word.equals(SLASH)) {
          words.skipLine();
        } else {
          inference.see(word.substring(word.indexOf('*') + 1));
        }
      }
    }
    return inference.result(comm, file.name());
  }

  /** The lines from a keyword's on, to the end of the file. */
  Lines lines(Keyword keyword) {
    return new Lines(file.lines(keyword.bytes().first(), file.size(), keyword.line()));
  }

  /** A cursor over lines, in which those of skipped blocks are empty. */
  final class Lines {
    private final TextFile.Lines lines;

    private Lines(TextFile.Lines lines) {
      this.lines = lines;
    }

    /** Null after the last. */
    @Nullable String next() {
      String line = lines.next();
      return line != null && isSkipped(lines.bytes().first()) ? "" : line;
    }

    long number() {
      return lines.number();
    }

    /** The byte after the last line. */
    long end() {
      return lines.bytes().end();
    }
  }

  /**
   * This rank's part of the words after a keyword, up to the end of the next keyword's line.
   * Collective.
   */
  Words partAfter(Keyword keyword) {
    int next = keywords.indexOf(keyword) + 1;
    long end = next < keywords.size() ? keywords.get(next).bytes().end() : file.size();
    TextFile.Part part = file.part(comm, keyword.bytes().first(), end, keyword.line());
    Words words = new Words(file.lines(part));
    if (part.bytes().has(keyword.bytes().first())) {
      words.next();
    }
    return words;
  }

  /** A cursor over the words of some lines, without comments and skipped blocks. */
  final class Words {
    private TextFile.Lines lines;
    private String line = "";
    private int at;

    private Words(TextFile.Lines lines) {
      this.lines = lines;
    }

    /** The next word or {@link #SLASH}, or the empty string after the last. */
    String next() {
      at = wordStart(line, at);
      while (at == line.length()) {
        String following = lines.next();
        if (following == null) {
          return "";
        }
        line = isSkipped(lines.bytes().first()) ? "" : following;
        at = wordStart(line, 0);
      }
      int start = at;
      at = Math.max(start + 1, wordEnd(line, start));
      return line.substring(start, at);
    }

    /** As {@link #next}, but it goes on past the lines that the cursor was made for. */
    String nextInFile() {
      lines = file.lines(lines.bytes().end(), file.size(), lines.number() + 1);
      return next();
    }

    private void skipLine() {
      at = line.length();
    }

    /** The line of the last word. */
    long line() {
      return lines.number();
    }
  }

  private boolean isSkipped(long position) {
    Map.Entry<Long, Long> block = blockEnds.floorEntry(position);
    return block != null && position < block.getValue();
  }

  /**
   * The first position from here on that is neither blank nor a comment, or else the line's end.
   */
  static int wordStart(String line, int from) {
    int at = from;
    while (at < line.length() && isBlank(line.charAt(at))) {
      at++;
    }
    return line.startsWith("--", at) ? line.length() : at;
  }

  private static boolean isBlank(char letter) {
    return letter <= ' ' || letter == ';';
  }

  static int wordEnd(String text, int from) {
    int at = from;
    while (at < text.length()
        && !isBlank(text.charAt(at))
        && text.charAt(at) != '/'
        && !text.startsWith("--", at)) {
      at++;
    }
    return at;
  }

  /** Warns that a line was read as a comment, although Eclipse would read it as a keyword. */
  void warnOfProse(Keyword keyword) {
    warn(
        keyword,
        "this line is taken for a heading, and not for the keyword %s; start a comment with --"
            .formatted(keyword.name()));
  }

  void warn(Keyword keyword, String warning) {
    warnings.accept(place(keyword.line()) + ": " + warning);
  }

  String place(long line) {
    return file.name() + ":" + line;
  }

  BadInputException error(long line, String problem) {
    return new BadInputException(place(line) + ": " + problem);
  }
}
