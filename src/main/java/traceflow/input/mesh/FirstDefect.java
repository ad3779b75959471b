package traceflow.input.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;

/**
 * The first of the defects that the ranks find in a mesh file. They are ordered by their places in
 * the file, so the same one is reported on any number of ranks.
 */
final class FirstDefect {
  private final Communicator comm;
  private long[] order = {};
  private String problem = "";

  /** A defect, and the first number of its order. */
  record Found(long place, String problem) {}

  FirstDefect(Communicator comm) {
    this.comm = comm;
  }

  /** Records a defect. Orders are compared number by number. */
  void add(Supplier<String> description, long... itsOrder) {
    if (order.length == 0 || Arrays.compare(itsOrder, order) < 0) {
      order = itsOrder;
      problem = description.get();
    }
  }

  /** Collective. */
  Optional<Found> find() {
    long[][] orders = comm.allGather(order);
    return IntStream.range(0, orders.length)
        .filter(rank -> orders[rank].length > 0)
        .boxed()
        .min(Comparator.comparing(rank -> orders[rank], Arrays::compare))
        .map(rank -> new Found(orders[rank][0], comm.broadcast(rank, problem)));
  }

  /**
   * Throws if there is a defect, whose order must start with a position in the file. Collective.
   */
  void refuseIn(MeshContent content) {
    find().ifPresent(found -> content.refuse(comm, found.place(), found.problem()));
  }
}
