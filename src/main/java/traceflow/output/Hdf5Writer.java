package traceflow.output;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import traceflow.comm.Communicator;
import traceflow.scheme.CellField;

/** Writes distributed tables into one HDF5 file, in global order, through the root. */
final class Hdf5Writer {
  /** The rows that the root holds at a time. */
  private static final int PIECE = 1 << 16;

  /** The type of a dataset's numbers; both take eight bytes. */
  enum Type {
    REAL,
    INTEGER
  }

  /** One dataset; with a single component it has one dimension. */
  record Dataset(Rows rows, Type type, CellField field) {}

  private final Communicator comm;
  private final ResultFolder folder;
  private final String name;

  Hdf5Writer(Communicator comm, ResultFolder folder, String name) {
    this.comm = comm;
    this.folder = folder;
    this.name = name;
  }

  /** Collective. */
  void write(Map<String, Object> attributes, List<Dataset> datasets) {
    long[] addresses = new long[datasets.size()];
    folder.onRoot(comm, name, () -> layOut(attributes, datasets, addresses));
    for (int d = 0; d < datasets.size(); d++) {
      Dataset dataset = datasets.get(d);
      for (long first = 0; first < dataset.rows().total(); first += PIECE) {
        ByteBuffer piece = gather(dataset, first, Math.min(dataset.rows().total(), first + PIECE));
        long position = addresses[d] + first * dataset.field().components() * Long.BYTES;
        folder.onRoot(comm, name, () -> store(piece, position));
      }
    }
    folder.onRoot(comm, name, () -> folder.publish(name));
  }

  private void layOut(Map<String, Object> attributes, List<Dataset> datasets, long[] addresses)
      throws IOException {
    List<ReservedDataset> reserved = new ArrayList<>();
    Files.deleteIfExists(folder.draft(name));
    try (WritableHdfFile file = HdfFile.write(folder.draft(name))) {
      file.putAttribute("format_version", ResultFolder.FORMAT_VERSION);
      attributes.forEach(file::putAttribute);
      for (Dataset dataset : datasets) {
        CellField field = dataset.field();
        Object row = dataset.type() == Type.REAL ? new double[1] : new long[1];
        long total = dataset.rows().total();
        ReservedDataset space =
            field.components() == 1
                ? new ReservedDataset(field.name(), file, row, new long[] {total})
                : new ReservedDataset(
                    field.name(), file, new Object[] {row}, new long[] {total, field.components()});
        space.putAttribute("unit", field.unit());
        file.putDataset(field.name(), space);
        reserved.add(space);
      }
    } catch (HdfException e) {
      throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
    }
    Arrays.setAll(addresses, d -> reserved.get(d).dataAddress());
  }

  /** The rows [first, end) as the file's bytes, on the root. */
  private ByteBuffer gather(Dataset dataset, long first, long end) {
    Rows rows = dataset.rows();
    int width = dataset.field().components();
    int from = rows.countBefore(first);
    long[] words = new long[(rows.countBefore(end) - from) * (width + 1)];
    double[] values = new double[width];
    for (int at = 0, k = from; at < words.length; k++) {
      dataset.field().values().get(rows.items()[k], values);
      words[at++] = rows.ids()[k] - first;
      for (double value : values) {
        words[at++] =
            dataset.type() == Type.REAL ? Double.doubleToRawLongBits(value) : (long) value;
      }
    }
    ByteBuffer piece =
        ByteBuffer.allocate(comm.isRoot() ? (int) (end - first) * width * Long.BYTES : 0);
    LongBuffer numbers = piece.order(ByteOrder.nativeOrder()).asLongBuffer();
    for (long[] part : comm.gather(words)) {
      for (int at = 0; at < part.length; at += width + 1) {
        for (int k = 0; k < width; k++) {
          numbers.put((int) part[at] * width + k, part[at + 1 + k]);
        }
      }
    }
    return piece;
  }

  private void store(ByteBuffer piece, long position) throws IOException {
    try (FileChannel channel = FileChannel.open(folder.draft(name), StandardOpenOption.WRITE)) {
      while (piece.hasRemaining()) {
        channel.write(piece, position + piece.position());
      }
    }
  }
}
