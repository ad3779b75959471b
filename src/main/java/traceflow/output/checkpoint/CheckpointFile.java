package traceflow.output.checkpoint;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;
import traceflow.comm.Communicator;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;
import traceflow.output.parallel.RowDistribution;
import traceflow.output.parallel.Rows;
import traceflow.output.parallel.Table;
import traceflow.partition.Subdomain;

/**
 * One checkpoint file: a header, and a row for each cell. Every row ends with its own checksum, so
 * any number of ranks can verify the file in parallel.
 */
final class CheckpointFile {
  private static final ByteOrder ORDER = ByteOrder.LITTLE_ENDIAN;

  /** The file is readable, but truncated or corrupted. */
  static final class Damage extends IOException {
    private static final long serialVersionUID = 1L;

    Damage(String message) {
      super(message);
    }
  }

  private final Path path;
  private final CheckpointHeader header;
  private final int width;
  private final CRC32C checksum = new CRC32C();
  private final ByteBuffer bytes;
  private final LongBuffer words;

  CheckpointFile(Path path, CheckpointHeader header) {
    this.path = path;
    this.header = header;
    width = header.width();
    bytes = ByteBuffer.allocate((width + 1) * Long.BYTES).order(ORDER);
    words = bytes.asLongBuffer();
  }

  CheckpointHeader header() {
    return header;
  }

  /** Returns the table to write: each cell's row of state, followed by its checksum. */
  Table table(Subdomain domain, Table.Words columns) {
    return new Table(
        Rows.ofCells(domain),
        width,
        ORDER,
        (cell, row) -> {
          columns.get(cell, row);
          row[width - 1] = checksum(domain.mesh().cellId(cell), row, 0);
        });
  }

  /**
   * Computes a row's CRC-32C. It includes the step and cell numbers, so that a row of zeros or a
   * row from another cell or checkpoint is detected.
   */
  private long checksum(long cellId, long[] rows, int first) {
    words.put(0, header.step()).put(1, cellId).put(2, rows, first, width - 1);
    checksum.reset();
    checksum.update(bytes.array());
    return checksum.getValue();
  }

  /** Verifies this rank's range of rows, and throws {@link Damage} if one is invalid. */
  void verify(Communicator comm) throws IOException {
    if (Files.size(path) < position(header.cells())) {
      throw new Damage("it is cut off");
    }
    RowDistribution distribution = new RowDistribution(header.cells(), comm.size());
    for (int index = 0; index < distribution.pieceCount(); index++) {
      RowDistribution.Range range = distribution.piece(comm.rank(), index);
      long[] rows = read(range);
      for (int k = 0; k < range.length(); k++) {
        if (rows[(k + 1) * width - 1] != checksum(range.first() + k, rows, k * width)) {
          throw new Damage("the data of cell " + (range.first() + k) + " are corrupted");
        }
      }
    }
  }

  /**
   * Reads the file in parallel, and sends each rank the rows of the cells it stores. Collective.
   */
  void scatter(Subdomain domain, StateColumns columns) {
    Communicator comm = domain.comm();
    Rows cells = Rows.ofStoredCells(domain.mesh());
    RowDistribution distribution = new RowDistribution(header.cells(), comm.size());
    for (int index = 0; index < distribution.pieceCount(); index++) {
      int[] starts = new int[comm.size()];
      long[][] requests = new long[comm.size()][];
      for (int rank = 0; rank < comm.size(); rank++) {
        RowDistribution.Range range = distribution.piece(rank, index);
        starts[rank] = cells.countBefore(range.first());
        requests[rank] =
            Arrays.copyOfRange(cells.ids(), starts[rank], cells.countBefore(range.end()));
      }
      long[][] answers =
          answer(comm, distribution.piece(comm.rank(), index), comm.allToAll(requests));
      for (int rank = 0; rank < comm.size(); rank++) {
        for (int k = 0; k < requests[rank].length; k++) {
          columns.restore(cells.items()[starts[rank] + k], answers[rank], k * width);
        }
      }
    }
  }

  private long[][] answer(Communicator comm, RowDistribution.Range mine, long[][] asked) {
    long[] rows =
        comm.computeCollectively(
            () -> {
              try {
                return read(mine);
              } catch (IOException e) {
                throw new RunFailedException("cannot read " + path + ": " + Failure.reason(e), e);
              }
            });
    long[][] answers = new long[asked.length][];
    for (int rank = 0; rank < asked.length; rank++) {
      answers[rank] = new long[asked[rank].length * width];
      for (int k = 0; k < asked[rank].length; k++) {
        int from = (int) (asked[rank][k] - mine.first()) * width;
        System.arraycopy(rows, from, answers[rank], k * width, width);
      }
    }
    return comm.allToAll(answers);
  }

  private long[] read(RowDistribution.Range range) throws IOException {
    long[] rows = new long[range.length() * width];
    if (rows.length > 0) {
      ByteBuffer piece = ByteBuffer.allocate(rows.length * Long.BYTES).order(ORDER);
      try (FileChannel channel = FileChannel.open(path)) {
        while (piece.hasRemaining()) {
          if (channel.read(piece, position(range.first()) + piece.position()) < 0) {
            throw new Damage("it is cut off");
          }
        }
      }
      piece.flip().asLongBuffer().get(rows);
    }
    return rows;
  }

  private long position(long row) {
    return header.length() + row * width * Long.BYTES;
  }
}
