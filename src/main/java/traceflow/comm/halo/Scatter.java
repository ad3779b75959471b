package traceflow.comm.halo;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;

/**
 * Passes the items of an array between the few ranks that hold each, without allocating. Unlike a
 * {@link Halo}, it lets a rank's own items lie anywhere among the others. Collective.
 */
public final class Scatter {
  private final Communicator comm;
  private final Messages sends;
  private final Exchange exchange;

  /** The places in the array of the numbers that are sent, and of those that are received. */
  private final int[] sources;

  private final int[] targets;
  private final double[] outgoing;
  private final double[] incoming;

  /**
   * Two ranks must list the items that they share in the same order, and with the same lengths,
   * senders and receivers.
   *
   * @param start an item's first index in the array; it ends before the next item's
   */
  public Scatter(
      Communicator comm,
      int items,
      IntUnaryOperator start,
      IntFunction<int[]> senders,
      IntFunction<int[]> receivers) {
    this.comm = comm;
    SortedMap<Integer, IntArrayList> sent = placesByRank(items, start, senders, receivers);
    SortedMap<Integer, IntArrayList> received = placesByRank(items, start, receivers, senders);
    sends = messages(sent);
    exchange = comm.open(sends, messages(received));
    sources = joined(sent);
    targets = joined(received);
    outgoing = new double[sources.length];
    incoming = new double[targets.length];
  }

  /** The places of the items that have this rank at the near end, by the rank at the far end. */
  private SortedMap<Integer, IntArrayList> placesByRank(
      int items, IntUnaryOperator start, IntFunction<int[]> near, IntFunction<int[]> far) {
    SortedMap<Integer, IntArrayList> places = new TreeMap<>();
    for (int item = 0; item < items; item++) {
      if (Arrays.stream(near.apply(item)).noneMatch(rank -> rank == comm.rank())) {
        continue;
      }
      for (int rank : far.apply(item)) {
        int end = start.applyAsInt(item + 1);
        for (int at = start.applyAsInt(item); at < end && rank != comm.rank(); at++) {
          places.computeIfAbsent(rank, first -> new IntArrayList()).add(at);
        }
      }
    }
    return places;
  }

  private static Messages messages(Map<Integer, IntArrayList> places) {
    int[] ranks = places.keySet().stream().mapToInt(rank -> rank).toArray();
    int[] starts = new int[ranks.length + 1];
    int message = 0;
    for (IntArrayList list : places.values()) {
      starts[message + 1] = starts[message] + list.size();
      message++;
    }
    return new Messages(ranks, starts);
  }

  private static int[] joined(Map<Integer, IntArrayList> places) {
    return places.values().stream().flatMapToInt(list -> Arrays.stream(list.toArray())).toArray();
  }

  /** Gives the receivers of each item the values of its one sender. */
  public void copy(double[] values) {
    exchange(values);
    for (int k = 0; k < targets.length; k++) {
      values[targets[k]] = incoming[k];
    }
  }

  /** Adds the values of each item's other senders to a receiver's own, in the order of rank. */
  public void add(double[] values) {
    exchange(values);
    for (int k = 0; k < targets.length; k++) {
      values[targets[k]] += incoming[k];
    }
  }

  private void exchange(double[] values) {
    for (int k = 0; k < sources.length; k++) {
      outgoing[k] = values[sources[k]];
    }
    exchange.start(outgoing);
    comm.countSent(sends);
    exchange.finish(incoming, 0);
  }
}
