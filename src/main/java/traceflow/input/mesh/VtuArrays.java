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

  /** A DataArray element. */
  record Array(String place, Map<String, String> attributes, CharSequence text) {}

  /** Gives the next bytes of a binary array. */
  private interface Source {
    ByteBuffer take(int length);
  }

  /** The file, with a character for each byte. */
  private final String file;

  private final String xml;
  private final int appendedStart;
  private final boolean isRaw;
  private Map<String, String> format = Map.of();

  VtuArrays(byte[] bytes) {
    file = new String(bytes, StandardCharsets.ISO_8859_1);
    // Raw data are no XML, so the parser gets only what precedes them.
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

  /** Takes the attributes of the outermost element. */
  void declare(Map<String, String> attributes) {
    format = attributes;
  }

  /** Checks a number of items that the file claims to hold. */
  long count(@Nullable String claimed, String place) {
    if (claimed == null
        || !claimed.matches("\\d{1,18}")
        || Long.parseLong(claimed) > MeshFile.mostUnpacked(file.length())) {
      throw new BadInputException(
          "%s: a count of %s does not fit the file, which is cut off or damaged; export it again"
              .formatted(place, TextFile.excerpt(String.valueOf(claimed))));
    }
    return Long.parseLong(claimed);
  }

  double[] read(Array array, long count) {
    try {
      double[] values =
          "ascii".equals(array.attributes().get("format"))
              ? parse(array.text())
              : decode(array, count);
      if (values.length != count) {
        throw mistake(array, "has " + values.length + " values in place of " + count);
      }
      return values;
    } catch (IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | BufferUnderflowException
        | IOException e) {
      throw mistake(array, "is cut off or damaged");
    }
  }

  private static BadInputException mistake(Array array, String problem) {
    return new BadInputException(
        array.place() + ": the array " + problem + "; export the mesh again");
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
      throw mistake(array, "does not hold numbers");
    }
    boolean isReal = type.group(3) != null;
    int width = Integer.parseInt(type.group(isReal ? 4 : 2)) / Byte.SIZE;
    // Only a narrow number can reach its sign bit.
    long mask =
        "UInt".equals(type.group(1)) && width < Long.BYTES ? (1L << (Byte.SIZE * width)) - 1 : -1;
    int length = Math.toIntExact(count * width);
    if (length > MeshFile.mostUnpacked(file.length())) {
      throw mistake(array, "claims more values than the file can hold");
    }
    ByteBuffer bytes = unpack(array, source(array), length).order(order());
    double[] values = new double[bytes.remaining() / width];
    Arrays.setAll(
        values,
        k ->
            !isReal
                ? (double) (whole(bytes, width) & mask)
                : width == Float.BYTES ? bytes.getFloat() : bytes.getDouble());
    return values;
  }

  private ByteOrder order() {
    return "BigEndian".equals(format.get("byte_order"))
        ? ByteOrder.BIG_ENDIAN
        : ByteOrder.LITTLE_ENDIAN;
  }

  private static long whole(ByteBuffer bytes, int width) {
    return switch (width) {
      case 1 -> bytes.get();
      case 2 -> bytes.getShort();
      case 4 -> bytes.getInt();
      default -> bytes.getLong();
    };
  }

  /**
   * Plain data follow their length. Compressed ones follow their blocks' count, two sizes, and each
   * block's length.
   */
  private ByteBuffer unpack(Array array, Source source, int length) throws IOException {
    int width = "UInt64".equals(format.get("header_type")) ? Long.BYTES : Integer.BYTES;
    IntSupplier header = () -> Math.toIntExact(whole(source.take(width).order(order()), width));
    int first = header.getAsInt();
    String compressor = format.getOrDefault("compressor", "");
    if (compressor.isEmpty()) {
      return source.take(first);
    }
    if (!compressor.equals("vtkZLibDataCompressor")) {
      throw mistake(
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
   * Writers encode a header apart from its data or with them, so padding may stand anywhere, which
   * Java's decoder refuses.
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
