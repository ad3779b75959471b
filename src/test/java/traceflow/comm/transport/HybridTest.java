package traceflow.comm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.comm.PackedMessages;
import traceflow.comm.Reduction;
import traceflow.comm.Transport;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/** Processes of several ranks, with threads standing in for the processes too. */
@Timeout(120)
class HybridTest {
  /** A process's communicator that only its creator may call, as under MPI_THREAD_FUNNELED. */
  private static final class Funneled extends Communicator {
    private final Thread main = Thread.currentThread();
    private final Communicator comm;

    Funneled(Communicator comm) {
      super(comm.rank(), comm.size());
      this.comm = comm;
    }

    private <T> T checked(T target) {
      if (Thread.currentThread() != main) {
        throw new AssertionError("called by " + Thread.currentThread());
      }
      return target;
    }

    @Override
    public Transport transport() {
      return Transport.MPI;
    }

    @Override
    public int ranksInProcess() {
      return 1;
    }

    @Override
    protected void reduceOverRanks(double[] values, int count, Reduction reduction) {
      checked(comm).allReduce(values, count, reduction);
    }

    @Override
    public long[][] allToAll(long[][] outgoing) {
      return checked(comm).allToAll(outgoing);
    }

    @Override
    public void exchangePacked(PackedMessages outgoing, PackedMessages incoming) {
      checked(comm).exchangePacked(outgoing, incoming);
    }

    @Override
    public Exchange open(Messages sends, Messages receives) {
      Exchange exchange = checked(comm).open(sends, receives);
      return new Exchange() {
        @Override
        public void start(double[] outgoing) {
          checked(exchange).start(outgoing);
        }

        @Override
        public void finish(double[] incoming, int offset) {
          checked(exchange).finish(incoming, offset);
        }
      };
    }

    @Override
    public void close() {
      checked(comm).close();
    }

    @Override
    public void abort(int status) {
      checked(comm).abort(status);
    }
  }

  private static <T> List<T> run(int processes, int threads, Function<Communicator, T> program) {
    return ThreadRanks.run(
            processes, comm -> HybridCommunicator.run(new Funneled(comm), threads, program))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"1, 3", "2, 3", "3, 2"})
  void everySplitKeepsTheContract(int processes, int threads) {
    assertThat(run(processes, threads, TransportContract::check))
        .isEqualTo(IntStream.range(0, processes * threads).boxed().toList());
  }

  @Test
  void anAllToAllTooLargeForOneRoundArrivesWhole() {
    int length = 3_000_000;
    long[] numbers = LongStream.range(0, length).toArray();
    List<Boolean> arrived =
        run(
            2,
            3,
            comm -> {
              long[][] outgoing = new long[6][0];
              outgoing[5 - comm.rank()] = comm.rank() < 3 ? numbers : new long[] {comm.rank()};
              long[] received = comm.allToAll(outgoing)[5 - comm.rank()];
              return Arrays.equals(
                  received, comm.rank() < 3 ? new long[] {5 - comm.rank()} : numbers);
            });
    assertThat(arrived).containsOnly(true);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aCrashOnAnyThreadEndsTheOthers(int failing) {
    assertThatThrownBy(() -> run(2, 2, comm -> comm.sum(1 / (comm.rank() - failing))))
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aFailureOnAllRanksLetsEachFinishItsLastExchange() {
    Set<Integer> finished = ConcurrentHashMap.newKeySet();
    Messages none = new Messages(new int[0], new int[1]);
    Function<Communicator, Integer> program =
        comm -> {
          // The middle thread of each process has no partner, and so is the first to throw.
          Messages one = comm.rank() % 3 == 1 ? none : Messages.single(5 - comm.rank(), 1);
          Exchange exchange = comm.open(one, one);
          for (int round = 0; round < 200; round++) {
            exchange.start(new double[1]);
            exchange.finish(new double[1], 0);
          }
          finished.add(comm.rank());
          throw new BadInputException("everywhere").onAllRanks();
        };
    ThreadRanks.run(
        2,
        comm ->
            assertThatThrownBy(() -> HybridCommunicator.run(comm, 3, program))
                .hasMessage("everywhere"));
    assertThat(finished).hasSize(6);
  }

  @Test
  void processesMustAgreeOnTheirThreads() {
    assertThatThrownBy(
            () -> ThreadRanks.run(2, comm -> HybridCommunicator.run(comm, 1 + comm.rank(), c -> 0)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--threads is 1 in one process and 2 in another");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          five-spot            | mesh.box.cells=[7, 7, 3]  | time={end = '30 day', step = '10 day'}
          compositional/2010-1 | mesh.box.cells=[6, 6]     | time={end = '3 day', step = '1 day'}
          """)
  void wellsAndFlashesGiveTheOneRankResult(String example, String mesh, String time) {
    Case definition =
        new CaseReference(
                Path.of("examples", example + ".toml"),
                List.of(mesh, time, "solver.tolerance=1e-12", "solver.preconditioner=multigrid"))
            .read();
    Function<Communicator, Object> wells =
        comm -> {
          RankRun run = new RankRun(comm, definition);
          run.advance(Observer.NONE);
          return run.summary("finished").get("wells");
        };
    assertThat(run(2, 2, wells).get(0))
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) <= 1e-7 * (1 + Math.abs(b)), Double.class)
        .isEqualTo(wells.apply(ThreadRanks.alone()));
  }
}
