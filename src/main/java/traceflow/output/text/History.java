package traceflow.output.text;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.output.folder.ResultFolder;
import traceflow.partition.StateVisitor;

/**
 * Writes history.csv, which has a row for each time step. Rows are buffered in an array, so that a
 * step allocates nothing, and are written as complete lines. Names chosen by the user follow a
 * prefix in the column titles, so a spreadsheet cannot take them for formulas. All methods are
 * collective.
 */
public final class History {
  private static final int CAPACITY = 256;

  private final ResultFolder folder;
  private final Path file;
  private final Communicator comm;
  private final List<String> columns;
  private final double[] buffer;
  private int rows;

  /** The file's length in bytes. It is up to date only on the root rank. */
  private long length;

  public History(ResultFolder folder, Communicator comm, List<String> columns) {
    this.folder = folder;
    this.comm = comm;
    this.columns = columns;
    file = folder.path().resolve(ResultFolder.HISTORY);
    buffer = new double[CAPACITY * columns.size()];
  }

  /** Saves or restores the file's length in a checkpoint. Call {@link #flush} before saving. */
  public void visit(StateVisitor state) {
    length = state.count("history.bytes", (long) comm.max((double) length));
  }

  /** Creates the file, or on a restart truncates it to the length that the checkpoint recorded. */
  public void open(Consumer<String> warnings) {
    folder.onRoot(
        comm,
        ResultFolder.HISTORY,
        () -> {
          long found = Files.exists(file) ? Files.size(file) : 0;
          if (found < length) {
            warnings.accept(
                file + " has lost rows that cannot be recomputed; the run continues without them");
            length = found == 0 ? 0 : wholeLines(Files.readAllBytes(file));
          }
          List<String> header =
              Stream.concat(columns.stream(), Stream.of("format_version")).toList();
          append(length == 0 ? List.of(header) : List.of(), false);
        });
  }

  private static int wholeLines(byte[] text) {
    int end = text.length;
    while (end > 0 && text[end - 1] != '\n') {
      end--;
    }
    return end;
  }

  public void add(double[] row) {
    System.arraycopy(row, 0, buffer, rows++ * columns.size(), columns.size());
    if (rows == CAPACITY) {
      flush(false);
    }
  }

  /** Writes the buffered rows. If {@code durably} is set, it also syncs them to the disk. */
  public void flush(boolean durably) {
    int count = rows;
    rows = 0;
    folder.onRoot(
        comm,
        ResultFolder.HISTORY,
        () -> append(IntStream.range(0, count).mapToObj(this::cells).toList(), durably));
  }

  private void append(List<List<String>> records, boolean durably) throws IOException {
    ByteBuffer text = StandardCharsets.UTF_8.encode(Csv.of(records));
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.WRITE, StandardOpenOption.CREATE)) {
      try {
        while (text.hasRemaining()) {
          channel.write(text, length + text.position());
        }
        length += text.limit();
      } finally {
        // This removes rows written after the restored checkpoint, or a partial line on a full
        // disk.
        channel.truncate(length);
      }
      if (durably) {
        channel.force(false);
      }
    }
  }

  private List<String> cells(int row) {
    DoubleStream values = Arrays.stream(buffer, row * columns.size(), (row + 1) * columns.size());
    return DoubleStream.concat(values, DoubleStream.of(ResultFolder.FORMAT_VERSION))
        .mapToObj(Csv::number)
        .toList();
  }
}
