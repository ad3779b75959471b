package traceflow.input.eclipse;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;

/**
 * A rank's part of an array in run-length encoding. One short word may stand for the whole array,
 * so the runs are sent to their ranks before they are expanded.
 */
final class RepeatedValues {
  private final DoubleArrayList counts = new DoubleArrayList();
  private final DoubleArrayList values = new DoubleArrayList();

  /** A double, because a mistyped count may overflow a long. */
  private double length;

  void add(double count, double value) {
    counts.add(count);
    values.add(value);
    length += count;
  }

  void clear() {
    counts.clear();
    values.clear();
    length = 0;
  }

  /** The length of the whole array. Collective. */
  long total(Communicator comm) {
    return (long) comm.sum(length);
  }

  /** This rank's equal block of the whole array. Collective. */
  double[] block(Communicator comm) {
    long[] offsets = comm.offsets((long) length);
    long total = offsets[comm.size()];
    MessageBuffers runs = new MessageBuffers(comm);
    long at = offsets[comm.rank()];
    int rank = 0;
    for (int run = 0; run < counts.size(); run++) {
      long end = at + (long) counts.get(run);
      while (at < end) {
        long count = Math.min(end, Block.of(rank, comm.size(), total).end()) - at;
        if (count > 0) {
          runs.add(rank, count);
          runs.addDouble(rank, values.get(run));
          at += count;
        } else {
          rank++;
        }
      }
    }
    double[] block = new double[Math.toIntExact(Block.of(comm, total).length())];
    int filled = 0;
    for (long[] words : runs.send()) {
      for (int k = 0; k < words.length; k += 2) {
        Arrays.fill(block, filled, filled + (int) words[k], Double.longBitsToDouble(words[k + 1]));
        filled += (int) words[k];
      }
    }
    return block;
  }
}
