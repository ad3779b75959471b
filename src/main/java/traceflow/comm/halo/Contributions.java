package traceflow.comm.halo;

import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * Sends values that one rank computed to the ranks that need them, and adds them to an array there,
 * as in the parallel assembly of a matrix. The pattern is fixed, so repeating the exchange
 * allocates nothing.
 */
public final class Contributions {
  private final int width;
  private final Halo halo;
  private final long[] receivedLabels;
  private final double[] incoming;

  /**
   * Sets up the exchange. Collective.
   *
   * @param like supplies the communicator and the exchange mode
   * @param ranks the destination of each of this rank's items
   * @param labels identifies each item to its receiver, such as by a global row and column; every
   *     item has the same number of words
   * @param width the number of values in an item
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
    long[] received = MessageBuffers.join(indices.send());
    receivedLabels = MessageBuffers.join(words.send());
    halo = Ghosts.among(like, offsets, received).halo(width);
    incoming = new double[width * received.length];
  }

  /** The concatenated labels of the items that this rank receives. */
  public long[] receivedLabels() {
    return receivedLabels;
  }

  /** Sends this rank's items. */
  public void start(double[] items) {
    halo.start(items);
  }

  /**
   * Adds the k-th received item to the target at {@code offsets[k]}, or discards it if that is
   * negative.
   */
  public void finish(double[] target, int[] offsets) {
    halo.finish(incoming, 0);
    for (int item = 0; item < offsets.length; item++) {
      for (int k = 0; k < width && offsets[item] >= 0; k++) {
        target[offsets[item] + k] += incoming[item * width + k];
      }
    }
  }
}
