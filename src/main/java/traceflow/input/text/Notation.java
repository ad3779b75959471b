package traceflow.input.text;

import java.util.regex.Pattern;
import traceflow.comm.Communicator;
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

  /** Infers the notation of a file from its words, of which each rank sees a consecutive part. */
  public static final class Inference {
    /** The first number with a comma, and the first word that is a number in only one notation. */
    private String withComma = "";

    private String unambiguous = "";

    public void see(String word) {
      boolean hasComma = word.indexOf(',') >= 0;
      if (withComma.isEmpty() && hasComma && isNumber(word)) {
        withComma = word;
      }
      if (unambiguous.isEmpty()
          && (hasComma || word.indexOf('.') >= 0)
          && POINT.reads(word) != COMMA.reads(word)) {
        unambiguous = word;
      }
    }

    /** A file in which all commas are ambiguous is refused. Collective. */
    public Notation result(Communicator comm, String file) {
      if (!comm.any(!withComma.isEmpty())) {
        return POINT;
      }
      if (!comm.any(!unambiguous.isEmpty())) {
        throw new BadInputException(
            "%s: the comma in '%s' may be a decimal mark or a thousands separator; add decimal = \"comma\" or \"point\" beside the file's name"
                .formatted(file, comm.firstNonEmpty(withComma)));
      }
      return POINT.reads(comm.firstNonEmpty(unambiguous)) ? POINT : COMMA;
    }
  }
}
