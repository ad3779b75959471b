package traceflow.input.text;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;

/**
 * The decimal mark of a file's numbers. Thousands may be separated by the other mark, a space or an
 * apostrophe.
 */
public enum Notation {
  POINT('.', ','),
  COMMA(',', '.');

  private final char mark;
  private final String separators;
  private final Pattern grouped;

  Notation(char mark, char other) {
    this.mark = mark;
    separators = "[ '’" + other + "]";
    grouped =
        Pattern.compile(
            "[-+]?[1-9]\\d{0,2}(?:" + separators + "\\d{3}){1,5}(?:[" + mark + "]\\d*+)?");
  }

  /** Parses a word, and returns NaN if it is not a number in this notation. */
  public double number(String word) {
    double plain =
        this == COMMA && word.indexOf('.') >= 0
            ? Double.NaN
            : TextFile.number(word.replace(mark, '.'));
    return Double.isNaN(plain) && grouped.matcher(word).matches()
        ? TextFile.number(word.replaceAll(separators, "").replace(mark, '.'))
        : plain;
  }

  public boolean reads(String word) {
    return !Double.isNaN(number(word));
  }

  public static boolean isNumber(String word) {
    return POINT.reads(word) || COMMA.reads(word);
  }

  /**
   * Returns the notation that the case states for a file. Otherwise it is inferred from the first
   * word that is a number in only one notation; a file in which all commas are ambiguous is
   * refused.
   */
  public static Notation of(
      Optional<Notation> stated, String file, Supplier<Stream<String>> words) {
    if (stated.isPresent()) {
      return stated.get();
    }
    Optional<String> withComma =
        words.get().filter(word -> word.indexOf(',') >= 0 && isNumber(word)).findFirst();
    if (withComma.isEmpty()) {
      return POINT;
    }
    return words
        .get()
        .filter(word -> POINT.reads(word) != COMMA.reads(word))
        .findFirst()
        .map(word -> POINT.reads(word) ? POINT : COMMA)
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s: the comma in '%s' may be a decimal mark or a thousands separator; add decimal = \"comma\" or \"point\" beside the file's name"
                        .formatted(file, withComma.get())));
  }
}
