package traceflow.flow.compositional;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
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

  /** The gas is mobile in the first third, below its residual in the second, and then absent. */
  private static final String STORAGE =
      """
      mesh = { axisymmetric = true, box = { size = [3], cells = [6] } }
      fluid_model = "solubility"
      temperature = 313
      components = ["H2O", "CO2"]
      materials.sand = { porosity = 0.2, permeability = 1e-13, residual_nonwetting = 0.2, corey = { wetting = 2, nonwetting = 2 } }
      boundaries.xmax.pressure = 1e7
      wells.W = { from = [0], radius = 0.05, inject.CO2 = 1, rate = "0.01 kg/s" }
      regions = { core.where = "x < 1", 'a,"b"'.where = "x > 1" }
      time.end = 3000
      [initial]
      pressure = 1e7
      fractions = { CO2 = "if(x < 2, 0.3, 0.01)", H2O = "if(x < 2, 0.7, 0.99)" }
      saturation = "if(x < 1, 0.5, if(x < 2, 0.9, 1))"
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

  @Slow
  @ParameterizedTest
  @ValueSource(strings = {"implicit", "impec"})
  void thePartsAddUpToTheConservedMassAcrossARestart(String scheme) {
    Simulation storage = Simulation.parse(STORAGE).set("scheme.name", scheme);
    Path results = Cases.run(storage.set("time.end", 1000).ranks(3), folder).folder();
    Result result = storage.ranks(2).resume(results);
    double[] moles = Cases.history(result, "moles:CO2");
    double[] sums = new double[moles.length];
    for (String part : List.of("mobile", "trapped", "dissolved")) {
      double[] masses = Cases.history(result, part + ":CO2");
      Arrays.setAll(sums, row -> sums[row] + masses[row]);
      assertThat(figure(result, "regions", "core", "CO2", part))
          .isCloseTo(
              figure(result, "totals", "CO2", part)
                  - figure(result, "regions", "a,\"b\"", "CO2", part),
              within(1e-9));
    }
    double molarMass = sums[0] / moles[0];
    assertThat(molarMass).isCloseTo(0.04401, within(1e-6));
    assertThat(sums)
        .containsExactly(Arrays.stream(moles).map(n -> n * molarMass).toArray(), within(1e-10));
    // CO2 has 629 kg/m3 at 10 MPa and 40 C, by Span and Wagner.
    assertThat(Cases.history(result, "mobile:CO2")[0])
        .isCloseTo(0.2 * Math.PI * 0.5 * 629, withinPercentage(2));
    assertThat(Cases.history(result, "trapped:CO2")[0])
        .isCloseTo(0.2 * 3 * Math.PI * 0.1 * 629, withinPercentage(2));
  }

  private static double figure(Result result, String... keys) {
    Object entry = result.summary();
    for (String key : keys) {
      entry = ((Map<?, ?>) entry).get(key);
    }
    return (Double) entry;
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
