package traceflow.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;
import traceflow.physics.VanGenuchten;
import traceflow.simulation.Simulation;

/** The exact solutions against conservation, against each other, and against the simulator. */
class SimilarityTest {
  private static final Fluid WATER = new Fluid(1000, 1e-3);
  private static final Fluid OIL = new Fluid(800, 3e-3);
  private static final Column COARSE =
      new Column(0.35, 4e-11, new Retention(new BrooksCorey(1500, 2), 0.05, 0), WATER, OIL);
  private static final Column FINE =
      new Column(0.3, 1e-11, new Retention(new BrooksCorey(3000, 2.5), 0.1, 0), WATER, OIL);
  private static final Column SMOOTH =
      new Column(0.3, 1e-11, new Retention(new VanGenuchten(3e-4, 3), 0.1, 0), WATER, OIL);

  private static double integral(double from, double to, DoubleUnaryOperator function) {
    int n = 200_000;
    return IntStream.range(0, n)
            .mapToDouble(k -> function.applyAsDouble(from + (to - from) * (k + 0.5) / n))
            .sum()
        * (to - from)
        / n;
  }

  @ParameterizedTest
  @CsvSource({
    "0.1, 0.7, 0",
    "0.1, 0.7, -2",
    "0.1, 0.9999, 1",
    "0.1, 1, 0.9",
    "1, 0.4, 0.5",
    "1, 0.11, 1",
    "0.8, 0.3, 1",
    "0.4, 0.9, 0.6"
  })
  void theStoredVolumeEqualsInflowMinusOutflow(double initial, double inlet, double ratio) {
    for (Column column : List.of(FINE, SMOOTH)) {
      McWhorterSunada solution = new McWhorterSunada(column, initial, inlet, ratio);
      Column.Flow ahead = column.flow(initial);
      double outflowFraction = ratio * (inlet > initial ? ahead.wetting() : ahead.nonwetting());
      double length = 0.02 + 20 * solution.inflow(1);
      double stored =
          column.porosity()
              * integral(0, length, x -> Math.abs(solution.saturation(x, 1) - initial));
      assertThat(stored)
          .isCloseTo((1 - outflowFraction) * solution.inflow(1), withinPercentage(0.01));
      assertThat(solution.saturation(0, 1)).isCloseTo(inlet, within(1e-12));
    }
  }

  @Test
  void aNearlySaturatedInletTendsToBuckleyLeverett() {
    McWhorterSunada capillary = new McWhorterSunada(FINE, 0.1, 1 - 1e-6, 1);
    BuckleyLeverett limit = new BuckleyLeverett(FINE, 0.1, 1, capillary.inflow(1));
    double length = 2 * limit.frontSpeed();
    assertThat(
            integral(0, length, x -> Math.abs(capillary.saturation(x, 1) - limit.saturation(x, 1)))
                / length)
        .isLessThan(1e-3);
    assertThatThrownBy(() -> new McWhorterSunada(FINE, 0.1, 1, 1))
        .hasMessageContaining("no finite inflow");
  }

  @Test
  void quadraticPermeabilitiesGiveWelgesTextbookFront() {
    RockLaw squares =
        (se, values) -> {
          values.wettingPermeability = se * se;
          values.nonwettingPermeability = (1 - se) * (1 - se);
        };
    Column column = new Column(0.2, 1e-12, new Retention(squares, 0, 0), WATER, OIL);
    // With M = mu_n / mu_w, the saturation behind the shock is 1 / sqrt(1 + M),
    // and for u / phi = 1 the shock's speed is (1 + sqrt(1 + M)) / 2.
    BuckleyLeverett flood = new BuckleyLeverett(column, 0, 1, 0.2);
    assertThat(flood.frontSpeed()).isCloseTo(1.5, within(1e-8));
    assertThat(flood.saturation(1.5 - 1e-7, 1)).isCloseTo(0.5, within(1e-4));
    assertThat(flood.saturation(1.5 + 1e-7, 1)).isZero();
    assertThat(integral(0, 2, x -> flood.saturation(x, 1))).isCloseTo(1, within(1e-5));
    assertThat(new BuckleyLeverett(column, 1, 0, 0.2).frontSpeed())
        .isCloseTo((1 + Math.sqrt(4 / 3.0)) / 2, within(1e-8));
  }

  /**
   * In the first case oil enters the fine material, in the second the entry pressure keeps it out,
   * and the third has a total flux.
   */
  @ParameterizedTest
  @CsvSource({"0.1, 1, 0", "0.6, 1, 0", "0.9, 0.3, 0.7"})
  void aSimulationConvergesToTheTwoMaterials(
      double left, double right, double ratio, @TempDir Path folder) {
    TwoMaterials exact =
        new TwoMaterials(
            new TwoMaterials.Side(COARSE, left), new TwoMaterials.Side(FINE, right), ratio);
    double flux = ratio * exact.inflowCoefficient();
    Column.Flow inflowState = COARSE.flow(left);
    String toml =
        """
        mesh.box = { size = [2], cells = [200] }
        fluids = { wetting = { density = 1, viscosity = 1e-3 }, nonwetting = { density = 1, viscosity = 3e-3 } }
        materials.coarse = { where = "x < 1", porosity = 0.35, permeability = 4e-11, residual_wetting = 0.05, brooks_corey = { entry_pressure = 1500, lambda = 2 } }
        materials.fine = { where = "x > 1", porosity = 0.3, permeability = 1e-11, residual_wetting = 0.1, brooks_corey = { entry_pressure = 3000, lambda = 2.5 } }
        initial = { saturation = "if(x < 1, %s, %s)", wetting_pressure = 0 }
        boundaries.xmin = { wetting_inflow = "(%s) / sqrt(t)", nonwetting_inflow = "(%s) / sqrt(t)" }
        boundaries.xmax = { saturation = %s, wetting_pressure = 0 }
        time.end = 3000
        """
            .formatted(
                left, right, flux * inflowState.wetting(), flux * inflowState.nonwetting(), right);
    double[] errors = new double[2];
    for (int k = 0; k < 2; k++) {
      double[] simulated =
          Cases.run(Simulation.parse(toml).set("mesh.refine", 3 * k), folder).field("saturation");
      double width = 2.0 / simulated.length;
      errors[k] =
          width
              * IntStream.range(0, simulated.length)
                  .mapToDouble(
                      cell ->
                          Math.abs(
                              simulated[cell] - exact.saturation((cell + 0.5) * width - 1, 3000)))
                  .sum();
    }
    // An order of 0.8 over three refinements.
    assertThat(errors[1]).isLessThanOrEqualTo(errors[0] / Math.pow(8, 0.8) + 1e-10);
    assertThat(exact.inflowCoefficient() > 1e-12).isEqualTo(left != 0.6);
  }
}
