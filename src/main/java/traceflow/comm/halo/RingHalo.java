package traceflow.comm.halo;

import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;

/**
 * The plain circular shift of Solovsky and Fucik (2017), kept for comparison. In each of p - 1
 * shifts, each of the p ranks passes the whole part of the vector that it holds to the previous
 * rank.
 */
final class RingHalo extends Halo {
  private final Communicator comm;
  private final Messages sends;
  private final Exchange shift;
  private double[] current;
  private double[] received;

  RingHalo(Ghosts ghosts, int width) {
    super(ghosts, width);
    comm = ghosts.comm();
    int longest = IntStream.range(0, comm.size()).map(ghosts::ownedCountOf).max().orElse(0);
    int length = Math.max(1, width * longest);
    current = new double[length];
    received = new double[length];
    sends = Messages.single(Math.floorMod(comm.rank() - 1, comm.size()), length);
    shift = comm.open(sends, Messages.single((comm.rank() + 1) % comm.size(), length));
  }

  @Override
  public void start(double[] owned) {
    if (comm.size() > 1) {
      System.arraycopy(owned, 0, current, 0, width * ghosts.ownedCount());
      send();
    }
  }

  @Override
  public void finish(double[] target, int offset) {
    for (int distance = 1; distance < comm.size(); distance++) {
      shift.finish(received, 0);
      double[] spare = current;
      current = received;
      received = spare;
      if (distance + 1 < comm.size()) {
        send();
      }
      int owner = (comm.rank() + distance) % comm.size();
      for (int ghost = ghosts.ghostStart(owner); ghost < ghosts.ghostStart(owner + 1); ghost++) {
        int source = width * ghosts.indexOn(owner, ghost);
        System.arraycopy(current, source, target, offset + width * ghost, width);
      }
    }
  }

  private void send() {
    shift.start(current);
    comm.countSent(sends);
  }
}
