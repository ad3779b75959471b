package traceflow.input;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Spelling;

/**
 * Arrays in the manner of an Eclipse deck: a keyword at the start of a line, then numbers up to a
 * slash. {@code 3*0.2} repeats a number, and a comment starts with two dashes.
 */
final class KeywordFile {
  /** Keywords that would change the arrays, or say where they lie. */
  private static final Set<String> OPERATORS =
      Set.of(
          "BOX",
          "COPY",
          "EQUALS",
          "MULTIPLY",
          "ADD",
          "INCLUDE",
          "IMPORT",
          "OPERATE",
          "OPERATER",
          "ADDREG",
          "COPYREG",
          "COPYBOX",
          "EQUALREG",
          "MULTIREG",
          "MINVALUE",
          "MAXVALUE");

  /** Keywords that would change the pore volumes or the flow between cells. */
  private static final Pattern FACTORS =
      Pattern.compile("NTG|PORV|MINPVV?|MULT(PV|FLT|REG[PT]|[XYZ]-?)|TRAN[XYZ]|NNC");

  private final TextFile file;

  /** Where the text after each keyword starts; a later one wins. */
  private final Map<String, Integer> starts = new LinkedHashMap<>();

  private final Notation notation;

  KeywordFile(TextFile file, Optional<Notation> stated) {
    this.file = file;
    String text = file.text();
    notation =
        Notation.of(
            stated,
            file.name(),
            () ->
                text.indexOf(',') < 0
                    ? Stream.empty()
                    : IntStream.iterate(
                            skipBlanks(0),
                            at -> at < text.length(),
                            at ->
                                skipBlanks(
                                    Character.isLetter(text.charAt(at)) || text.charAt(at) == '/'
                                        ? lineEnd(at)
                                        : wordEnd(at)))
                        .mapToObj(at -> text.substring(at, wordEnd(at)))
                        .map(word -> word.substring(word.indexOf('*') + 1)));
    for (int at = skipBlanks(0); at < text.length(); at = skipBlanks(lineEnd(at))) {
      if (Character.isLetter(text.charAt(at))) {
        String keyword = text.substring(at, wordEnd(at)).toUpperCase(Locale.ROOT);
        // A title may start with such a word too, but goes on.
        if (OPERATORS.contains(keyword) && !isTitle(at)) {
          throw mistake(at, keyword + " is not applied; write out the arrays that it gives");
        }

        starts.put(keyword, wordEnd(at));
      }
    }
  }

  private boolean isTitle(int at) {
    int next = skipBlanks(wordEnd(at));
    return next < lineEnd(at) && Character.isLowerCase(file.text().charAt(next));
  }

  /** Those in the file that a deck would apply, and Traceflow does not. */
  List<String> ignored() {
    return starts.keySet().stream().filter(FACTORS.asMatchPredicate()).toList();
  }

  boolean has(String keyword) {
    return starts.containsKey(keyword);
  }

  /** Its numbers, or just their count where that is over {@code most}. */
  Numbered read(String keyword, String origin, int most) {
    Integer start = starts.get(keyword.toUpperCase(Locale.ROOT));
    if (start == null) {
      throw new BadInputException(
          "%s: %s has no keyword %s; %s"
              .formatted(
                  origin,
                  file.name(),
                  keyword,
                  starts.isEmpty()
                      ? "it has none at all"
                      : Spelling.suggest(keyword, starts.keySet())));
    }
    String text = file.text();
    DoubleArrayList values = new DoubleArrayList();
    double count = 0;
    int at = skipBlanks(start);
    for (; at < text.length() && text.charAt(at) != '/'; at = skipBlanks(wordEnd(at))) {
      String word = text.substring(at, wordEnd(at));
      int star = word.indexOf('*');
      double repeats = star < 0 ? 1 : TextFile.number(word.substring(0, star));
      double value = notation.number(word.substring(star + 1));
      if (Double.isNaN(value) || !(repeats >= 1) || repeats != Math.rint(repeats)) {
        throw mistake(
            at,
            has(word)
                ? keyword + " has no slash before the next keyword; add one"
                : "'"
                    + TextFile.excerpt(word)
                    + "' in "
                    + keyword
                    + " is not a number, or a count and a number as in 3*0.2");
      }
      count += repeats;
      while (count <= most && values.size() < count) {
        values.add(value);
      }
    }
    if (at == text.length()) {
      throw mistake(
          at - 1, keyword + " does not end with a slash; the file is cut off, or lacks it");
    }
    return new Numbered(keyword + " in " + file.name(), values.toArray(), (long) count);
  }

  private static boolean isBlank(char letter) {
    return letter <= ' ' || letter == ';';
  }

  /** Passes comments too. */
  private int skipBlanks(int from) {
    String text = file.text();
    int at = from;
    while (at < text.length() && (isBlank(text.charAt(at)) || text.startsWith("--", at))) {
      at = isBlank(text.charAt(at)) ? at + 1 : lineEnd(at);
    }
    return at;
  }

  private int wordEnd(int from) {
    String text = file.text();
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
    int end = file.text().indexOf('\n', from);
    return end < 0 ? file.text().length() : end;
  }

  private BadInputException mistake(int at, String problem) {
    return new BadInputException(
        file.name()
            + ":"
            + (1 + file.text().chars().limit(at).filter(c -> c == '\n').count())
            + ": "
            + problem);
  }
}
