package traceflow.comm.halo;

import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;

/**
 * Sends one packed message to each neighbouring rank, with only the entries that it needs. This is
 * the circular shift to non-zero blocks of Solovsky and Fucik (2017), with all shifts posted at
 * once.
 */
final class NeighborHalo extends Halo {
  private final Messages sends;
  private final Exchange exchange;
  private final int[] sources;
  private final double[] packed;

  NeighborHalo(Ghosts ghosts, int width) {
    super(ghosts, width);
    Communicator comm = ghosts.comm();
    int[] to =
        IntStream.range(1, comm.size())
            .map(shift -> Math.floorMod(comm.rank() - shift, comm.size()))
            .filter(rank -> ghosts.sendIndices(rank).length > 0)
            .toArray();
    int[] sendStarts = new int[to.length + 1];
    for (int m = 0; m < to.length; m++) {
      sendStarts[m + 1] = sendStarts[m] + width * ghosts.sendIndices(to[m]).length;
    }
    sends = new Messages(to, sendStarts);
    packed = new double[sends.totalLength()];
    sources = new int[packed.length];
    int next = 0;
    for (int rank : to) {
      for (int entry : ghosts.sendIndices(rank)) {
        for (int k = 0; k < width; k++) {
          sources[next++] = entry * width + k;
        }
      }
    }
    int[] from = ghosts.neighbors();
    int[] starts = new int[from.length + 1];
    for (int m = 0; m < from.length; m++) {
      starts[m + 1] = width * ghosts.ghostStart(from[m] + 1);
    }
    exchange = comm.open(sends, new Messages(from, starts));
  }

  @Override
  public void start(double[] owned) {
    for (int i = 0; i < sources.length; i++) {
      packed[i] = owned[sources[i]];
    }
    exchange.start(packed);
    ghosts.comm().countSent(sends);
  }

  @Override
  public void finish(double[] target, int offset) {
    exchange.finish(target, offset);
  }
}
