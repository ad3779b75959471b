package traceflow.comm;

import java.util.Arrays;

/** Growable send buffers of 64-bit words, one per rank, for {@link Communicator#allToAll}. */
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

  /** Adds the bits of a double. The receiver decodes them with {@link Double#longBitsToDouble}. */
  public void addDouble(int rank, double value) {
    add(rank, Double.doubleToRawLongBits(value));
  }

  /** Concatenates the buffers received from all ranks. */
  public static long[] join(long[][] buffers) {
    long[] joined =
        new long[Math.toIntExact(Arrays.stream(buffers).mapToLong(words -> words.length).sum())];
    int at = 0;
    for (long[] words : buffers) {
      System.arraycopy(words, 0, joined, at, words.length);
      at += words.length;
    }
    return joined;
  }

  /** Sends the buffers, and returns what each rank sent here. Call it only once. Collective. */
  public long[][] send() {
    for (int rank = 0; rank < words.length; rank++) {
      words[rank] = Arrays.copyOf(words[rank], lengths[rank]);
    }
    return comm.allToAll(words);
  }
}
