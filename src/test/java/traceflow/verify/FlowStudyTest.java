package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.simulation.Observer;

class FlowStudyTest {
  private static List<FlowStudy.Row> run(FlowStudy study, int level, String... overrides) {
    return ThreadRanks.run(2, comm -> study.run(comm, level, List.of(overrides), Observer.NONE))
        .get(0);
  }

  private static void assertWithin(List<FlowStudy.Row> rows, double percentage) {
    assertThat(rows)
        .isNotEmpty()
        .allSatisfy(
            row ->
                assertThat(row.value()).isCloseTo(row.reference(), withinPercentage(percentage)));
  }

  @Test
  void celiasInfiltrationIsWithinOnePercentOfRichardsEquation() {
    assertWithin(run(new CeliaStudy(), 0), 1);
  }

  @Test
  void theDamsDischargeIsWithinOnePercentOfCharnysForBothLaws() {
    List<FlowStudy.Row> rows = run(new DamStudy(), 0);
    assertThat(rows).hasSize(2);
    assertWithin(rows, 1);
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"0, scheme.name=coupled", "0, scheme.name=sequential", "1, mesh.box.shape=triangle"})
  void soIsItWithinTwoPercentByOtherMeans(int level, String setting) {
    assertWithin(run(new DamStudy(), level, setting), 2);
  }

  @Slow
  @Test
  void theImplicitSchemeConvergesToCeliasInfiltration() {
    assertWithin(run(new CeliaStudy(), 3, "scheme.name=implicit"), 1);
  }

  @Slow
  @Test
  void theRichardsSolutionIsConverged() {
    assertThat(CeliaStudy.reference(CeliaStudy.RESOLUTION).infiltrated())
        .isCloseTo(
            CeliaStudy.reference(2 * CeliaStudy.RESOLUTION).infiltrated(), withinPercentage(0.02));
  }

  /**
   * In steady flow, Darcy's law gives the depth between two heads as the integral of dh / (1 - q /
   * K(h)).
   */
  @Test
  void theRichardsSolutionHasTheExactSteadyFlux() {
    RichardsColumn.Surface dry = new RichardsColumn.Surface(-1, -2, 0);
    RichardsColumn column = new RichardsColumn(CeliaStudy.SOIL, 1, 0, 100).advance(dry, 1e8, 50);
    double before = column.infiltrated();
    double flux = (column.advance(dry, 1e6, 1).infiltrated() - before) / 1e6;
    double depth = 0;
    for (int k = 0; k < 2000; k++) {
      depth += 1e-3 / (1 - flux / CeliaStudy.SOIL.conductivity(-1e-3 * (k + 0.5)));
    }
    assertThat(depth).isCloseTo(1, withinPercentage(0.1));
  }

  @Test
  void aSettingThatWouldChangeTheReferenceIsRefused() {
    assertThatThrownBy(() -> run(new DamStudy(), 0, "materials.fill.permeability=1e-12"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("the reference of the study dam is fixed");
  }
}
