package traceflow.input.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.input.text.Decoding;
import traceflow.input.text.TextFile;

/**
 * Decodes the arrays of a VTU file: text, or binary that is inline or appended, and perhaps
 * compressed.
 */
final class VtuArrays {
  private static final Pattern APPENDED = Pattern.compile("<AppendedData([^>]{0,200})>\\s{0,200}_");
  private static final Pattern TYPE = Pattern.compile("(U?Int)(8|16|32|64)|(Float)(32|64)");

  private static final long ANY_COUNT = -1;

  /** A DataArray element, with its file name and line for messages. */
  record Array(String location, Map<String, String> attributes, CharSequence text) {}

  /** Gives the next bytes of a binary array. */
  private interface Source {
    ByteBuffer take(int length);
  }

  /** The whole file decoded as ISO 8859-1, so that each character is one byte. */
  private final String file;

  private final String xml;
  private final int appendedStart;
  private final boolean isRaw;
  private Map<String, String> format = Map.of();

  VtuArrays(byte[] bytes) {
    file = new String(bytes, StandardCharsets.ISO_8859_1);
    // Raw appended data are not valid XML, so the XML parser gets only the text before them.
    Matcher appended = APPENDED.matcher(file);
    boolean found = appended.find();
    xml =
        Decoding.of(found ? Arrays.copyOf(bytes, appended.start()) : bytes).text()
            + (found ? "</VTKFile>" : "");
    appendedStart = found ? appended.end() : file.length();
    isRaw = found && appended.group(1).contains("raw");
  }

  String xml() {
    return xml;
  }

  /** Records the attributes of the VTKFile element: byte order, header type and compressor. */
  void declare(Map<String, String> attributes) {
    format = attributes;
  }

  /**
   * Parses a declared number of points or cells, and refuses one that is too large for the file.
   */
  long count(@Nullable String declared, String location) {
    if (declared == null
        || !declared.matches("\\d{1,18}")
        || Long.parseLong(declared) > MeshFile.mostUnpacked(file.length())) {
      throw new BadInputException(
          "%s: a count of %s does not fit the file, which is cut off or damaged; export it again"
              .formatted(location, TextFile.excerpt(String.valueOf(declared))));
    }
    return Long.parseLong(declared);
  }

  /** Reads an array that must have this many values. */
  double[] read(Array array, long count) {
    double[] values = values(array, count);
    if (values.length != count) {
      throw error(array, "has " + values.length + " values instead of " + count);
    }
    return values;
  }

  /** Reads an array whose length is not declared elsewhere in the file. */
  double[] readAll(Array array) {
    return values(array, ANY_COUNT);
  }

  private double[] values(Array array, long count) {
    try {
      return "ascii".equals(array.attributes().get("format"))
          ? parse(array.text())
          : decode(array, count);
    } catch (IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | BufferUnderflowException
        | IOException e) {
      throw error(array, "is cut off or damaged");
    }
  }

  private static BadInputException error(Array array, String problem) {
    return new BadInputException(
        array.location() + ": the array " + problem + "; export the mesh again");
  }

  private static double[] parse(CharSequence text) {
    return Pattern.compile("\\S+")
        .matcher(text)
        .results()
        .mapToDouble(word -> Double.parseDouble(word.group()))
        .toArray();
  }

  private double[] decode(Array array, long count) throws IOException {
    Matcher type = TYPE.matcher(array.attributes().getOrDefault("type", ""));
    if (!type.matches()) {
      throw error(array, "does not hold numbers");
    }
    boolean isReal = type.group(3) != null;
    int width = Integer.parseInt(type.group(isReal ? 4 : 2)) / Byte.SIZE;
    // The mask undoes the sign extension of an unsigned integer of fewer than 64 bits.
    long mask =
        "UInt".equals(type.group(1)) && width < Long.BYTES ? (1L << (Byte.SIZE * width)) - 1 : -1;
    int length =
        count == ANY_COUNT ? MeshFile.mostUnpacked(file.length()) : Math.toIntExact(count * width);
    if (length > MeshFile.mostUnpacked(file.length())) {
      throw error(array, "declares more values than the file can hold");
    }
    ByteBuffer bytes = unpack(array, source(array), length).order(order());
    double[] values = new double[bytes.remaining() / width];
    Arrays.setAll(
        values,
        k ->
            !isReal
                ? (double) (readInteger(bytes, width) & mask)
                : width == Float.BYTES ? bytes.getFloat() : bytes.getDouble());
    return values;
  }

  private ByteOrder order() {
    return "BigEndian".equals(format.get("byte_order"))
        ? ByteOrder.BIG_ENDIAN
        : ByteOrder.LITTLE_ENDIAN;
  }

  private static long readInteger(ByteBuffer bytes, int width) {
    return switch (width) {
      case 1 -> bytes.get();
      case 2 -> bytes.getShort();
      case 4 -> bytes.getInt();
      default -> bytes.getLong();
    };
  }

  /**
   * Returns the bytes of a binary array, inflating at most {@code length} of them. The header of
   * uncompressed data is their length. That of compressed data is the number of blocks, two
   * uncompressed block sizes, and the compressed size of each block.
   */
  private ByteBuffer unpack(Array array, Source source, int length) throws IOException {
    int width = "UInt64".equals(format.get("header_type")) ? Long.BYTES : Integer.BYTES;
    IntSupplier header =
        () -> Math.toIntExact(readInteger(source.take(width).order(order()), width));
    int first = header.getAsInt();
    String compressor = format.getOrDefault("compressor", "");
    if (compressor.isEmpty()) {
      return source.take(first);
    }
    if (!compressor.equals("vtkZLibDataCompressor")) {
      throw error(
          array, "is packed by " + TextFile.excerpt(compressor) + ", and only zlib is read");
    }
    source.take(2 * width);
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    IntArrayList blocks = new IntArrayList();
    while (blocks.size() < first) {
      blocks.add(header.getAsInt());
    }
    for (int block : blocks.toArray()) {
      try (InputStream inflated =
          new InflaterInputStream(new ByteArrayInputStream(source.take(block).array()))) {
        all.write(inflated.readNBytes(length - all.size()));
      }
    }
    return ByteBuffer.wrap(all.toByteArray());
  }

  private Source source(Array array) {
    boolean isAppended = "appended".equals(array.attributes().get("format"));
    CharBuffer text =
        isAppended
            ? CharBuffer.wrap(
                file,
                Math.addExact(
                    appendedStart,
                    Integer.parseInt(array.attributes().getOrDefault("offset", "0"))),
                file.length())
            : CharBuffer.wrap(array.text());
    IntSupplier next = isAppended && isRaw ? text::get : new Base64Bytes(text);
    return length -> {
      Objects.checkFromIndexSize(0, length, text.remaining() + 2);
      byte[] bytes = new byte[length];
      for (int k = 0; k < length; k++) {
        bytes[k] = (byte) next.getAsInt();
      }
      return ByteBuffer.wrap(bytes);
    };
  }

  /**
   * A Base64 decoder that accepts padding anywhere, which Java's does not. Some writers encode an
   * array's header separately from its data, so padding can stand between the two.
   */
  private static final class Base64Bytes implements IntSupplier {
    private static final String DIGITS =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    private final CharBuffer text;
    private int bits;
    private int bitCount;

    Base64Bytes(CharBuffer text) {
      this.text = text;
    }

    @Override
    public int getAsInt() {
      while (bitCount < Byte.SIZE) {
        char letter = text.get();
        if (letter == '=') {
          bitCount = 0;
        } else if (letter > ' ') {
          bits = bits << 6 | Objects.checkIndex(DIGITS.indexOf(letter), DIGITS.length());
          bitCount += 6;
        }
      }
      bitCount -= Byte.SIZE;
      return bits >> bitCount;
    }
  }
}
