package traceflow.input.mesh;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.failure.BadInputException;
import traceflow.input.text.Decoding;

/**
 * Reads the words and numbers of a Gmsh file, text or binary, and tracks the position for error
 * messages.
 */
final class MshScanner {
  private final String file;
  private final byte[] bytes;
  private final ByteBuffer buffer;
  private boolean binaryFile;
  private int sizeBytes = Long.BYTES;

  /** Whether the data at the current position are binary. A binary file also has parts in text. */
  private boolean binary;

  /** Where the last word or number began. */
  private int start;

  MshScanner(String file, byte[] bytes) {
    this.file = file;
    this.bytes = bytes;
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Marks the file as binary, and reads the integer 1 that reveals its byte order. */
  void declareBinary(int sizeBytes) {
    binaryFile = true;
    this.sizeBytes = sizeBytes;
    beginData();
    if (integer() != 1) {
      buffer.order(ByteOrder.BIG_ENDIAN);
    }
  }

  boolean isBinary() {
    return binaryFile;
  }

  /** Moves to a section's data, which in a binary file start on the next line. */
  void beginData() {
    if (binaryFile) {
      restOfLine();
      binary = true;
    }
  }

  /** The next word, or the empty string at the end of the file. Switches back to reading text. */
  String word() {
    binary = false;
    int at = buffer.position();
    while (at < bytes.length && isBlank(bytes[at])) {
      at++;
    }
    start = at;
    while (at < bytes.length && !isBlank(bytes[at]) && at - start < 100) {
      at++;
    }
    buffer.position(at);
    return new String(bytes, start, at - start, StandardCharsets.UTF_8);
  }

  private static boolean isBlank(byte b) {
    return b >= 0 && b <= ' ';
  }

  String restOfLine() {
    int from = buffer.position();
    int at = from;
    while (at < bytes.length && bytes[at] != '\n' && (binaryFile || bytes[at] != '\r')) {
      at++;
    }
    buffer.position(Math.min(bytes.length, at + 1));
    return Decoding.of(Arrays.copyOfRange(bytes, from, at)).text().strip();
  }

  /** Whether the next word starts with a quote. */
  boolean isAtQuote() {
    boolean found = word().startsWith("\"");
    buffer.position(start);
    return found;
  }

  void expect(String expected) {
    String found = word();
    if (!found.equals(expected)) {
      throw unexpected(expected, found);
    }
  }

  /** Skips a section, and returns its first line that starts with a quote, if any. */
  Optional<String> skipSection(String name) {
    String end = "$End" + name.substring(1);
    Optional<String> quoted = Optional.empty();
    for (String line = restOfLine(); !line.equals(end); line = restOfLine()) {
      if (!buffer.hasRemaining()) {
        throw unexpected(end, "");
      }
      if (quoted.isEmpty() && line.startsWith("\"")) {
        quoted = Optional.of(line);
      }
    }
    return quoted;
  }

  /** Reads what the format declares as a C int. */
  int integer() {
    return binary ? need(Integer.BYTES).getInt() : (int) wholeNumber();
  }

  /** Reads what the format declares as a C size_t. */
  long size() {
    if (!binary) {
      return wholeNumber();
    }
    return sizeBytes == Long.BYTES ? need(Long.BYTES).getLong() : Integer.toUnsignedLong(integer());
  }

  /**
   * Refuses a declared count that exceeds the remaining bytes, since each item takes at least one.
   */
  int count(long declared) {
    if (declared < 0 || declared > buffer.remaining()) {
      throw error(
          "a count of "
              + declared
              + " does not fit the file, which is cut off or damaged; export it again");
    }
    return (int) declared;
  }

  double real() {
    if (binary) {
      return need(Double.BYTES).getDouble();
    }
    String word = word();
    try {
      return Double.parseDouble(word.replace('D', 'e').replace('d', 'e'));
    } catch (NumberFormatException e) {
      throw unexpected("a number", word);
    }
  }

  private long wholeNumber() {
    String word = word();
    try {
      return Long.parseLong(word);
    } catch (NumberFormatException e) {
      throw unexpected("a whole number", word);
    }
  }

  private ByteBuffer need(int length) {
    start = buffer.position();
    if (buffer.remaining() < length) {
      throw unexpected("more data", "");
    }
    return buffer;
  }

  private BadInputException unexpected(String expected, String found) {
    return error(
        found.isEmpty()
            ? "the file ends where "
                + expected
                + " should follow; it is cut off, so copy or export it again"
            : "expected %s but found '%s'; the file is damaged, so export it again"
                .formatted(expected, found.replaceAll("[^\\p{Graph}]", "?")));
  }

  /** Where the last word or number began, for {@link #errorAt}. */
  int position() {
    return start;
  }

  BadInputException error(String problem) {
    return errorAt(start, problem);
  }

  BadInputException errorAt(int position, String problem) {
    long line = 1 + IntStream.range(0, position).filter(at -> bytes[at] == '\n').count();
    return new BadInputException(
        file + (binaryFile ? ": byte " + position : ":" + line) + ": " + problem);
  }
}
