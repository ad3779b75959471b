package traceflow.comm.halo;

import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/** Adds numbers that a rank computed for others into the places where those keep them. */
public final class Contributions {
  private final int width;
  private final Halo halo;
  private final long[] keys;
  private final double[] incoming;

  /**
   * Agrees on the exchange. Collective.
   *
   * @param like gives the communicator and the mode of exchange
   * @param ranks where each of this rank's items goes
   * @param labels for each item, the same number of words that tell its receiver what it is
   * @param width the numbers in an item
   */
  public Contributions(Ghosts like, int[] ranks, long[] labels, int width) {
    this.width = width;
    Communicator comm = like.comm();
    long[] offsets = comm.offsets(ranks.length);
    MessageBuffers indices = new MessageBuffers(comm);
    MessageBuffers words = new MessageBuffers(comm);
    for (int item = 0; item < ranks.length; item++) {
      indices.add(ranks[item], offsets[comm.rank()] + item);
      int length = labels.length / ranks.length;
      for (int k = 0; k < length; k++) {
        words.add(ranks[item], labels[item * length + k]);
      }
    }
    long[] arriving = MessageBuffers.join(indices.send());
    keys = MessageBuffers.join(words.send());
    halo = Ghosts.among(like, offsets, arriving).halo(width);
    incoming = new double[width * arriving.length];
  }

  /** The labels of the items that arrive here, one after another. */
  public long[] arrivingLabels() {
    return keys;
  }

  /** Sends this rank's items. */
  public void start(double[] items) {
    halo.start(items);
  }

  /** Adds each arriving item to the target, from its offset; one below 0 drops it. */
  public void finish(double[] target, int[] offsets) {
    halo.finish(incoming, 0);
    for (int item = 0; item < offsets.length; item++) {
      for (int k = 0; k < width && offsets[item] >= 0; k++) {
        target[offsets[item] + k] += incoming[item * width + k];
      }
    }
  }
}
