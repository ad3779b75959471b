package traceflow.input.mesh;

import com.carrotsearch.hppc.LongArrayList;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import traceflow.input.text.ByteCursor;
import traceflow.input.text.TextFile;
import traceflow.input.text.TextIndex;

/**
 * The bytes of a binary array in a VTU file, which may be inline or appended, raw or in Base64, and
 * compressed. It holds one block of them.
 *
 * <p>The header of uncompressed data is their length. That of compressed data is the number of
 * blocks, the length of a block and of the last one, and the compressed length of each block.
 */
final class VtuBytes {
  private static final String DIGITS =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  private static final int[] DIGIT_VALUES = IntStream.range(0, 256).map(DIGITS::indexOf).toArray();
  private static final int DIGIT_BITS = 6;

  /** Uncompressed data are read in blocks of VTK's own length. */
  private static final int PLAIN_BLOCK = 1 << 15;

  private static final int MAX_BLOCK = 2_000_000_000;

  private final VtuXml xml;
  private final VtuXml.Array array;
  private final ByteCursor in;
  private final long start;
  private final boolean isRaw;
  private final boolean isBigEndian;
  private final int headerWidth;

  /** Where each compressed block starts after the header, and where the last ends. Else empty. */
  private final LongArrayList packedStarts = new LongArrayList();

  private long length;
  private long headerLength;
  private long blockLength = PLAIN_BLOCK;

  /** The stored bytes that have been passed, and the bits of Base64 that are left over. */
  private long stored;

  private int bits;
  private int bitCount;
  private byte[] block = {};
  private long blockStart;

  /** The cursor is at the array's inline text. */
  VtuBytes(VtuXml xml, VtuXml.Array array, ByteCursor in) {
    this.xml = xml;
    this.array = array;
    this.in = in;
    boolean isAppended = "appended".equals(array.attributes().get("format"));
    String offset = array.attributes().getOrDefault("offset", "0");
    isRaw = isAppended && xml.isRaw();
    isBigEndian = xml.format("byte_order").equals("BigEndian");
    headerWidth = xml.format("header_type").equals("UInt64") ? Long.BYTES : Integer.BYTES;
    require(!isAppended || offset.matches("\\d{1,18}"));
    start = isAppended ? xml.appendedStart() + Long.parseLong(offset) : in.position();
    in.seek(start);
    readHeader();
  }

  private void require(boolean isSound) {
    if (!isSound) {
      throw VtuArray.damaged(xml, array);
    }
  }

  private void readHeader() {
    long first = headerNumber();
    String compressor = xml.format("compressor");
    if (compressor.isEmpty()) {
      length = first;
      require(length <= in.remaining());
    } else if (compressor.equals("vtkZLibDataCompressor")) {
      blockLength = headerNumber();
      long last = headerNumber();
      require(blockLength <= MAX_BLOCK && last <= blockLength && first <= in.remaining());
      packedStarts.add(0);
      for (int k = 0; k < first; k++) {
        packedStarts.add(packedStarts.get(k) + headerNumber());
        require(packedStarts.get(k + 1) <= in.remaining() + Long.BYTES);
      }
      length = first == 0 ? 0 : (first - 1) * blockLength + (last == 0 ? blockLength : last);
    } else {
      throw VtuArray.error(
          xml, array, "is packed by " + TextFile.excerpt(compressor) + ", and only zlib is read");
    }
    if (length > xml.mostUnpacked()) {
      throw VtuArray.error(xml, array, "declares more values than the file can hold");
    }
    headerLength = stored;
  }

  private long headerNumber() {
    long number = 0;
    for (int k = 0; k < headerWidth; k++) {
      number |= (long) nextStored() << shift(k, headerWidth);
    }
    require(number >= 0 && number <= xml.mostUnpacked() + PLAIN_BLOCK + MAX_BLOCK);
    return number;
  }

  private int shift(int place, int width) {
    return Byte.SIZE * (isBigEndian ? width - 1 - place : place);
  }

  long length() {
    return length;
  }

  /** The whole number that this many bytes at a position make. */
  long unsigned(long position, int width) {
    long number = 0;
    for (int k = 0; k < width; k++) {
      if (position + k < blockStart || position + k >= blockStart + block.length) {
        load((position + k) / blockLength);
      }
      number |= (block[(int) (position + k - blockStart)] & 0xFFL) << shift(k, width);
    }
    return number;
  }

  private void load(long index) {
    blockStart = index * blockLength;
    int size = (int) Math.min(blockLength, length - blockStart);
    if (packedStarts.isEmpty()) {
      block = take(blockStart, size);
      return;
    }
    long from = packedStarts.get((int) index);
    byte[] packed = take(from, packedStarts.get((int) index + 1) - from);
    try (InputStream inflated = new InflaterInputStream(new ByteArrayInputStream(packed))) {
      block = inflated.readNBytes(size);
      require(block.length == size && inflated.read() < 0);
    } catch (IOException e) {
      throw VtuArray.damaged(xml, array);
    }
  }

  /** The stored bytes from a position after the header on. */
  private byte[] take(long position, long count) {
    require(count <= MAX_BLOCK);
    moveTo(headerLength + position);
    byte[] bytes = new byte[(int) count];
    for (int k = 0; k < bytes.length; k++) {
      bytes[k] = (byte) nextStored();
    }
    return bytes;
  }

  private void moveTo(long position) {
    if (isRaw || position < stored) {
      stored = isRaw ? position : 0;
      bitCount = 0;
      in.seek(start + stored);
    }
    while (stored < position) {
      // Four digits are three bytes. The last ones are decoded, to set the bits that are left over.
      long most = Math.max(0, (position - stored) / 3 - 1) * 4;
      long skipped = bitCount + DIGIT_BITS * in.skip(TextIndex.Item.LETTER, most);
      stored += skipped / Byte.SIZE;
      bitCount = (int) (skipped % Byte.SIZE);
      nextStored();
    }
  }

  /**
   * Padding is accepted anywhere, which Java's decoder does not do. Some writers encode an array's
   * header separately from its data, so padding can stand between the two.
   */
  private int nextStored() {
    stored++;
    if (isRaw) {
      require(in.peek() >= 0);
      return in.read();
    }
    while (bitCount < Byte.SIZE) {
      int letter = VtuXml.skipComment(in) ? ' ' : in.read();
      if (letter == '=') {
        bitCount = 0;
      } else if (letter < 0 || letter > ' ') {
        require(letter >= 0 && DIGIT_VALUES[letter] >= 0);
        bits = bits << DIGIT_BITS | DIGIT_VALUES[letter];
        bitCount += DIGIT_BITS;
      }
    }
    bitCount -= Byte.SIZE;
    return bits >> bitCount & 0xFF;
  }
}
