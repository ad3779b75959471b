package traceflow.comm.halo;

import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;

/**
 * The paper's plain circular shift, kept for comparison: in each of p - 1 shifts every rank hands
 * the whole part that it holds to the previous rank.
 */
final class RingHalo extends Halo {
  private final Communicator comm;
  private final Messages sends;
  private final Exchange shift;
  private double[] held;
  private double[] arrived;

  RingHalo(Ghosts ghosts, int width) {
    super(ghosts, width);
    comm = ghosts.comm();
    int longest = IntStream.range(0, comm.size()).map(ghosts::ownedCountOf).max().orElse(0);
    int length = Math.max(1, width * longest);
    held = new double[length];
    arrived = new double[length];
    sends = Messages.single(Math.floorMod(comm.rank() - 1, comm.size()), length);
    shift = comm.open(sends, Messages.single((comm.rank() + 1) % comm.size(), length));
  }

  @Override
  public void start(double[] owned) {
    if (comm.size() > 1) {
      System.arraycopy(owned, 0, held, 0, width * ghosts.ownedCount());
      send();
    }
  }

  @Override
  public void finish(double[] target, int offset) {
    for (int distance = 1; distance < comm.size(); distance++) {
      shift.finish(arrived, 0);
      double[] spare = held;
      held = arrived;
      arrived = spare;
      if (distance + 1 < comm.size()) {
        send();
      }
      int owner = (comm.rank() + distance) % comm.size();
      for (int ghost = ghosts.ghostStart(owner); ghost < ghosts.ghostStart(owner + 1); ghost++) {
        int source = width * ghosts.indexOn(owner, ghost);
        System.arraycopy(held, source, target, offset + width * ghost, width);
      }
    }
  }

  private void send() {
    shift.start(held);
    comm.countSent(sends);
  }
}
