package traceflow.input.text;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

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

  /**
   * Converts UTF-16 and UTF-32 to UTF-8, and removes a byte-order mark. Text in any other encoding
   * is returned unchanged.
   */
  public static byte[] toUtf8(byte[] bytes) {
    int head = bytes.length < 4 ? 0x20202020 : ByteBuffer.wrap(bytes).getInt();
    if (head >>> 8 == 0xEFBBBF) {
      return Arrays.copyOfRange(bytes, 3, bytes.length);
    }
    // UTF-16 without a byte-order mark is recognised by the zero bytes of its first two letters.
    String charset =
        head == 0xFFFE0000 || head == 0xFEFF
            ? "UTF-32"
            : head >>> 16 == 0xFFFE || head >>> 16 == 0xFEFF
                ? "UTF-16"
                : (head & 0x00FF00FF) == 0
                    ? "UTF-16LE"
                    : (head & 0xFF00FF00) == 0 ? "UTF-16BE" : "";
    return charset.isEmpty()
        ? bytes
        : new String(bytes, Charset.forName(charset)).getBytes(StandardCharsets.UTF_8);
  }
}
