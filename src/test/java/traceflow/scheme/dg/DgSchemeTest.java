package traceflow.scheme.dg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.input.cases.CaseReference;
import traceflow.simulation.Simulation;

class DgSchemeTest {
  @TempDir private Path folder;

  /**
   * With seven ranks, some have a vertex but no face in common, and the limiter must exchange data
   * between those too.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1, 1], cells = [8, 8]",
        "[1, 1, 1], cells = [3, 3, 3]",
        "[1, 1, 1], cells = [3, 3, 2], shape = 'prism'",
        "[1, 1, 1], cells = [3, 3, 2], shape = 'pyramid'"
      })
  void ranksDoNotChangeTheResult(String box) {
    Simulation flood =
        Simulation.parse(
            """
        mesh.box = { size = %s }
        fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 800, viscosity = 4e-3 } }
        materials.rock = { porosity = 0.2, permeability = "1e-12 * exp(x - 2 * y)", brooks_corey = { entry_pressure = 100, lambda = 2 } }
        initial = { saturation = 0.1, wetting_pressure = 1e5 }
        boundaries = { xmin.wetting_inflow = 1e-5, ymax = { saturation = 0.1, wetting_pressure = 1e5 } }
        time = { end = 2000, step = 50 }
        scheme.name = "dg"
        solver.tolerance = 1e-12
        """
                .formatted(box));
    double[] one = Cases.run(flood, folder).field("saturation");
    assertThat(Arrays.stream(one).max().orElseThrow()).isGreaterThan(0.4);
    assertThat(Cases.run(flood.ranks(7), folder).field("saturation"))
        .containsExactly(one, within(1e-8));
  }

  @Test
  void aStepAllocatesNothing() {
    Cases.assertStepsAllocateNothing(
        new CaseReference(Cases.MCWHORTER, List.of("scheme.name=dg", "time.end=1000")).read());
  }

  /**
   * Dry soil, and a fringe that a small change of head disturbs, are too stiff for a plain explicit
   * step.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "{ saturation = 0.1, nonwetting_pressure = 1e5 }; 1e5; 100",
        "{ nonwetting_pressure = 1e5, wetting_pressure = { hydrostatic = 1e5, at = [0] } }; 99990; 2e5"
      })
  void stiffCapillarityGivesWhatTheCoupledSchemeGives(String initial, double pressure, double end) {
    Simulation column =
        Simulation.parse(
            """
    gravity = [-9.81]
    mesh.box = { size = [1], cells = [40] }
    fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 1e-9, viscosity = 1.8e-5 } }
    materials.sand = { porosity = 0.3, permeability = 1e-11, residual_wetting = 0.1, brooks_corey = { entry_pressure = 1000, lambda = 2 } }
    initial = %s
    boundaries = { xmax.nonwetting_pressure = 1e5, xmin.wetting_pressure = %s }
    time.end = %s
    """
                .formatted(initial, pressure, end));
    double[] inflows =
        Stream.of("coupled", "dg")
            .mapToDouble(
                scheme ->
                    Cases.last(
                        Cases.history(
                            Cases.run(column.set("scheme.name", scheme), folder),
                            "wetting_inflow:xmin")))
            .toArray();
    assertThat(inflows[1]).isCloseTo(inflows[0], within(0.06 + 0.03 * Math.abs(inflows[0])));
  }
}
