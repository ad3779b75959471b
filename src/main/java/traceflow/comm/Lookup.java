package traceflow.comm;

import com.carrotsearch.hppc.BitMixer;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.function.LongToIntFunction;

/**
 * A query of a distributed directory. Each rank sends its keys to the ranks that own them, and can
 * then pass one word for each key in either direction. Making it and passing words are collective.
 */
public final class Lookup {
  private final Communicator comm;
  private final int[] owners;
  private final int[] sentCounts;
  private final int[] receivedCounts;
  private final long[] received;

  public Lookup(Communicator comm, long[] keys, LongToIntFunction owner) {
    this.comm = comm;
    owners = new int[keys.length];
    sentCounts = new int[comm.size()];
    for (int k = 0; k < keys.length; k++) {
      owners[k] = owner.applyAsInt(keys[k]);
      sentCounts[owners[k]]++;
    }
    long[][] arrived = comm.allToAll(pack(k -> keys[k]));
    receivedCounts = Arrays.stream(arrived).mapToInt(words -> words.length).toArray();
    received = MessageBuffers.join(arrived);
  }

  /** The keys are spread over the ranks by their hash. */
  public static Lookup hashed(Communicator comm, long[] keys) {
    return new Lookup(comm, keys, key -> Math.floorMod(BitMixer.mix64(key), comm.size()));
  }

  /** The keys that were sent here, ordered by the sending rank and then as that rank has them. */
  public long[] received() {
    return received;
  }

  /** Sends a word for the index of each own key. Returns one for each {@link #received} key. */
  public long[] send(IntToLongFunction ofKey) {
    return MessageBuffers.join(comm.allToAll(pack(ofKey)));
  }

  /**
   * Answers each index into {@link #received}, in ascending order. Returns the answer to each own
   * key.
   */
  public long[] reply(IntToLongFunction ofReceived) {
    long[][] outgoing = new long[comm.size()][];
    for (int rank = 0, at = 0; rank < outgoing.length; rank++) {
      outgoing[rank] = new long[receivedCounts[rank]];
      for (int k = 0; k < receivedCounts[rank]; k++) {
        outgoing[rank][k] = ofReceived.applyAsLong(at++);
      }
    }
    long[][] arrived = comm.allToAll(outgoing);
    int[] next = new int[comm.size()];
    long[] answers = new long[owners.length];
    for (int k = 0; k < answers.length; k++) {
      answers[k] = arrived[owners[k]][next[owners[k]]++];
    }
    return answers;
  }

  private long[][] pack(IntToLongFunction ofKey) {
    long[][] outgoing = new long[comm.size()][];
    Arrays.setAll(outgoing, rank -> new long[sentCounts[rank]]);
    int[] next = new int[comm.size()];
    for (int k = 0; k < owners.length; k++) {
      outgoing[owners[k]][next[owners[k]]++] = ofKey.applyAsLong(k);
    }
    return outgoing;
  }
}
