package traceflow.output.parallel;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import traceflow.comm.Communicator;

/** A distributed table of 8-byte words, which a file holds row by row. */
public record Table(Rows rows, int width, ByteOrder order, Words words) {
  /** Gives a row. */
  public interface Words {
    void get(int item, long[] row);
  }

  /** Bytes, and their place in the file. */
  record Piece(long position, ByteBuffer bytes) {}

  /** Copies the table to its writers, and returns this rank's pieces. Collective. */
  List<Piece> collect(Communicator comm, long address) {
    RowDistribution shares = new RowDistribution(rows.total(), comm.size());
    List<Piece> pieces = new ArrayList<>();
    for (int round = 0; round < shares.rounds(); round++) {
      long[][] outgoing = new long[comm.size()][];
      for (int rank = 0; rank < outgoing.length; rank++) {
        outgoing[rank] = pack(shares.piece(rank, round));
      }
      long[][] arrived = comm.allToAll(outgoing);
      RowDistribution.Range mine = shares.piece(comm.rank(), round);
      if (mine.length() > 0) {
        pieces.add(new Piece(address + mine.first() * width * Long.BYTES, unpack(arrived, mine)));
      }
    }
    return pieces;
  }

  /** This rank's rows in a range, each behind its place in that range. */
  private long[] pack(RowDistribution.Range range) {
    int from = rows.countBefore(range.first());
    long[] parcel = new long[(rows.countBefore(range.end()) - from) * (width + 1)];
    long[] row = new long[width];
    for (int at = 0, k = from; at < parcel.length; at += width + 1, k++) {
      words.get(rows.items()[k], row);
      parcel[at] = rows.ids()[k] - range.first();
      System.arraycopy(row, 0, parcel, at + 1, width);
    }
    return parcel;
  }

  private ByteBuffer unpack(long[][] buffers, RowDistribution.Range range) {
    long[] sorted = new long[range.length() * width];
    for (long[] parcel : buffers) {
      for (int at = 0; at < parcel.length; at += width + 1) {
        System.arraycopy(parcel, at + 1, sorted, (int) parcel[at] * width, width);
      }
    }
    ByteBuffer bytes = ByteBuffer.allocate(sorted.length * Long.BYTES).order(order);
    bytes.asLongBuffer().put(sorted);
    return bytes;
  }
}
