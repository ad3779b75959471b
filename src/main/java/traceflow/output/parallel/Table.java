package traceflow.output.parallel;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import traceflow.comm.Communicator;

/** A distributed table with {@code width} 8-byte words in each row, stored in row-major order. */
public record Table(Rows rows, int width, ByteOrder order, Words words) {
  /** Fills in the row of one local cell or vertex. */
  public interface Words {
    void get(int item, long[] row);
  }

  /** A block of bytes and its offset in the file. */
  record Piece(long position, ByteBuffer bytes) {}

  /** Sends the rows to their writers, and returns the pieces that this rank writes. Collective. */
  List<Piece> collect(Communicator comm, long address) {
    RowDistribution distribution = new RowDistribution(rows.total(), comm.size());
    List<Piece> pieces = new ArrayList<>();
    for (int index = 0; index < distribution.pieceCount(); index++) {
      long[][] outgoing = new long[comm.size()][];
      for (int rank = 0; rank < outgoing.length; rank++) {
        outgoing[rank] = pack(distribution.piece(rank, index));
      }
      long[][] arrived = comm.allToAll(outgoing);
      RowDistribution.Range mine = distribution.piece(comm.rank(), index);
      if (mine.length() > 0) {
        pieces.add(new Piece(address + mine.first() * width * Long.BYTES, unpack(arrived, mine)));
      }
    }
    return pieces;
  }

  /** Packs this rank's rows within a range, each preceded by its offset in that range. */
  private long[] pack(RowDistribution.Range range) {
    int from = rows.countBefore(range.first());
    long[] buffer = new long[(rows.countBefore(range.end()) - from) * (width + 1)];
    long[] row = new long[width];
    int[] order = rows.inLocalOrder(from, rows.countBefore(range.end()));
    for (int at = 0, next = 0; at < buffer.length; at += width + 1) {
      int k = order[next++];
      words.get(rows.items()[k], row);
      buffer[at] = rows.ids()[k] - range.first();
      System.arraycopy(row, 0, buffer, at + 1, width);
    }
    return buffer;
  }

  private ByteBuffer unpack(long[][] buffers, RowDistribution.Range range) {
    long[] sorted = new long[range.length() * width];
    for (long[] buffer : buffers) {
      for (int at = 0; at < buffer.length; at += width + 1) {
        System.arraycopy(buffer, at + 1, sorted, (int) buffer[at] * width, width);
      }
    }
    ByteBuffer bytes = ByteBuffer.allocate(sorted.length * Long.BYTES).order(order);
    bytes.asLongBuffer().put(sorted);
    return bytes;
  }
}
