package traceflow.input.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.failure.BadInputException;
import traceflow.input.text.ByteCursor;
import traceflow.input.text.TextFile;
import traceflow.input.text.TextIndex;

/**
 * The numbers of one array of a VTU file, in text or binary. They are read as they are asked for,
 * which is fast in ascending order.
 */
final class VtuArray {
  private static final Pattern TYPE = Pattern.compile("(U?Int)(8|16|32|64)|(Float)(32|64)");

  private final VtuXml xml;
  private final VtuXml.Array array;
  private final ByteCursor in;
  private final long length;

  /** Null for text. */
  private final @Nullable VtuBytes bytes;

  private boolean isReal;
  private boolean isSigned;
  private int width;

  /** For text, the index of the number that comes next. */
  private long next;

  VtuArray(VtuXml xml, VtuXml.Array array) {
    this.xml = xml;
    this.array = array;
    in = xml.cursor();
    in.seek(array.tag().textStart());
    if ("ascii".equals(array.attributes().get("format"))) {
      bytes = null;
      length = array.tag().words();
      return;
    }
    Matcher type = TYPE.matcher(array.attributes().getOrDefault("type", ""));
    if (!type.matches()) {
      throw error(xml, array, "does not hold numbers");
    }
    isReal = type.group(3) != null;
    isSigned = "Int".equals(type.group(1));
    width = Integer.parseInt(type.group(isReal ? 4 : 2)) / Byte.SIZE;
    bytes = new VtuBytes(xml, array, in);
    length = bytes.length() / width;
  }

  static BadInputException error(VtuXml xml, VtuXml.Array array, String problem) {
    return xml.error(array.tag(), "the array " + problem + "; export the mesh again");
  }

  static BadInputException damaged(VtuXml xml, VtuXml.Array array) {
    return error(xml, array, "is cut off or damaged");
  }

  long length() {
    return length;
  }

  /** Refuses an array that does not have this many values. */
  VtuArray ofLength(long count) {
    if (length != count) {
      throw error(xml, array, "has " + length + " values instead of " + count);
    }
    return this;
  }

  double[] values(Block block) {
    DoubleArrayList values = new DoubleArrayList();
    for (long index = block.first(); index < block.end(); index++) {
      values.add(at(index));
    }
    return values.toArray();
  }

  double at(long index) {
    if (bytes == null) {
      return parse(index);
    }
    long bits = bytes.unsigned(index * width, width);
    if (isReal) {
      return width == Float.BYTES
          ? Float.intBitsToFloat((int) bits)
          : Double.longBitsToDouble(bits);
    }
    int unused = isSigned ? Long.SIZE - Byte.SIZE * width : 0;
    return (double) (bits << unused >> unused);
  }

  private double parse(long index) {
    if (index < next) {
      in.seek(array.tag().textStart());
      next = 0;
    }
    do {
      next += in.skip(TextIndex.Item.WORD, index - next);
    } while (VtuXml.skipComment(in));
    String word = in.word('<');
    if (next++ != index || (in.peek() > ' ' && in.peek() != '<')) {
      throw damaged(xml, array);
    }
    try {
      double number = TextFile.number(word);
      return Double.isNaN(number) ? Double.parseDouble(word) : number;
    } catch (NumberFormatException e) {
      throw damaged(xml, array);
    }
  }
}
