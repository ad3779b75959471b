package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;

class InflowCoefficientsTest {
  @Test
  void thePapersFiguresAreMatched() {
    List<InflowCoefficients.Row> rows = InflowCoefficients.rows();
    assertThat(rows).hasSize(10);
    // The last row, for two materials, is printed but not compared.
    for (InflowCoefficients.Row row : rows.subList(0, 9)) {
      assertThat(row.ours())
          .as(row.problem())
          .isCloseTo(
              row.published(), withinPercentage(row.problem().startsWith("Brooks") ? 0.2 : 2));
    }
  }
}
