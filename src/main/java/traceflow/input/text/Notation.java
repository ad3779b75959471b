package traceflow.input.text;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.toml.Section;

/**
 * How a file writes its numbers: the decimal mark, with the other one or a blank between thousands.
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

  /** NaN for a word that is no number in this notation. */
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

  /** The one that the case states for a file, or else the one that its words show. */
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
                    "%s: the comma in '%s' may be a decimal mark or part the thousands; add decimal = \"comma\" or \"point\" beside the file's name"
                        .formatted(file, withComma.get())));
  }

  /** What the table that names a file says of it. */
  public static Optional<Notation> statedIn(Section table) {
    return table.optional("decimal").map(value -> value.choice(Notation.class));
  }
}
