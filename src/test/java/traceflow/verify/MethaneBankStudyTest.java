package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.exact.MethaneBank;
import traceflow.simulation.Observer;

class MethaneBankStudyTest {
  /** The values come from a separate calculation, with other sources for the fluids' properties. */
  @ParameterizedTest
  @CsvSource({
    "false, 0.02, 0.307, 0.208, 12.6, 422, 457",
    "false, 0.1, 0.307, 0.208, 12.6, 422, 604",
    "true, 0.02, 0.347, 0.259, 36.4, 410, 436",
    "true, 0.1, 0.347, 0.259, 36.4, 410, 535"
  })
  void theExactSolutionHasTheKnownShocks(
      boolean isDeep,
      double gas,
      double behind,
      double bank,
      double dry,
      double front,
      double ahead) {
    MethaneBank exact =
        MethaneBankStudy.exact(isDeep ? MethaneBankStudy.DEEP : MethaneBankStudy.SHALLOW, gas);
    assertThat(
            new double[] {
              exact.carbonDioxide.behind() / behind,
              exact.bank.behind() / bank,
              MethaneBankStudy.radius(exact.drying) / dry,
              MethaneBankStudy.radius(exact.carbonDioxide) / front,
              MethaneBankStudy.radius(exact.bank) / ahead
            })
        .containsExactly(new double[] {1, 1, 1, 1, 1}, within(0.02));
  }

  @Test
  @Slow
  void theCoarsestMeshHasTheBankAndTheFrontsWithinThreePercent() {
    assertThat(
            ThreadRanks.run(
                    2,
                    comm ->
                        MethaneBankStudy.run(
                            comm, MethaneBankStudy.DEEP, 0.1, 0, List.of(), Observer.NONE))
                .get(0))
        .hasSize(4)
        .allSatisfy(row -> assertThat(row.difference()).as(row.name()).isBetween(-0.03, 0.03))
        .allSatisfy(row -> assertThat((Double) row.summary().get("mass_error")).isLessThan(1e-10));
  }
}
