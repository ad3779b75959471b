package traceflow.input.text;

import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;

/** A text file of any size that a case refers to, which is read line by line. */
public final class TextFile implements AutoCloseable {
  private static final int MAX_LINE_BYTES = 1_000_000_000;

  /** Whole numbers of this many digits, and these powers of ten, are exact as doubles. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(EXACT_DIGITS + 1).toArray();

  /**
   * The lines that start within a range of bytes.
   *
   * @param lines their numbers, which count from 1
   */
  public record Part(Block bytes, Block lines) {}

  private final FileBytes bytes;
  private final String origin;

  private TextFile(FileBytes bytes, String origin) {
    this.bytes = bytes.inUtf8();
    this.origin = origin;
    if (new ByteCursor(this.bytes).accept("PK\3\4")) {
      throw notText();
    }
    close();
  }

  /** A text in memory. */
  public TextFile(String name, String text) {
    this(FileBytes.of(name, text.getBytes(StandardCharsets.UTF_8)), name);
  }

  /** A file on disk. {@code origin} is the file, line and key that refer to it, for messages. */
  public static TextFile at(Path path, String origin) {
    return new TextFile(FileBytes.at(path, origin), origin);
  }

  private BadInputException notText() {
    close();
    return new BadInputException(
        origin + ": " + name() + " is not text; save a spreadsheet as CSV, and unpack an archive");
  }

  public String name() {
    return bytes.name();
  }

  public long size() {
    return bytes.size();
  }

  /** Releases the file until it is next read. */
  @Override
  public void close() {
    bytes.close();
  }

  /** The lines that start in the bytes [from, to), of which the first has this number. */
  public Lines lines(long from, long to, long firstLine) {
    return new Lines(from, to, firstLine);
  }

  public Lines lines(Part part) {
    return lines(part.bytes().first(), part.bytes().end(), part.lines().first());
  }

  public Lines lines() {
    return lines(0, size(), 1);
  }

  /** This rank's equal part of the same lines as {@link #lines(long, long, long)}. Collective. */
  public Part part(Communicator comm, long from, long to, long firstLine) {
    Block share = Block.of(comm, to - from);
    Block own = new Block(from + share.first(), from + share.end());
    if (comm.size() == 1) {
      return new Part(own, new Block(firstLine, Long.MAX_VALUE));
    }
    long[] offsets =
        comm.offsets(comm.computeCollectively(() -> lines(own.first(), own.end(), 1).count()));
    return new Part(
        own, new Block(firstLine + offsets[comm.rank()], firstLine + offsets[comm.rank() + 1]));
  }

  /** A cursor over lines, which may end in a line feed, a carriage return or both. */
  public final class Lines {
    private final ByteCursor in = new ByteCursor(bytes);
    private final long end;
    private byte[] line = new byte[256];
    private long start;
    private long number;

    private Lines(long from, long to, long firstLine) {
      end = Math.min(to, size());
      number = firstLine - 1;
      if (from > 0) {
        in.seek(from - 1);
        skipLine();
      }
    }

    private void skipLine() {
      int next = in.read();
      while (next != '\n' && next != '\r' && in.position() < end) {
        next = in.read();
      }
      skipLineFeedAfter(next);
    }

    private void skipLineFeedAfter(int last) {
      if (last == '\r' && in.peek() == '\n') {
        in.read();
      }
    }

    private long count() {
      long count = 0;
      for (; in.position() < end; count++) {
        skipLine();
      }
      return count;
    }

    /** The next line, as {@link Decoding} gives it and without its end, or null after the last. */
    public @Nullable String next() {
      if (in.position() >= end) {
        return null;
      }
      start = in.position();
      number++;
      int length = 0;
      boolean isPlain = true;
      int next = in.read();
      for (; next >= 0 && next != '\n' && next != '\r'; next = in.read()) {
        if (next == 0) {
          throw notText();
        }
        if (length == line.length) {
          grow();
        }
        line[length++] = (byte) next;
        isPlain &= next < 0x80 && next != 0x1A;
      }
      skipLineFeedAfter(next);
      return isPlain
          ? new String(line, 0, length, StandardCharsets.ISO_8859_1)
          : Decoding.of(Arrays.copyOf(line, length)).text();
    }

    private void grow() {
      if (line.length == MAX_LINE_BYTES) {
        throw new BadInputException(
            "%s:%d: the line is over the limit of %s; break it into lines"
                .formatted(name(), number, Numbers.bytes(MAX_LINE_BYTES)));
      }
      line = Arrays.copyOf(line, Math.min(MAX_LINE_BYTES, 2 * line.length));
    }

    /** The number of the line that was read last. */
    public long number() {
      return number;
    }

    /** The bytes of that line, with its end. */
    public Block bytes() {
      return new Block(start, in.position());
    }

    public Stream<String> stream() {
      return Stream.generate(this::next).takeWhile(Objects::nonNull);
    }

    /** The remaining lines as one text, each after an edit and with a line feed. */
    public Reader reader(UnaryOperator<String> edit) {
      return new Reader() {
        private CharBuffer rest = CharBuffer.allocate(0);

        @Override
        public int read(char[] into, int offset, int most) {
          if (!rest.hasRemaining()) {
            String text = next();
            if (text == null) {
              return -1;
            }
            rest = CharBuffer.wrap(edit.apply(text) + "\n");
          }
          int length = Math.min(most, rest.remaining());
          rest.get(into, offset, length);
          return length;
        }

        @Override
        public void close() {}
      };
    }
  }

  /** Parses a decimal number, with E or Fortran's D as the exponent. Returns NaN for other text. */
  public static double number(String word) {
    double exact = shortNumber(word);
    if (!Double.isNaN(exact)) {
      return exact;
    }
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

  /**
   * Parses a few digits with at most one point, and returns NaN for other text. The quotient of two
   * exact numbers is rounded correctly, so the result is that of {@link Double#parseDouble}.
   */
  private static double shortNumber(String word) {
    long digits = 0;
    int point = -1;
    for (int k = 0; k < word.length(); k++) {
      char letter = word.charAt(k);
      if (letter >= '0' && letter <= '9' && k < EXACT_DIGITS) {
        digits = 10 * digits + (letter - '0');
      } else if (letter == '.' && point < 0 && word.length() > 1) {
        point = k;
      } else {
        return Double.NaN;
      }
    }
    return word.isEmpty()
        ? Double.NaN
        : (double) digits / POWERS_OF_TEN[point < 0 ? 0 : word.length() - 1 - point];
  }

  /** Shortens a word to 40 characters and masks control characters, for use in a message. */
  public static String excerpt(String word) {
    return printable(word.length() > 40 ? word.substring(0, 40) + "..." : word);
  }

  public static String printable(String word) {
    return word.replaceAll("\\p{Cntrl}", "?");
  }
}
