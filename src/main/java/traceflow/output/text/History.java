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
 * The table with a row for each step. Rows wait in an array, so that a step allocates nothing, and
 * go out as whole lines. Users' names stand behind a prefix, so no spreadsheet takes one for a
 * formula. All is collective.
 */
public final class History {
  private static final int CAPACITY = 256;

  private final ResultFolder folder;
  private final Path file;
  private final Communicator comm;
  private final List<String> columns;
  private final double[] waiting;
  private int rows;

  /** The bytes in the file; only the root's count is current. */
  private long length;

  public History(ResultFolder folder, Communicator comm, List<String> columns) {
    this.folder = folder;
    this.comm = comm;
    this.columns = columns;
    file = folder.path().resolve(ResultFolder.HISTORY);
    waiting = new double[CAPACITY * columns.size()];
  }

  /** Follows {@link #flush}. */
  public void visit(StateVisitor state) {
    length = state.count("history.bytes", (long) comm.max((double) length));
  }

  /** Starts the file, or cuts it back to the state that was restored. */
  public void open(Consumer<String> warnings) {
    folder.onRoot(
        comm,
        ResultFolder.HISTORY,
        () -> {
          long found = Files.exists(file) ? Files.size(file) : 0;
          if (found < length) {
            warnings.accept(
                file + " has lost rows that cannot be made again; it goes on without them");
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
    System.arraycopy(row, 0, waiting, rows++ * columns.size(), columns.size());
    if (rows == CAPACITY) {
      flush(false);
    }
  }

  /** Writes the waiting rows; if {@code durably}, so that they outlast a crash of the node. */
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
        // Drops the rows of an earlier job, or half a line on a full disk.
        channel.truncate(length);
      }
      if (durably) {
        channel.force(false);
      }
    }
  }

  private List<String> cells(int row) {
    DoubleStream values = Arrays.stream(waiting, row * columns.size(), (row + 1) * columns.size());
    return DoubleStream.concat(values, DoubleStream.of(ResultFolder.FORMAT_VERSION))
        .mapToObj(Csv::number)
        .toList();
  }
}
