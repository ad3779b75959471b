package traceflow.comm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.failure.BadInputException;
import traceflow.launch.Launch;

/**
 * The checks that every transport must pass. They form a program, so that each launcher can start
 * them.
 */
public final class TransportContract {
  public static final String PASSED = "the contract holds";

  /** The argument that gives each process two ranks. */
  public static final String TWO_THREADS = "--threads=2";

  private TransportContract() {}

  public static void main(String[] args) {
    Launch launch = Launch.detect(args, System.getenv()).orElseThrow();
    Communicator processes = launch.join(System.err::println);
    int threads = launch.arguments().contains(TWO_THREADS) ? 2 : 1;
    try {
      HybridCommunicator.run(
          processes,
          threads,
          comm -> launch.arguments().contains("crash") ? crash(comm) : check(comm));
    } catch (RuntimeException | AssertionError e) {
      e.printStackTrace();
      processes.abort(1);
    }
    if (processes.isRoot()) {
      System.out.println(
          PASSED + " on " + processes.size() * threads + " ranks of " + processes.transport());
    }
    processes.close();
    System.exit(0);
  }

  /** The last rank fails while the others wait for it. */
  static int crash(Communicator comm) {
    if (comm.rank() == comm.size() - 1) {
      throw new IllegalStateException("planned crash");
    }
    return (int) comm.sum(1);
  }

  static int check(Communicator comm) {
    reductionsCombineEveryRank(comm);
    allToAllDeliversMessagesOfAnySize(comm);
    packedExchangesDeliverMessagesThatChangeInSize(comm);
    textArrivesUnchanged(comm);
    for (ExchangeMode mode : ExchangeMode.values()) {
      haloFillsTheGhosts(comm, mode);
    }
    exchangesOverlapAndAllocateNothing(comm);
    aFailureOnOneRankReachesAll(comm);
    return comm.rank();
  }

  private static void reductionsCombineEveryRank(Communicator comm) {
    int p = comm.size();
    for (int count : new int[] {1, 3, 200}) {
      double[] values = new double[count + 1];
      Arrays.setAll(values, i -> comm.rank() + 1000.0 * i);
      comm.allReduce(values, count, Reduction.SUM);
      assertThat(values[count - 1]).isEqualTo(p * (p - 1) / 2.0 + 1000.0 * (count - 1) * p);
      assertThat(values[count]).isEqualTo(comm.rank() + 1000.0 * count);
    }
    assertThat(comm.max(-comm.rank() - 1)).isEqualTo(-1);
    assertThat(comm.min(-comm.rank() - 1)).isEqualTo(-p);
    double inexact = comm.sum(Math.pow(10, comm.rank()) / 3);
    assertThat(comm.max(inexact)).isEqualTo(comm.min(inexact));
    assertThat(comm.offsets(comm.rank())[p]).isEqualTo(p * (p - 1L) / 2);
  }

  private static void allToAllDeliversMessagesOfAnySize(Communicator comm) {
    long[][] outgoing = new long[comm.size()][];
    Arrays.setAll(outgoing, to -> message(comm.rank(), to));
    long[][] incoming = comm.allToAll(outgoing);
    for (int from = 0; from < comm.size(); from++) {
      assertThat(Arrays.equals(incoming[from], message(from, comm.rank()))).isTrue();
    }
  }

  /** A message that is empty, short, or far longer than any MPI's eager limit. */
  private static long[] message(int from, int to) {
    return new Random(100L * from + to)
        .longs(new int[] {5, 300_000, 0}[(from + 2 * to) % 3])
        .toArray();
  }

  private static void packedExchangesDeliverMessagesThatChangeInSize(Communicator comm) {
    PackedMessages outgoing = new PackedMessages(comm.size());
    PackedMessages incoming = new PackedMessages(comm.size());
    for (int width : new int[] {1, 30_000, 2}) {
      outgoing.resize(byRank(comm, to -> rows(comm.rank(), to)), width);
      incoming.resize(byRank(comm, from -> rows(from, comm.rank())), width);
      for (int to = 0; to < comm.size(); to++) {
        double[] sent = payload(comm.rank(), to, width);
        System.arraycopy(sent, 0, outgoing.values(), outgoing.start(to), sent.length);
      }
      comm.exchangePacked(outgoing, incoming);
      for (int from = 0; from < comm.size(); from++) {
        double[] arrived =
            Arrays.copyOfRange(incoming.values(), incoming.start(from), incoming.start(from + 1));
        assertThat(Arrays.equals(arrived, payload(from, comm.rank(), width))).isTrue();
      }
    }
  }

  private static int[] byRank(Communicator comm, IntUnaryOperator count) {
    return IntStream.range(0, comm.size()).map(count).toArray();
  }

  /**
   * The rows that one rank sends to another. They are zero from a rank to itself, and for some
   * other pairs.
   */
  private static int rows(int from, int to) {
    return Math.floorMod(from - to, 3);
  }

  private static double[] payload(int from, int to, int width) {
    return new Random(100L * from + to).doubles((long) rows(from, to) * width).toArray();
  }

  private static void textArrivesUnchanged(Communicator comm) {
    String text = "Fučík \uD83D\uDCA7\n";
    int last = comm.size() - 1;
    assertThat(comm.broadcast(last, comm.rank() == last ? text : "other")).isEqualTo(text);
  }

  private static void haloFillsTheGhosts(Communicator comm, ExchangeMode mode) {
    int owned = comm.rank() == 2 ? 0 : 20_000 + comm.rank();
    long[] offsets = comm.offsets(owned);
    long first = offsets[comm.rank()];
    long[] ghostIndices =
        LongStream.range(0, offsets[comm.size()])
            .filter(
                index ->
                    (index < first || index >= first + owned) && index % (comm.rank() + 2) == 0)
            .toArray();
    Ghosts ghosts = new Ghosts(comm, mode, offsets, ghostIndices);
    Halo halo = ghosts.halo(2);
    double[] values = new double[2 * (owned + ghostIndices.length)];
    double[] expected = new double[values.length];
    for (int repeat = 0; repeat < 5; repeat++) {
      double shift = repeat / 8.0;
      Arrays.setAll(expected, k -> 2 * ghosts.globalIndex(k / 2) + k % 2 + shift);
      System.arraycopy(expected, 0, values, 0, 2 * owned);
      halo.update(values);
      assertThat(Arrays.equals(values, expected)).isTrue();
    }
  }

  /** Two shifts in opposite directions, with the other operations of a step in between. */
  private static void exchangesOverlapAndAllocateNothing(Communicator comm) {
    int next = (comm.rank() + 1) % comm.size();
    int previous = Math.floorMod(comm.rank() - 1, comm.size());
    Exchange forward = comm.open(Messages.single(next, 1), Messages.single(previous, 1));
    Exchange backward = comm.open(Messages.single(previous, 1), Messages.single(next, 1));
    PackedMessages outgoing = new PackedMessages(comm.size());
    PackedMessages incoming = new PackedMessages(comm.size());
    outgoing.resize(byRank(comm, to -> rows(comm.rank(), to)), 1);
    incoming.resize(byRank(comm, from -> rows(from, comm.rank())), 1);
    ThreadMXBean jvm = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    double[] own = new double[1];
    double[] received = new double[2];
    int rounds = 12;
    int allocating = 0;
    for (int round = 0; round < rounds; round++) {
      own[0] = 100 * round + comm.rank();
      long before = jvm.getCurrentThreadAllocatedBytes();
      forward.start(own);
      backward.start(own);
      double ranks = comm.sum(1);
      comm.exchangePacked(outgoing, incoming);
      backward.finish(received, 1);
      forward.finish(received, 0);
      allocating += jvm.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
      assertThat(ranks).isEqualTo(comm.size());
      assertThat(received).containsExactly(100 * round + previous, 100 * round + next);
    }
    if (comm.transport() != Transport.MPJ) {
      assertThat(allocating).as("rounds in which the JVM links or a buffer grows").isLessThan(4);
    }
  }

  private static void aFailureOnOneRankReachesAll(Communicator comm) {
    assertThatThrownBy(
            () ->
                comm.runCollectively(
                    () -> {
                      if (comm.rank() == comm.size() - 1) {
                        throw new BadInputException("only the last rank saw this");
                      }
                    }))
        .isInstanceOf(BadInputException.class)
        .hasMessage("only the last rank saw this");
  }
}
