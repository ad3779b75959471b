package traceflow.input.text;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Numbers;

/**
 * The bytes of a file of any size, which a {@link ByteCursor} reads a block at a time. The file is
 * opened on demand, also after {@link #close}. An instance serves one rank.
 */
public final class FileBytes implements AutoCloseable {
  /**
   * Real meshes compress less than this. The limit keeps a damaged file from exhausting the memory.
   */
  public static final int MAX_COMPRESSION_RATIO = 200;

  /** A converted file of up to this size is kept in memory, and so converted only once. */
  private static final int MAX_KEPT_BYTES = 1 << 22;

  private interface Opener {
    InputStream open() throws IOException;
  }

  private final String name;
  private final long size;
  private final Opener opener;
  private final Function<IOException, BadInputException> error;

  /** False if the bytes before a position must be converted in order to reach it. */
  private final boolean isSeekable;

  private @Nullable InputStream stream;
  private long streamPosition;

  private FileBytes(
      String name,
      long size,
      Opener opener,
      boolean isSeekable,
      Function<IOException, BadInputException> error) {
    this.name = name;
    this.size = size;
    this.opener = opener;
    this.isSeekable = isSeekable;
    this.error = error;
  }

  /** A file on disk. {@code origin} is the file, line and key that refer to it, for messages. */
  public static FileBytes at(Path path, String origin) {
    Function<IOException, BadInputException> error =
        cause ->
            new BadInputException(
                "%s: cannot read %s: %s; the path is relative to the case file"
                    .formatted(origin, path, Failure.reason(cause)),
                cause);
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is not a plain file");
      }
      return new FileBytes(
          path.toString(), Files.size(path), () -> Files.newInputStream(path), true, error);
    } catch (IOException e) {
      throw error.apply(e);
    }
  }

  /** A file in memory. */
  public static FileBytes of(String name, byte[] content) {
    return new FileBytes(
        name,
        content.length,
        () -> new ByteArrayInputStream(content),
        true,
        cause -> new BadInputException(name + " is cut off", cause));
  }

  public String name() {
    return name;
  }

  public long size() {
    return size;
  }

  public boolean isSeekable() {
    return isSeekable;
  }

  /** The first bytes, or all if the file has fewer. */
  public byte[] head(int length) {
    byte[] bytes = new byte[(int) Math.min(size, length)];
    try (FileBytes file = this) {
      file.read(0, bytes);
    }
    return bytes;
  }

  /** The content of a gzipped file, or else this file. */
  public FileBytes unpacked() {
    if (!Arrays.equals(head(2), new byte[] {0x1F, (byte) 0x8B})) {
      return this;
    }
    return converted(
        () -> new GZIPInputStream(opener.open(), ByteCursor.MAX_BLOCK),
        cause ->
            new BadInputException(
                name + " cannot be unpacked: it is cut off or damaged, so copy it again", cause));
  }

  /** The file without a byte-order mark, and with UTF-16 or UTF-32 converted to UTF-8. */
  public FileBytes inUtf8() {
    byte[] head = head(4);
    int mark = Decoding.utf8MarkLength(head);
    if (mark > 0) {
      Opener afterMark =
          () -> {
            InputStream bytes = opener.open();
            bytes.skipNBytes(mark);
            return bytes;
          };
      return new FileBytes(name, size - mark, afterMark, isSeekable, error);
    }
    return Decoding.wideCharset(head)
        .map(wide -> converted(() -> new Utf8Stream(opener.open(), wide), error))
        .orElse(this);
  }

  private FileBytes converted(Opener converter, Function<IOException, BadInputException> failure) {
    long most = MAX_COMPRESSION_RATIO * size;
    try (InputStream bytes = converter.open()) {
      byte[] first = bytes.readNBytes(MAX_KEPT_BYTES);
      long length = first.length;
      for (int more = bytes.read(first); more > 0 && length <= most; more = bytes.read(first)) {
        length += more;
      }
      if (length > most) {
        throw new BadInputException(
            "%s unpacks to over %s; if it is a mesh, unpack it with gunzip"
                .formatted(name, Numbers.bytes((double) most)));
      }
      return length == first.length
          ? of(name, first)
          : new FileBytes(name, length, converter, false, failure);
    } catch (IOException e) {
      throw failure.apply(e);
    }
  }

  /** Fills the buffer from a position on, as far as the file goes, and returns the bytes read. */
  int read(long position, byte[] buffer) {
    int length = (int) Math.min(buffer.length, size - position);
    try {
      if (stream == null || position < streamPosition) {
        close();
        stream = opener.open();
        streamPosition = 0;
      }
      stream.skipNBytes(position - streamPosition);
      if (stream.readNBytes(buffer, 0, length) < length) {
        throw new IOException("it was shortened while it was read");
      }
    } catch (IOException e) {
      close();
      throw error.apply(e);
    }
    streamPosition = position + length;
    return length;
  }

  /** The file's name and the line of a position, for messages. It reads all that comes before. */
  public String placeOf(long position) {
    try (FileBytes file = this) {
      ByteCursor in = new ByteCursor(file);
      long line = 1;
      for (long at = Math.min(position, size); at > 0; at--) {
        line += in.read() == '\n' ? 1 : 0;
      }
      return name + ":" + line;
    }
  }

  @Override
  public void close() {
    try (InputStream open = stream) {
      stream = null;
    } catch (IOException e) {
      throw error.apply(e);
    }
  }

  /** Text in a wide encoding, as UTF-8. */
  private static final class Utf8Stream extends InputStream {
    private final Reader text;
    private final char[] letters = new char[8192];
    private ByteBuffer bytes = ByteBuffer.allocate(0);

    Utf8Stream(InputStream wide, Charset charset) {
      text = new InputStreamReader(wide, charset);
    }

    @Override
    public int read() throws IOException {
      return fill() ? bytes.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int most) throws IOException {
      if (most > 0 && !fill()) {
        return -1;
      }
      int length = Math.min(most, bytes.remaining());
      bytes.get(into, offset, length);
      return length;
    }

    private boolean fill() throws IOException {
      int length = bytes.hasRemaining() ? 0 : text.read(letters, 0, letters.length - 1);
      if (length > 0) {
        if (Character.isHighSurrogate(letters[length - 1]) && text.read(letters, length, 1) > 0) {
          length++;
        }
        bytes = ByteBuffer.wrap(new String(letters, 0, length).getBytes(StandardCharsets.UTF_8));
      }
      return bytes.hasRemaining();
    }

    @Override
    public void close() throws IOException {
      text.close();
    }
  }
}
