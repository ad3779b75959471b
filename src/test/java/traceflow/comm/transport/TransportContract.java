package traceflow.comm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.Communicator;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Halo;
import traceflow.failure.BadInputException;
import traceflow.launch.Launch;

/** What every transport must do. It is a program, so that each launcher can start it. */
public final class TransportContract {
  public static final String PASSED = "the contract holds";

  private TransportContract() {}

  public static void main(String[] args) {
    Launch launch = Launch.detect(args, System.getenv()).orElseThrow();
    Communicator comm = launch.join(System.err::println);
    try {
      if (launch.arguments().contains("crash")) {
        crash(comm);
      }
      check(comm);
    } catch (RuntimeException | AssertionError e) {
      e.printStackTrace();
      comm.abort(1);
    }
    if (comm.isRoot()) {
      System.out.println(PASSED + " on " + comm.size() + " ranks of " + comm.transport());
    }
    comm.close();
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
    allToAllDeliversParcelsOfAnySize(comm);
    tradesDeliverBundlesThatChangeInSize(comm);
    textArrivesUnchanged(comm);
    for (ExchangeMode mode : ExchangeMode.values()) {
      haloFillsTheGhosts(comm, mode);
    }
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

  private static void allToAllDeliversParcelsOfAnySize(Communicator comm) {
    long[][] outgoing = new long[comm.size()][];
    Arrays.setAll(outgoing, to -> parcel(comm.rank(), to));
    long[][] incoming = comm.allToAll(outgoing);
    for (int from = 0; from < comm.size(); from++) {
      assertThat(Arrays.equals(incoming[from], parcel(from, comm.rank()))).isTrue();
    }
  }

  /** Empty, short, or far beyond any eager limit. */
  private static long[] parcel(int from, int to) {
    return new Random(100L * from + to)
        .longs(new int[] {5, 300_000, 0}[(from + 2 * to) % 3])
        .toArray();
  }

  private static void tradesDeliverBundlesThatChangeInSize(Communicator comm) {
    PackedMessages outgoing = new PackedMessages(comm.size());
    PackedMessages incoming = new PackedMessages(comm.size());
    for (int width : new int[] {1, 30_000, 2}) {
      outgoing.fit(byRank(comm, to -> rows(comm.rank(), to)), width);
      incoming.fit(byRank(comm, from -> rows(from, comm.rank())), width);
      for (int to = 0; to < comm.size(); to++) {
        double[] sent = goods(comm.rank(), to, width);
        System.arraycopy(sent, 0, outgoing.values, outgoing.starts[to], sent.length);
      }
      comm.exchangePacked(outgoing, incoming);
      for (int from = 0; from < comm.size(); from++) {
        double[] arrived =
            Arrays.copyOfRange(incoming.values, incoming.starts[from], incoming.starts[from + 1]);
        assertThat(Arrays.equals(arrived, goods(from, comm.rank(), width))).isTrue();
      }
    }
  }

  private static int[] byRank(Communicator comm, IntUnaryOperator count) {
    return IntStream.range(0, comm.size()).map(count).toArray();
  }

  /** None from a rank to itself, nor to some others. */
  private static int rows(int from, int to) {
    return Math.floorMod(from - to, 3);
  }

  private static double[] goods(int from, int to, int width) {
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
    long[] wanted =
        LongStream.range(0, offsets[comm.size()])
            .filter(
                index ->
                    (index < first || index >= first + owned) && index % (comm.rank() + 2) == 0)
            .toArray();
    Ghosts ghosts = new Ghosts(comm, mode, offsets, wanted);
    Halo halo = ghosts.halo(2);
    double[] values = new double[2 * (owned + wanted.length)];
    double[] expected = new double[values.length];
    for (int round = 0; round < 5; round++) {
      double shift = round / 8.0;
      Arrays.setAll(expected, k -> 2 * ghosts.globalIndex(k / 2) + k % 2 + shift);
      System.arraycopy(expected, 0, values, 0, 2 * owned);
      halo.update(values);
      assertThat(Arrays.equals(values, expected)).isTrue();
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
