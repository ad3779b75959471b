package traceflow.input.toml;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import traceflow.failure.BadInputException;

/**
 * Prepares the text of a case for the TOML parser. It refuses deep nesting, which would overflow
 * the parser's stack, and rewrites unambiguous decimal commas and Fortran exponents as TOML
 * numbers.
 */
final class TomlPreprocessor {
  private static final int MAX_DEPTH = 16;

  /**
   * Matches a comment or a string (both are copied unchanged), a bracket, an equals sign, a line
   * end, or a bare word, which includes any comma between two digits.
   */
  private static final Pattern TOKEN =
      Pattern.compile(
          "#[^\\n]*+|\"\"\"(?s:.*?)(?:\"\"\"|\\z)|'''(?s:.*?)(?:'''|\\z)|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"?|'[^'\\n]*+'?|[\\[\\]{}=\\n]|(?:[-+\\w.]++|(?<=\\d),(?=\\d))++");

  private static final Pattern FORTRAN =
      Pattern.compile("([-+]?\\d++(?:\\.\\d++)?)[dD]([-+]?\\d++)");

  private final String name;
  private final Consumer<String> warnings;

  /** The stack of open brackets, including those of a table header. */
  private final Deque<Character> open = new ArrayDeque<>();

  private int line = 1;
  private int dots;
  private boolean followsEquals;
  private boolean isInValue;

  private TomlPreprocessor(String name, Consumer<String> warnings) {
    this.name = name;
    this.warnings = warnings;
  }

  static String preprocess(String text, String name, Consumer<String> warnings) {
    TomlPreprocessor reader = new TomlPreprocessor(name, warnings);
    return TOKEN
        .matcher(text)
        .replaceAll(
            token -> Matcher.quoteReplacement(reader.take(token.group(), text, token.start())));
  }

  private String take(String token, String text, int start) {
    char first = token.charAt(0);
    boolean isValue = followsEquals || (isInValue && Objects.equals(open.peek(), '['));
    followsEquals = first == '=';
    isInValue = followsEquals || (isInValue && !(first == '\n' && open.isEmpty()));
    line += (int) token.chars().filter(letter -> letter == '\n').count();
    if (first == '[' || first == '{') {
      open.push(first);
    } else if (first == ']' || first == '}') {
      open.poll();
    }
    boolean isBare = "#\"'[]{}=\n".indexOf(first) < 0;
    dots =
        first == '=' || first == '\n'
            ? 0
            : dots
                + (isBare && !isValue
                    ? (int) token.chars().filter(letter -> letter == '.').count()
                    : 0);
    if (open.size() + dots > MAX_DEPTH) {
      throw new BadInputException(
          "%s:%d: tables and arrays nest more than %d deep; check the brackets"
              .formatted(name, line, MAX_DEPTH));
    }
    if (!isBare || !isValue) {
      return token;
    }
    boolean isItem = Objects.equals(open.peek(), '[');
    if (isItem
        && token.matches("[-+]?\\d+,\\d+(?:[eEdD][-+]?\\d+)?")
        && (text.startsWith(", ", start + token.length()) || text.startsWith(", ", start - 2))) {
      warnings.accept(
          "%s:%d: %s is read as two numbers; if it is one, write it with a decimal point"
              .formatted(name, line, token));
    }
    return FORTRAN
        .matcher(isItem ? token : Value.withDecimalPoint(token, name + ":" + line))
        .replaceAll("$1e$2");
  }
}
