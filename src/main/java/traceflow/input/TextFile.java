package traceflow.input;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/** A file of data that a case names. */
record TextFile(String name, String text) {
  /** {@code origin} is where the case names it. */
  static TextFile read(Path path, String origin) {
    try {
      // Bytes that are not UTF-8 can stand only in titles and comments, where they do no harm.
      String text = new String(Files.readAllBytes(path), StandardCharsets.UTF_8);
      return new TextFile(path.toString(), text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (IOException e) {
      throw unreadable(path, origin, e);
    }
  }

  /** A decimal number, whose exponent may follow Fortran's D; NaN for any other text. */
  static double number(String word) {
    char[] plain = word.toCharArray();
    boolean possible = plain.length > 0 && plain.length < 400;
    for (int k = 0; k < plain.length; k++) {
      plain[k] = plain[k] == 'd' || plain[k] == 'D' ? 'e' : plain[k];
      possible &= "0123456789.eE+-".indexOf(plain[k]) >= 0;
    }
    try {
      return possible ? Double.parseDouble(new String(plain)) : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /** A word as messages show it. */
  static String excerpt(String word) {
    return (word.length() > 40 ? word.substring(0, 40) + "..." : word)
        .replaceAll("\\p{Cntrl}", "?");
  }

  static BadInputException unreadable(Path path, String origin, IOException cause) {
    return new BadInputException(
        "%s: cannot read %s: %s; the path is relative to the case file"
            .formatted(origin, path, Failure.reason(cause)),
        cause);
  }
}
