package traceflow.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * The table with a row for each step. Rows wait in an array, so that a step allocates nothing, and
 * go out as whole lines. Users' names stand behind a prefix, so no spreadsheet takes one for a
 * formula.
 */
public final class History {
  private static final int CAPACITY = 256;

  private final ResultFolder folder;
  private final Communicator comm;
  private final int width;
  private final double[] waiting;
  private int rows;

  /** Collective. */
  public History(ResultFolder folder, Communicator comm, List<String> columns) {
    this.folder = folder;
    this.comm = comm;
    width = columns.size();
    waiting = new double[CAPACITY * width];
    List<String> header = Stream.concat(columns.stream(), Stream.of("format_version")).toList();
    folder.write(comm, ResultFolder.HISTORY, () -> csv(List.of(header)));
  }

  /** Collective. */
  public void add(double[] row) {
    System.arraycopy(row, 0, waiting, rows++ * width, width);
    if (rows == CAPACITY) {
      flush();
    }
  }

  /** Collective. */
  public void flush() {
    int count = rows;
    rows = 0;
    folder.onRoot(
        comm,
        ResultFolder.HISTORY,
        () ->
            Files.writeString(
                folder.path().resolve(ResultFolder.HISTORY),
                csv(IntStream.range(0, count).mapToObj(this::cells).toList()),
                StandardOpenOption.APPEND));
  }

  private List<String> cells(int row) {
    DoubleStream values = Arrays.stream(waiting, row * width, (row + 1) * width);
    return DoubleStream.concat(values, DoubleStream.of(ResultFolder.FORMAT_VERSION))
        .mapToObj(
            value -> value == (int) value ? Integer.toString((int) value) : Double.toString(value))
        .toList();
  }

  private static String csv(List<List<String>> records) {
    StringWriter text = new StringWriter();
    try (CsvWriter writer = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text)) {
      records.forEach(writer::writeRecord);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }
}
