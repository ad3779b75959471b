package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.simulation.Observer;

class MethanePropaneTest {
  private static MethanePropane.State run(int level, String scheme) {
    return MethanePropane.run(ThreadRanks.alone(), level, scheme, List.of(), Observer.NONE);
  }

  @Test
  void theTwoSchemesApproachEachOther() {
    double[] inAColumn =
        IntStream.of(50, 100, 200)
            .mapToDouble(
                cells ->
                    MethanePropane.schemeDifferenceInColumn(
                        ThreadRanks.alone(), cells, List.of(), Observer.NONE))
            .toArray();
    assertThat(inAColumn[1]).isLessThan(0.75 * inAColumn[0]);
    assertThat(inAColumn[2]).isLessThan(0.75 * inAColumn[1]);
    double[] inTheSquare =
        IntStream.of(1, 3)
            .mapToDouble(
                level ->
                    run(level, MethanePropane.IMPLICIT)
                        .from(run(level, MethanePropane.UPWIND), 0)
                        .l1())
            .toArray();
    assertThat(inTheSquare[1]).isLessThan(0.5 * inTheSquare[0]);
  }

  /**
   * The finest mesh takes longer steps here than in the study. Their error would show beside that
   * of the fourth and fifth meshes, so those are left out.
   */
  @Slow
  @Test
  void coarseMeshesHaveThePapersErrors() {
    MethanePropane.State finest =
        MethanePropane.run(
            ThreadRanks.alone(),
            5,
            MethanePropane.IMPLICIT,
            List.of("time.max_step=1e6"),
            Observer.NONE);
    for (int level = 0; level < 3; level++) {
      MethanePropane.State coarse = run(level, MethanePropane.IMPLICIT);
      for (int field = 0; field < 2; field++) {
        assertThat(coarse.from(finest, field).l1())
            .isCloseTo(MethanePropane.PAPER[level][2 * field], withinPercentage(6));
      }
    }
  }
}
