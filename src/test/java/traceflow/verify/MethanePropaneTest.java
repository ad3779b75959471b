package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import traceflow.comm.Communicator;
import traceflow.simulation.Observer;

class MethanePropaneTest {
  private static MethanePropane.State run(int level, String scheme) {
    return MethanePropane.run(Communicator.alone(), level, scheme, List.of(), Observer.NONE);
  }

  @Test
  void theTwoSchemesApproachEachOther() {
    double[] inAColumn =
        IntStream.of(50, 100, 200)
            .mapToDouble(
                cells ->
                    MethanePropane.apartInAColumn(
                        Communicator.alone(), cells, List.of(), Observer.NONE))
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
}
