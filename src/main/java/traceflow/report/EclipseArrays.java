package traceflow.report;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Writes a file in Eclipse's binary format. Each array is a big-endian Fortran record with its
 * name, its length and its type, and then records with its items.
 */
final class EclipseArrays implements AutoCloseable {
  /** The bytes of a name, and of a text unless one is longer. */
  static final int WORD = 8;

  private static final int NUMBERS_IN_RECORD = 1000;
  private static final int TEXTS_IN_RECORD = 105;

  private final DataOutputStream out;

  EclipseArrays(Path file) throws IOException {
    out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
  }

  void integers(String name, int... values) throws IOException {
    ByteBuffer items = ByteBuffer.allocate(Integer.BYTES * values.length);
    items.asIntBuffer().put(values);
    array(name, "INTE", items.array(), Integer.BYTES, NUMBERS_IN_RECORD);
  }

  /** They are stored in single precision. */
  void reals(String name, double[] values) throws IOException {
    ByteBuffer items = ByteBuffer.allocate(Float.BYTES * values.length);
    Arrays.stream(values).forEach(value -> items.putFloat((float) value));
    array(name, "REAL", items.array(), Float.BYTES, NUMBERS_IN_RECORD);
  }

  /** The bytes that each of these texts takes. */
  static int width(List<String> texts) {
    return texts.stream()
        .mapToInt(text -> text.getBytes(StandardCharsets.UTF_8).length)
        .reduce(WORD, Math::max);
  }

  void texts(String name, List<String> values) throws IOException {
    int width = width(values);
    ByteBuffer items = ByteBuffer.allocate(width * values.size());
    values.forEach(value -> items.put(padded(value, width)));
    array(
        name,
        width == WORD ? "CHAR" : String.format(Locale.ROOT, "C%03d", width),
        items.array(),
        width,
        TEXTS_IN_RECORD);
  }

  private static byte[] padded(String text, int width) {
    byte[] own = text.getBytes(StandardCharsets.UTF_8);
    byte[] bytes = Arrays.copyOf(own, width);
    Arrays.fill(bytes, own.length, width, (byte) ' ');
    return bytes;
  }

  private void array(String name, String type, byte[] items, int width, int perRecord)
      throws IOException {
    byte[] header =
        ByteBuffer.allocate(2 * WORD)
            .put(padded(name, WORD))
            .putInt(items.length / width)
            .put(type.getBytes(StandardCharsets.US_ASCII))
            .array();
    writeRecord(header, 0, header.length);
    for (int at = 0; at < items.length; at += width * perRecord) {
      writeRecord(items, at, Math.min(width * perRecord, items.length - at));
    }
  }

  private void writeRecord(byte[] bytes, int from, int length) throws IOException {
    out.writeInt(length);
    out.write(bytes, from, length);
    out.writeInt(length);
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
