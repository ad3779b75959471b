package traceflow.input.mesh;

import java.io.ByteArrayOutputStream;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.text.ByteCursor;
import traceflow.input.text.Decoding;
import traceflow.input.text.FileBytes;
import traceflow.input.text.TextIndex;

/**
 * Reads the words and numbers of a Gmsh file, text or binary, and tracks the position for error
 * messages.
 */
final class MshScanner {
  /** A longer line is cut here. */
  private static final int MAX_LINE = 1 << 16;

  /** The most lines of a skipped section that are searched for its name. */
  private static final int MAX_HEADER_LINES = 20;

  private final FileBytes file;
  private final ByteCursor in;
  private boolean isBigEndian;
  private boolean binaryFile;
  private int sizeBytes = Long.BYTES;

  /** Whether the data at the current position are binary. A binary file also has parts in text. */
  private boolean binary;

  /** Where the last word or number began. */
  private long start;

  /** The number of line ends that stood before the words read so far. */
  private long lineEnds;

  MshScanner(FileBytes file, TextIndex index) {
    this.file = file;
    in = new ByteCursor(file, index);
  }

  /** Marks the file as binary, and reads the integer 1 that reveals its byte order. */
  void declareBinary(int sizeBytes) {
    binaryFile = true;
    this.sizeBytes = sizeBytes;
    beginData();
    isBigEndian = integer() != 1;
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
    lineEnds += in.skipBlanks();
    start = in.position();
    return in.word(' ');
  }

  String restOfLine() {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read();
        next >= 0 && next != '\n' && (binaryFile || next != '\r') && line.size() < MAX_LINE;
        next = in.read()) {
      line.write(next);
    }
    return Decoding.of(line.toByteArray()).text().strip();
  }

  /** Whether the next word starts with a quote. */
  boolean isAtQuote() {
    boolean found = word().startsWith("\"");
    in.seek(start);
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
    long first = in.position();
    Optional<String> quoted =
        Stream.generate(this::restOfLine)
            .limit(MAX_HEADER_LINES)
            .takeWhile(line -> !line.equals(end))
            .filter(line -> line.startsWith("\""))
            .findFirst();
    in.seek(first);
    while (true) {
      in.skip(TextIndex.Item.LINE_END, Long.MAX_VALUE);
      if (in.peek() < 0) {
        throw unexpected(end, "");
      }
      if (!in.accept(end)) {
        in.read();
      } else if (in.peek() <= ' ') {
        return quoted;
      }
    }
  }

  /** Skips records that each have this many C ints, size_ts and doubles. */
  void skip(long records, int integers, int sizes, int reals) {
    if (!binary) {
      skip(TextIndex.Item.WORD, records * (integers + (long) sizes + reals));
      return;
    }
    long bytes =
        (long) Integer.BYTES * integers + (long) sizeLength() * sizes + (long) Double.BYTES * reals;
    if (records > in.remaining() / bytes) {
      throw unexpected("more data", "");
    }
    in.seek(in.position() + records * bytes);
  }

  /** Skips records that each have a line of their own. */
  void skipLines(long records) {
    requireLineEnd();
    skip(TextIndex.Item.LINE_END, records);
  }

  private void skip(TextIndex.Item item, long count) {
    if (count > 0 && in.skip(item, count) < count) {
      throw unexpected("more data", "");
    }
  }

  /** Reads a record, and fails unless it has a line of its own. */
  void readLine(Runnable record) {
    long before = lineEnds;
    record.run();
    requireLineEnd();
    if (lineEnds != before + 1) {
      throw error("the record is not on one line");
    }
  }

  private void requireLineEnd() {
    while (in.peek() >= 0 && in.peek() <= ' ' && in.peek() != '\n') {
      in.read();
    }
    if (in.peek() != '\n') {
      throw error("the record does not end its line");
    }
  }

  /** Reads what the format declares as a C int. */
  int integer() {
    return binary ? (int) bits(Integer.BYTES) : (int) wholeNumber();
  }

  /** Reads what the format declares as a C size_t. */
  long size() {
    return binary ? bits(sizeLength()) : wholeNumber();
  }

  private int sizeLength() {
    return sizeBytes == Long.BYTES ? Long.BYTES : Integer.BYTES;
  }

  /**
   * Refuses a declared count that exceeds the remaining bytes, since each item takes at least one.
   */
  long count(long declared) {
    if (declared < 0 || declared > in.remaining()) {
      throw error(
          "a count of "
              + declared
              + " does not fit the file, which is cut off or damaged; export it again");
    }
    return declared;
  }

  double real() {
    if (binary) {
      return Double.longBitsToDouble(bits(Double.BYTES));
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

  private long bits(int length) {
    start = in.position();
    if (in.remaining() < length) {
      throw unexpected("more data", "");
    }
    long bits = 0;
    for (int k = 0; k < length; k++) {
      bits |= (long) in.read() << (Byte.SIZE * (isBigEndian ? length - 1 - k : k));
    }
    return bits;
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
  long position() {
    return start;
  }

  BadInputException error(String problem) {
    return errorAt(start, problem);
  }

  BadInputException errorAt(long position, String problem) {
    return new BadInputException(
        (binaryFile ? file.name() + ": byte " + position : file.placeOf(position))
            + ": "
            + problem);
  }
}
