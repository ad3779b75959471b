package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.exact.Theis;
import traceflow.simulation.Observer;

class TheisStudyTest {
  @Test
  void theDrawdownIsWithinOnePercent() {
    assertThat(
            ThreadRanks.run(2, comm -> new TheisStudy().run(comm, 1, List.of(), Observer.NONE))
                .get(0))
        .hasSize(6)
        .allSatisfy(row -> assertThat(row.difference()).as(row.name()).isBetween(-0.01, 0.01));
  }

  /** The values are SciPy's exp1. */
  @ParameterizedTest
  @CsvSource({"1e-06, 13.2382959", "0.3, 0.905676652", "10, 4.15696893e-06"})
  void theWellFunctionIsTheExponentialIntegral(double u, double w) {
    assertThat(new Theis(4 * Math.PI, 1, 4 * u).drawdown(1, 1))
        .isCloseTo(w, withinPercentage(1e-4));
  }
}
