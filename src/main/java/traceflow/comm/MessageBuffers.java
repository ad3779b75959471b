package traceflow.comm;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;

/** Collects the words that {@link Communicator#allToAll} will carry to each rank. */
public final class MessageBuffers {
  private final Communicator comm;
  private final long[][] words;
  private final int[] lengths;

  public MessageBuffers(Communicator comm) {
    this.comm = comm;
    words = new long[comm.size()][0];
    lengths = new int[comm.size()];
  }

  public void add(int rank, long word) {
    if (lengths[rank] == words[rank].length) {
      words[rank] = Arrays.copyOf(words[rank], Math.max(16, lengths[rank] + lengths[rank] / 2));
    }
    words[rank][lengths[rank]++] = word;
  }

  /** Adds a number that {@link Double#longBitsToDouble} restores. */
  public void addDouble(int rank, double value) {
    add(rank, Double.doubleToRawLongBits(value));
  }

  /** Parcels that arrived, end to end. */
  public static long[] join(long[][] buffers) {
    LongArrayList joined = new LongArrayList();
    for (long[] words : buffers) {
      joined.add(words);
    }
    return joined.toArray();
  }

  /** Sends the parcels, once, and returns those that each rank sent here. */
  public long[][] send() {
    for (int rank = 0; rank < words.length; rank++) {
      words[rank] = Arrays.copyOf(words[rank], lengths[rank]);
    }
    return comm.allToAll(words);
  }
}
