package traceflow.scheme.mol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class MolSchemeTest {
  /** A pulse of marked propane moves through liquid propane, which is hardly compressed. */
  private static final String TRACER =
      """
      temperature = 311
      mesh.box = { size = [1], cells = [20] }
      materials.rock = { porosity = 0.2, permeability = 1e-14, corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = 69e5, fractions = { marked = "PULSE", C3 = "1 - PULSE" } }
      boundaries.xmin = { rate = "0.001 mol/s", fractions = { marked = 0.5, C3 = 0.5 } }
      boundaries.xmax.pressure = 69e5
      scheme.name = "mol"
      time.end = 5e5
      output.every = 5e5
      components.C3 = {}
      [components.marked]
      critical_temperature = 369.83
      critical_pressure = 4.248e6
      critical_volume = 2e-4
      molar_mass = 0.0440962
      acentric_factor = 0.153
      """
          .replace("PULSE", "(0.5 + 0.02 * exp(-((x - 0.4) / 0.1)^2))");

  /** Methane into a column of liquid propane, through a producer. */
  private static final String FLOOD =
      """
      temperature = 311
      components = ["C1", "C3"]
      mesh.box = { size = [50], cells = [20] }
      materials.rock = { porosity = 0.2, permeability = "10 mD", corey = { wetting = 2, nonwetting = 2 } }
      initial = { pressure = 69e5, fractions.C3 = 1 }
      boundaries.xmin = { rate = "if(t < 2e6, 1e-3, 2e-3 * t / 2e6) mol/s", fractions.C1 = 1 }
      wells.PROD = { from = [49], radius = 1e-3, pressure = 69e5 }
      scheme.name = "mol"
      time = { end = 8e6, first_step = 100, max_step = 4e5 }
      output.every = 4e6
      """;

  @TempDir private Path folder;

  private Result run(String text, String... overrides) {
    return Cases.run(Cases.with(Simulation.parse(text), overrides), folder);
  }

  private static double order(double coarse, double fine) {
    return Math.log(coarse / fine) / Math.log(2);
  }

  /** The L1 distance from the exact pulse, with a diffusion coefficient in m2/s. */
  private double pulseError(int cells, double diffusion) {
    Result result =
        run(
            TRACER,
            "mesh.box.cells=[" + cells + "]",
            "time.tolerance=1e-7",
            "diffusion.oil=" + diffusion);
    double width = Math.sqrt(0.1 * 0.1 + 4 * diffusion * 5e5);
    double moved = 0.001 * 5e5 / (0.2 * result.field("molar_density")[0]);
    double[] centers = result.cellCenters();
    double[] marked = result.field("fraction_marked");
    return Cases.integral(
        result,
        cell -> {
          double distance = (centers[3 * cell] - moved - 0.4) / width;
          return Math.abs(marked[cell] - 0.5 - 0.02 * 0.1 / width * Math.exp(-distance * distance));
        });
  }

  @Test
  @Slow
  void aSmoothPulseConvergesAtThirdOrderInSpace() {
    assertThat(order(pulseError(80, 0), pulseError(160, 0))).isCloseTo(3, within(0.15));
  }

  /** Upwinding would spread it further than this diffusion does, so none may be taken off. */
  @Test
  void aMovingPulseDiffusesAtItsOwnRate() {
    double area = 0.02 * 0.1 * Math.sqrt(Math.PI);
    assertThat(pulseError(60, 2e-9) / area).isLessThan(0.01);
  }

  /** The flow starts gently, so that the first steps, of a lower order, add no error. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  @Slow
  void itConvergesAtEachOrderInTime(int order) {
    double[][] marked = new double[3][];
    for (int level = 0; level < 3; level++) {
      marked[level] =
          run(
                  TRACER,
                  "boundaries.xmin.rate=(0.004 * (t / 5e5)^4) mol/s",
                  "time.order=" + order,
                  "time.step=" + 5e3 / (1 << level),
                  "solver.tolerance=1e-13")
              .field("fraction_marked");
    }
    assertThat(order(distance(marked[0], marked[1]), distance(marked[1], marked[2])))
        .isCloseTo(order, within(0.15));
  }

  private static double distance(double[] first, double[] second) {
    return IntStream.range(0, first.length).mapToDouble(k -> Math.abs(first[k] - second[k])).sum();
  }

  @Test
  @Slow
  void ranksAndARestartChangeNothing() {
    Simulation flood =
        Cases.with(
            Simulation.parse(FLOOD),
            "gravity=[-3]",
            "diffusion={ oil = 1e-7, gas = 1e-6 }",
            "solver.tolerance=1e-10");
    Result one = Cases.run(flood, folder);
    assertThat(one.field("phases")).contains(1, 2);
    assertThat(Cases.last(Cases.history(one, "inflow:C1:xmin")))
        .isCloseTo(2e3 + 1e-9 * (64e12 - 4e12) / 2, withinPercentage(1e-8));
    Path parts = folder.resolve("parts");
    flood.set("time.end", 4e6).ranks(2).run(parts);
    for (Result other :
        List.of(one, Cases.run(flood.ranks(7), folder), flood.ranks(3).resume(parts))) {
      Cases.assertComponentsKept(other, List.of("C1", "C3"));
      assertThat(other.figure("steps")).isEqualTo(one.figure("steps"));
      assertThat(other.field("fraction_C1"))
          .containsExactly(one.field("fraction_C1"), within(1e-7));
    }
  }

  @Test
  @Slow
  void aStepAllocatesNothing() {
    Cases.assertStepsAllocateNothing(
        Case.of(
            CaseFile.parse(FLOOD, "flood", Path.of(""))
                .withOverrides(
                    List.of("time={ end = 4e6, step = 5e4 }", "solver.preconditioner=ilu0"))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mesh.box={ size = [1, 1], cells = [2, 2] } | mol, which needs a 1D mesh, and this one is 2D; use impec or implicit
          time.order=6                               | time.order
          """)
  void itRefusesWhatItCannotDo(String override, String message) {
    assertThatThrownBy(() -> run(TRACER, override)).hasMessageContaining(message);
  }
}
