package traceflow.output.checkpoint;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import traceflow.failure.BadInputException;
import traceflow.output.folder.Identity;

/**
 * The header of a checkpoint file. docs/output.md describes the layout.
 *
 * @param lists the named arrays that are identical on all ranks
 * @param columns the names of the per-cell arrays in stored order, each with its words in a row
 * @param length the header's size in bytes, which is set only when it is read from a file
 */
record CheckpointHeader(
    long step,
    long cells,
    Identity identity,
    Map<String, double[]> lists,
    Map<String, Integer> columns,
    int length) {
  /** Checkpoints have a version of their own, since they change more often than results do. */
  static final int FORMAT_VERSION = 4;

  private static final byte[] MAGIC = "TRACEFLOW-STATE\n".getBytes(StandardCharsets.US_ASCII);

  /**
   * The size of the magic string, version and header length. All versions must start with these.
   */
  private static final int PREFIX = MAGIC.length + 2 * Integer.BYTES;

  /** Returns the number of 8-byte words in a row, including the checksum. */
  int width() {
    return columns.values().stream().mapToInt(count -> count).sum() + 1;
  }

  byte[] toBytes() throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(body);
    out.writeLong(step);
    out.writeLong(cells);
    out.writeInt(identity.entries().size());
    for (Map.Entry<String, String> entry : identity.entries().entrySet()) {
      writeText(out, entry.getKey());
      writeText(out, entry.getValue());
    }
    out.writeInt(lists.size());
    for (Map.Entry<String, double[]> list : lists.entrySet()) {
      writeText(out, list.getKey());
      out.writeInt(list.getValue().length);
      for (double value : list.getValue()) {
        out.writeDouble(value);
      }
    }
    out.writeInt(columns.size());
    for (Map.Entry<String, Integer> column : columns.entrySet()) {
      writeText(out, column.getKey());
      out.writeInt(column.getValue());
    }
    ByteBuffer all = ByteBuffer.allocate(PREFIX + body.size() + Integer.BYTES);
    all.put(MAGIC).putInt(FORMAT_VERSION).putInt(all.capacity()).put(body.toByteArray());
    return all.putInt(checksum(all.array())).array();
  }

  /** Reads a header, and throws {@link CheckpointFile.Damage} if it is truncated or corrupted. */
  static CheckpointHeader read(Path file) throws IOException {
    byte[] bytes = wholeBytes(file);
    int version = ByteBuffer.wrap(bytes).getInt(MAGIC.length);
    if (version > FORMAT_VERSION) {
      throw new BadInputException(file + " was written by a newer Traceflow; upgrade to resume it");
    }
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes, PREFIX, bytes.length));
    long step = in.readLong();
    long cells = in.readLong();
    Map<String, String> identity = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      identity.put(readText(in), readText(in));
    }
    Map<String, double[]> lists = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      String name = readText(in);
      double[] values = new double[in.readInt()];
      for (int k = 0; k < values.length; k++) {
        values[k] = in.readDouble();
      }
      lists.put(name, values);
    }
    CheckpointMigration.migrateLists(version, lists);
    Map<String, Integer> columns = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      columns.put(CheckpointMigration.columnName(version, readText(in)), in.readInt());
    }
    CheckpointMigration.addSchemeLists(version, lists, columns.keySet());
    return new CheckpointHeader(step, cells, new Identity(identity), lists, columns, bytes.length);
  }

  private static byte[] wholeBytes(Path file) throws IOException {
    byte[] prefix = firstBytes(file, PREFIX);
    int length = ByteBuffer.wrap(prefix).getInt(PREFIX - Integer.BYTES);
    // A damaged length must not exhaust the heap.
    if (length > PREFIX && length < Runtime.getRuntime().maxMemory() / 4) {
      byte[] bytes = firstBytes(file, length);
      if (ByteBuffer.wrap(bytes).getInt(length - Integer.BYTES) == checksum(bytes)) {
        return bytes;
      }
    }
    throw new CheckpointFile.Damage("its header is corrupted");
  }

  private static byte[] firstBytes(Path file, int count) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(count);
      if (bytes.length < count) {
        throw new CheckpointFile.Damage("it is cut off");
      }
      return bytes;
    }
  }

  /** Returns the CRC-32C of the header without its last four bytes, which store that checksum. */
  private static int checksum(byte[] header) {
    CRC32C checksum = new CRC32C();
    checksum.update(header, 0, header.length - Integer.BYTES);
    return (int) checksum.getValue();
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String readText(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }
}
