package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.fluid.Component;
import traceflow.fluid.Flash;
import traceflow.fluid.Mixture;
import traceflow.input.cases.Examples;
import traceflow.simulation.Observer;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;
import traceflow.verify.PressureDecayStudy.Layout;
import traceflow.verify.PressureDecayStudy.Reading;
import traceflow.verify.TwoDomainCell.Layer;

class PressureDecayTest {
  private static final List<Reading> REFERENCE =
      PressureDecayStudy.reference(PressureDecayStudy.REFERENCE_CELLS);

  /** The heavy component comes first here, and both phases start as mixtures. */
  private static final Mixture DECANE_AND_CO2 =
      new Mixture(
          List.of(
              new Component("nC10", 617.7, 2.11e6, 6.2e-4, 0.1423, 0.489, 0.0865),
              new Component("CO2", 304.1, 7.375e6, 9.4e-5, 0.044, 0.239, 0.1137)),
          new double[][] {{0, 0.11}, {0.11, 0}},
          344);

  @TempDir private Path folder;

  private static TwoDomainCell decaneCell(double pressure) {
    return new TwoDomainCell(
        DECANE_AND_CO2, pressure, new Layer(0.05, 0.9, 1e-8), new Layer(0.1, 1e-4, 2e-7), 12);
  }

  /** The values come from a separate program, and have four digits. */
  @ParameterizedTest
  @CsvSource({"0, 9.806, 78.60", "3, 9.031, 82.15", "6, 7.398, 91.55", "8, 7.094, 93.81"})
  void theReferenceMatchesAnotherCalculation(int index, double megapascals, double millimetres) {
    assertThat(REFERENCE.get(index).pressure()).isCloseTo(1e6 * megapascals, within(2e3));
    assertThat(REFERENCE.get(index).level()).isCloseTo(1e-3 * millimetres, within(1e-5));
  }

  @Test
  void theReferenceIsOfSecondOrder() {
    double[] pressures =
        List.of(8, 16, 32).stream()
            .mapToDouble(n -> PressureDecayStudy.twoDomainCell(n).advanceTo(3600).pressure())
            .toArray();
    assertThat((pressures[0] - pressures[1]) / (pressures[1] - pressures[2])).isBetween(3.5, 4.5);
  }

  @Test
  void anotherFluidKeepsItsMolesAndEndsInEquilibrium() {
    TwoDomainCell cell = decaneCell(8e6);
    double[] moles = {cell.moles(0), cell.moles(1)};
    cell.advanceTo(1e8);
    assertThat(cell.moles(0)).isCloseTo(moles[0], withinPercentage(1e-8));
    assertThat(cell.moles(1)).isCloseTo(moles[1], withinPercentage(1e-8));

    Flash flash = DECANE_AND_CO2.newFlash();
    double[] overall = {moles[0] / 0.15, moles[1] / 0.15};
    assertThat(flash.atVolume(overall, new double[flash.warmStartLength()], 0)).isTrue();
    assertThat(cell.pressure()).isCloseTo(flash.pressure(), withinPercentage(1e-5));
    assertThat(cell.level()).isCloseTo(0.15 * flash.saturation(0), withinPercentage(1e-5));
  }

  @Test
  void theReferenceRefusesMiscibleFluids() {
    assertThatThrownBy(() -> decaneCell(30e6).advanceTo(1)).hasMessageContaining("no two phases");
  }

  @Test
  void theExampleFollowsTheReference() {
    Result result = Cases.run(Simulation.load(Examples.caseFile("pressure-decay")), folder);
    Cases.assertComponentsKept(result, List.of("C1", "nC5"));
    List<Double> times = Arrays.stream(Cases.history(result, "time")).boxed().toList();
    double[] pressures = Cases.history(result, "pressure:top");
    for (int k = 0; k < REFERENCE.size(); k++) {
      assertThat(pressures[times.indexOf(3600.0 * PressureDecayStudy.HOURS[k])])
          .isCloseTo(REFERENCE.get(k).pressure(), withinPercentage(0.5));
    }
    double[] saturations = result.field("saturation");
    assertThat(Cases.last(pressures)).isCloseTo(7.094e6, within(1e3));
    assertThat(Cases.integral(result, cell -> saturations[cell])).isCloseTo(0.09381, within(2e-5));
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"quadrilateral, 2, true, 1", "quadrilateral, 1, false, 2", "triangle, 1, false, 1"})
  void theSingleDomainFollowsTheReferenceInTwoDimensions(
      String shape, int level, boolean hasGravity, int ranks) {
    List<String> overrides = List.of("mesh.box.shape=" + shape);
    Layout layout = new Layout(level, hasGravity);
    List<Reading> readings =
        ThreadRanks.run(
                ranks, comm -> PressureDecayStudy.run(comm, layout, overrides, Observer.NONE))
            .get(0)
            .readings();
    for (int k = 0; k < readings.size(); k++) {
      assertThat(readings.get(k).pressure())
          .isCloseTo(REFERENCE.get(k).pressure(), withinPercentage(0.5));
      assertThat(readings.get(k).level())
          .isCloseTo(REFERENCE.get(k).level(), withinPercentage(0.5));
    }
  }

  @Slow
  @Test
  void theReportHasARowForEachTime() {
    assertThat(
            new PressureDecayStudy()
                .report(
                    ThreadRanks.alone(), Optional.of(new int[] {0, 0}), List.of(), Observer.NONE))
        .containsPattern("1000 +7\\.094 +7\\.09")
        .containsPattern("1000 +93\\.81\\d +93\\.8");
  }

  /** Over these steps the rounding of the liquid's pressure moves more than the tolerance. */
  @Test
  void roundingDoesNotShortenTheStepsOfACellAtRest() {
    Simulation atRest =
        Cases.with(
            Simulation.load(Examples.caseFile("pressure-decay")),
            "mesh.box={ size = [0.2194, 0.02194], cells = [20, 1], shape = 'quadrilateral' }",
            "probes=",
            "output=",
            "gravity=[0]",
            "time={ end = 1e9, first_step = 100 }");
    Result result = Cases.run(atRest, folder);
    assertThat(result.figure("steps")).isLessThan(100);
    assertThat(Arrays.stream(result.field("pressure")))
        .allSatisfy(pressure -> assertThat(pressure).isCloseTo(7.094e6, within(2e3)));
  }
}
