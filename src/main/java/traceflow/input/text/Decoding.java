package traceflow.input.text;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;

/**
 * The text of a file, with line ends, non-breaking spaces and minus signs normalised to ASCII.
 *
 * @param isGuessed whether the bytes were not valid Unicode, and so were decoded as Windows-1252
 */
public record Decoding(String text, boolean isGuessed) {
  public static Decoding of(byte[] bytes) {
    byte[] narrow = toUtf8(bytes);
    String text = new String(narrow, StandardCharsets.UTF_8);
    boolean isGuessed =
        text.indexOf('\uFFFD') >= 0
            && !Arrays.equals(text.getBytes(StandardCharsets.UTF_8), narrow);
    return new Decoding(
        (isGuessed ? new String(narrow, Charset.forName("windows-1252")) : text)
            .replace("\r\n", "\n")
            .replace('\r', '\n')
            .replace('\u00A0', ' ')
            .replace('\u202F', ' ')
            .replace('\u2212', '-')
            .replace("\u001A", ""),
        isGuessed);
  }

  /** Converts UTF-16 and UTF-32 to UTF-8, and removes a byte-order mark. */
  private static byte[] toUtf8(byte[] bytes) {
    return wideCharset(bytes)
        .map(wide -> new String(bytes, wide).getBytes(StandardCharsets.UTF_8))
        .orElseGet(() -> Arrays.copyOfRange(bytes, utf8MarkLength(bytes), bytes.length));
  }

  private static int head(byte[] bytes) {
    return bytes.length < 4 ? 0x20202020 : ByteBuffer.wrap(bytes).getInt();
  }

  /** The length of UTF-8's byte-order mark if a text starts with it, and otherwise 0. */
  static int utf8MarkLength(byte[] bytes) {
    return head(bytes) >>> 8 == 0xEFBBBF ? 3 : 0;
  }

  /** UTF-16 or UTF-32, if the first four bytes of a text show that. */
  static Optional<Charset> wideCharset(byte[] bytes) {
    int head = head(bytes);
    // UTF-16 without a byte-order mark is recognised by the zero bytes of its first two letters.
    String charset =
        head == 0xFFFE0000 || head == 0xFEFF
            ? "UTF-32"
            : head >>> 16 == 0xFFFE || head >>> 16 == 0xFEFF
                ? "UTF-16"
                : (head & 0x00FF00FF) == 0
                    ? "UTF-16LE"
                    : (head & 0xFF00FF00) == 0 ? "UTF-16BE" : "";
    return charset.isEmpty() ? Optional.empty() : Optional.of(Charset.forName(charset));
  }
}
