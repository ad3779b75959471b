package traceflow.input.eclipse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.TextFile;

/**
 * Splits an Eclipse keyword file into the words that apply to the global grid. It skips comments,
 * the title, SKIP blocks, everything after END, and local grid refinements. Positions are character
 * offsets into the text.
 */
final class KeywordText {
  /**
   * A word that begins with a letter at the start of a line.
   *
   * @param name the word in upper case
   * @param isProse whether the next word on the line starts in lower case, which suggests a comment
   *     whose dashes were forgotten
   */
  record Keyword(String name, int line, int start, boolean isProse) {}

  /**
   * A kind of block that is skipped. Blocks do not nest, and an unclosed one ends with the file.
   */
  private record Block(Predicate<String> opens, Predicate<String> closes, String reason) {
    Block(String opener, String closer, String reason) {
      this(
          Pattern.compile(opener).asMatchPredicate(),
          Pattern.compile(closer).asMatchPredicate(),
          reason);
    }
  }

  /** Blocks are removed in this order, so an END inside a SKIP block has no effect. */
  private static final List<Block> BLOCKS =
      List.of(
          new Block("SKIP|SKIP100", "ENDSKIP", ""),
          new Block("END|ENDINC", "", ""),
          new Block(
              "CARFIN|RADFIN4?|REFINE",
              "ENDFIN|EDIT|PROPS|REGIONS|SOLUTION|SUMMARY|SCHEDULE",
              "; local grids are not applied"));

  private static final int MAX_NAMED = 10;

  private final TextFile file;
  private final String text;
  private final Consumer<String> warnings;

  /** Maps the start position of each skipped block to its end position. */
  private final Map<Integer, Integer> blockEnds = new HashMap<>();

  /** Maps each keyword inside a skipped block to the keyword that opens the block. */
  private final Map<String, Keyword> openers = new HashMap<>();

  private final List<Keyword> keywords;

  KeywordText(TextFile file, Consumer<String> warnings) {
    this.file = file;
    this.warnings = warnings;
    text = file.text();
    List<Keyword> left = allKeywords();
    for (Block block : BLOCKS) {
      left = without(block, left);
    }
    keywords = left;
  }

  private List<Keyword> allKeywords() {
    List<Keyword> all = new ArrayList<>();
    int line = 1;
    int counted = 0;
    int titleLine = 0;
    for (int at = next(0); at < text.length(); at = next(lineEnd(at))) {
      line += lineBreaks(counted, at);
      counted = at;
      if (line != titleLine && Character.isLetter(text.charAt(at))) {
        int after = next(wordEnd(at));
        Keyword keyword =
            new Keyword(
                word(at).toUpperCase(Locale.ROOT),
                line,
                at,
                after < lineEnd(at) && Character.isLowerCase(text.charAt(after)));
        all.add(keyword);
        titleLine = keyword.name().equals("TITLE") && standsAlone(keyword) ? line + 1 : 0;
      }
    }
    return all;
  }

  private List<Keyword> without(Block block, List<Keyword> all) {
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
      Block block, Keyword opener, List<Keyword> inside, Optional<Keyword> closer) {
    int end = closer.map(Keyword::start).orElse(text.length());
    if (next(lineEnd(opener.start())) < end) {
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
    blockEnds.put(opener.start(), lineEnd(end));
    inside.forEach(keyword -> openers.put(keyword.name(), opener));
  }

  /** Returns the keywords that are not skipped, in the file's order. */
  List<Keyword> keywords() {
    return keywords;
  }

  /** Returns the keyword that opens the skipped block which contains this keyword, if any. */
  Optional<Keyword> openerAround(String keyword) {
    return Optional.ofNullable(openers.get(keyword));
  }

  boolean standsAlone(Keyword keyword) {
    return next(wordEnd(keyword.start())) >= lineEnd(keyword.start());
  }

  /** Returns the data words, without keyword lines and without the text after a slash. */
  Stream<String> data() {
    return IntStream.iterate(
            next(0),
            at -> at < text.length(),
            at ->
                next(
                    Character.isLetter(text.charAt(at)) || text.charAt(at) == '/'
                        ? lineEnd(at)
                        : wordEnd(at)))
        .mapToObj(this::word);
  }

  boolean isEnd(int at) {
    return at == text.length();
  }

  /** Returns the position of the next word or slash. It does not advance beyond a slash. */
  int after(int at) {
    return next(wordEnd(at));
  }

  /** Returns the first position from here on that is not blank, a comment or a skipped block. */
  int next(int from) {
    int at = from;
    while (at < text.length()) {
      if (isBlank(text.charAt(at))) {
        at++;
      } else if (text.startsWith("--", at)) {
        at = lineEnd(at);
      } else if (Character.isLetter(text.charAt(at)) && blockEnds.containsKey(at)) {
        at = blockEnds.get(at);
      } else {
        break;
      }
    }
    return at;
  }

  /** Returns the word at a position, which is empty at a slash and at the end of the file. */
  String word(int at) {
    return text.substring(at, wordEnd(at));
  }

  private static boolean isBlank(char letter) {
    return letter <= ' ' || letter == ';';
  }

  private int wordEnd(int from) {
    int at = from;
    while (at < text.length()
        && !isBlank(text.charAt(at))
        && text.charAt(at) != '/'
        && !text.startsWith("--", at)) {
      at++;
    }
    return at;
  }

  private int lineEnd(int from) {
    int end = text.indexOf('\n', from);
    return end < 0 ? text.length() : end;
  }

  private int lineBreaks(int from, int to) {
    return (int) IntStream.range(from, to).filter(at -> text.charAt(at) == '\n').count();
  }

  /** Warns that a line was read as a comment, although Eclipse would read it as a keyword. */
  void warnOfProse(Keyword keyword) {
    warn(
        keyword,
        "this line is taken for a heading, and not for the keyword %s; start a comment with --"
            .formatted(keyword.name()));
  }

  void warn(Keyword keyword, String warning) {
    warnings.accept(file.name() + ":" + keyword.line() + ": " + warning);
  }

  BadInputException error(int at, String problem) {
    return new BadInputException(file.name() + ":" + (1 + lineBreaks(0, at)) + ": " + problem);
  }
}
