package traceflow.flow.compositional;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class RegionTotalsTest {
  /** Methane gas beside liquid propane, at rest. */
  private static final String TWO_FLUIDS =
      """
      mesh.box = { size = [4], cells = [4] }
      temperature = 311
      components = ["C1", "C3"]
      initial = { pressure = 69e5, fractions = { C1 = "x < 1", C3 = "x > 1" } }
      materials.sand = { porosity = 0.2, permeability = 1e-15, corey = { wetting = 1, nonwetting = 1 } }
      materials.silt = { where = "x > 2", porosity = 0.1, permeability = 1e-15, corey = { wetting = 1, nonwetting = 1 } }
      regions = { left.where = "x < 2", far = { material = "silt", where = "x < 3" } }
      time = { end = 1, step = 1 }
      """;

  @TempDir private Path folder;

  private static double last(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }

  @Test
  void withoutWaterEachPhaseHasItsDensityTimesItsPores() {
    Result result = Cases.run(Simulation.parse(TWO_FLUIDS).ranks(3), folder);
    double[] density = result.field("density");
    assertThat(last(result, "gas:C1:left")).isCloseTo(0.2 * density[0], withinPercentage(1e-6));
    assertThat(last(result, "oil:C3:left")).isCloseTo(0.2 * density[1], withinPercentage(1e-6));
    assertThat(last(result, "oil:C3:far")).isCloseTo(0.1 * density[2], withinPercentage(1e-6));
    assertThat(last(result, "gas:C3:far")).isZero();
    Map<?, ?> far = (Map<?, ?>) ((Map<?, ?>) result.summary().get("regions")).get("far");
    assertThat(far.get("C3")).isEqualTo(Map.of("oil", last(result, "oil:C3:far"), "gas", 0.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "regions.far.where=x < 1; regions.far has no cell",
        "regions.far.material=slit; no material named 'slit'",
        "regions.top={}; no group of cells named 'top'"
      })
  void aRegionThatSelectsNothingIsRefused(String override, String message) {
    Simulation wrong = Cases.with(Simulation.parse(TWO_FLUIDS), override).ranks(2);
    assertThatThrownBy(() -> Cases.run(wrong, folder)).hasMessageContaining(message);
  }

  @Test
  void aTwoPhaseCaseRefusesRegions() {
    assertThatThrownBy(() -> Cases.run(Cases.mcWhorter("regions.A.where=1"), folder))
        .hasMessageContaining("regions is for cases with components");
  }
}
