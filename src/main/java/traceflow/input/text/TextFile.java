package traceflow.input.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;

/** The name and the decoded text of a data file that a case refers to. */
public record TextFile(String name, String text) {
  private static final int MAX_BYTES = 1_000_000_000;

  /** Reads a file. {@code origin} is the file, line and key that refer to it, for messages. */
  public static TextFile read(Path path, String origin) {
    byte[] bytes = bytes(path, origin, MAX_BYTES, "store the values in HDF5");
    String text = Decoding.of(bytes).text();
    if (text.startsWith("PK\3\4") || text.indexOf('\0') >= 0) {
      throw new BadInputException(
          origin + ": " + path + " is not text; save a spreadsheet as CSV, and unpack an archive");
    }
    return new TextFile(path.toString(), text);
  }

  /** Reads a whole file. One of more than {@code maxBytes} is refused, with the given advice. */
  public static byte[] bytes(Path path, String origin, int maxBytes, String advice) {
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is not a plain file");
      }
      if (Files.size(path) > maxBytes) {
        throw new BadInputException(
            "%s: %s is over the limit of %s; %s"
                .formatted(origin, path, Numbers.bytes(maxBytes), advice));
      }
      return Files.readAllBytes(path);
    } catch (IOException e) {
      throw unreadable(path, origin, e);
    }
  }

  /** Parses a decimal number, with E or Fortran's D as the exponent. Returns NaN for other text. */
  public static double number(String word) {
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

  /** Shortens a word to 40 characters and masks control characters, for use in a message. */
  public static String excerpt(String word) {
    return printable(word.length() > 40 ? word.substring(0, 40) + "..." : word);
  }

  public static String printable(String word) {
    return word.replaceAll("\\p{Cntrl}", "?");
  }

  public static BadInputException unreadable(Path path, String origin, IOException cause) {
    return new BadInputException(
        "%s: cannot read %s: %s; the path is relative to the case file"
            .formatted(origin, path, Failure.reason(cause)),
        cause);
  }
}
