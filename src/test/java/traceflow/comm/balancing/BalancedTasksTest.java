package traceflow.comm.balancing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.Communicator;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.comm.transport.ThreadRanks;

/** The clock is simulated by a count of the work done, so the tests do not depend on timing. */
class BalancedTasksTest {
  private static final int TASKS = 1000;
  private static final int COSTLY = 10;

  /** One rank's tasks, which square a number and store it in reverse order. */
  private static final class Squares {
    /** The input of each task: the number to square, and the task's cost. */
    final double[] inputs = new double[2 * (TASKS + 1)];

    final double[] squares = new double[TASKS + 1];
    final BalancedTasks tasks;
    final int rank;
    long clock;

    Squares(Communicator comm, int slowness) {
      rank = comm.rank();
      BalancedTasks.Work work =
          new BalancedTasks.Work(
              TASKS,
              task -> {
                squares[TASKS - task] = inputs[2 * task] * inputs[2 * task];
                clock += slowness * (long) inputs[2 * task + 1];
              },
              task -> inputs[2 * task + 1] == COSTLY,
              List.of(new Rows(inputs, 2)),
              List.of(new Rows(squares, 1, task -> TASKS - task)));
      tasks = new BalancedTasks(comm, work, () -> clock);
    }

    /**
     * Runs the tasks until the plan is steady, checks every result, and returns the time of the
     * last run.
     */
    double runRepeatedly(int costly) {
      for (int run = 0; run < 25; run++) {
        double first = 1e6 * rank + 1e3 * run;
        for (int task = 0; task < TASKS; task++) {
          inputs[2 * task] = first + task;
          inputs[2 * task + 1] = task * 7 % TASKS < costly ? COSTLY : 1;
        }
        clock = 0;
        tasks.run();
        assertThat(IntStream.range(0, TASKS))
            .allMatch(task -> squares[TASKS - task] == (first + task) * (first + task));
      }
      return (double) clock;
    }
  }

  private static List<Double> times(int ranks, IntUnaryOperator costly, IntUnaryOperator slowness) {
    return ThreadRanks.run(
        ranks,
        comm ->
            new Squares(comm, slowness.applyAsInt(comm.rank()))
                .runRepeatedly(costly.applyAsInt(comm.rank())));
  }

  private static void assertEven(List<Double> times, double expected) {
    assertThat(times).allSatisfy(time -> assertThat(time).isCloseTo(expected, withinPercentage(3)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7})
  void theCostlyTasksOfSomeRanksAreSpreadOverAll(int ranks) {
    int[] costly = {900, 0, 100, 1000, 0, 20, 700};
    assertEven(
        times(ranks, rank -> costly[rank], rank -> 1),
        TASKS + (COSTLY - 1.0) * Arrays.stream(costly, 0, ranks).sum() / ranks);
  }

  @Test
  void aSlowRankRunsFewerTasks() {
    assertEven(times(2, rank -> TASKS, rank -> 1 + rank), 2 * TASKS * COSTLY / 1.5);
  }

  @Test
  void cheapTasksAndSmallImbalancesAreNotOffloaded() {
    assertThat(times(2, rank -> 0, rank -> 1 + rank)).containsExactly(1000.0, 2000.0);
    assertThat(times(2, rank -> 500 + 20 * rank, rank -> 1)).containsExactly(5500.0, 5680.0);
  }

  @Test
  void thePlanFollowsAMovingFront() {
    assertEven(
        ThreadRanks.run(
            3,
            comm -> {
              Squares squares = new Squares(comm, 1);
              squares.runRepeatedly(comm.rank() == 0 ? 900 : 0);
              return squares.runRepeatedly(comm.rank() == 2 ? 300 : 0);
            }),
        1900);
  }
}
