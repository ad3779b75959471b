package traceflow.input.deck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** A row of cells in steady flow, against the sum of its resistances. */
class DeckFlowTest {
  /** Darcy's constant in metric decks, in cP m3 / (day bar mD m). */
  private static final double DARCY = 0.00852702;

  /** The row's half-transmissibilities are this times each cell's permeability. */
  private static final double HALF = DARCY * 100 / 5;

  private static final double FIRST = (1 / 100.0 + 1 / 50.0) / HALF;
  private static final double SECOND = (1 / 50.0 + 1 / 200.0) / HALF;
  private static final double THIRD = (1 / 200.0 + 1 / 100.0) / HALF;
  private static final double ROCK = FIRST + SECOND + THIRD;
  private static final double WELLS = 1 / 20.0 + 1 / 10.0;

  @TempDir private Path folder;

  private Result run(String... replacements) {
    return Cases.run(Simulation.load(Decks.row(folder, replacements)), folder);
  }

  private static double last(Result result, String vector) {
    return Cases.last(Cases.history(result, vector));
  }

  /** In sm3/day, for 10 bar, 0.5 cP and a formation volume factor of 1.25. */
  private static double rate(double resistance) {
    return 10 / (0.5 * 1.25 * resistance);
  }

  static Stream<Arguments> resistances() {
    double peaceman =
        (Math.log(0.14 * Math.hypot(10, 20) / 0.1) + 2) / (2 * Math.PI * DARCY * 100 * 5);
    return Stream.of(
        Arguments.of("PROPS", "PROPS", WELLS + ROCK),
        Arguments.of(
            "PROPS",
            "NTG|4*0.5 /|MULTX|0.1 3*1 /|MULTX-|3*1 0.25 /|PROPS",
            WELLS + 2 * (10 * FIRST + SECOND + 4 * THIRD)),
        Arguments.of(
            "PROPS",
            "FAULTS|F 3 3 1 1 1 1 X- /|/|MULTFLT|F 0.5 /|F 0.2 /|/|PROPS",
            WELLS + ROCK + 4 * SECOND),
        Arguments.of(
            "PROPS",
            "BOX|2 2 1 1 1 1 /|ADD|PERMX 50 /|/|ENDBOX|MULTIPLY|PERMX 0.5 3 3 /|/|PROPS",
            WELLS + 6 / (100 * HALF)),
        Arguments.of("4*1000", "2*1000 2*1000.0 / and a remark", WELLS + ROCK),
        Arguments.of("OPEN 1* 10", "OPEN 2* 0.2 1* 2", 1 / 20.0 + peaceman + ROCK),
        Arguments.of("TSTEP", "WPIMULT|P 0.25 /|/|TSTEP", WELLS + 3 / 10.0 + ROCK));
  }

  @ParameterizedTest
  @MethodSource("resistances")
  void theRateIsThatOfTheResistancesInSeries(String old, String replacement, double resistance) {
    assertThat(last(run(old, replacement), "FWPR"))
        .isCloseTo(rate(resistance), withinPercentage(1e-3));
  }

  @Test
  void fieldUnitsGiveTheSameFlow() {
    Result result = run("METRIC", "FIELD");
    assertThat(last(result, "WWIR:I"))
        .isCloseTo(rate(WELLS + ROCK * DARCY / 0.001127116), withinPercentage(1e-3));
    assertThat(Cases.history(result, "FWIP")[0])
        .isCloseTo(4000 * 0.2 / 5.614583 / 1.25, withinPercentage(1e-3));
    assertThat(last(result, "WBHP:I")).isCloseTo(210, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
      WCONPROD|P OPEN WRAT 1* 7 3* 100 /|/ ; 7
      WCONPROD|P OPEN ORAT 50 2* 6 1* 100 /|/ ; 6
      WCONPROD|P OPEN RESV 4* 10 100 /|/ ; 8
      WCONHIST|P OPEN RESV 2 5 /|/ ; 6.6
      WELTARG|P LRAT 3 /|/ ; 3
      WCONINJH|I WATER OPEN 4 /|/ ; 4
      WELOPEN|P SHUT /|/ ; 0
      """)
  void eachControlTakesOverAtItsDate(String keyword, double expected) {
    Result result = run("END", keyword + "|DATES|3 JAN 1983 /|/");
    assertThat(Cases.curve(result, "FWPR").applyAsDouble(86400))
        .isCloseTo(rate(WELLS + ROCK), withinPercentage(1e-3));
    assertThat(last(result, "WWPR:P")).isCloseTo(expected, within(1e-3));
    assertThat(last(result, "DAY")).isEqualTo(3);
  }

  @Test
  void aTransitionZoneFollowsTheCapillaryPressureAndStaysAtRest() {
    Result result =
        run(
            "4 1 1 /",
            "1 1 4 /",
            "4*1000",
            "1000",
            "0.2 0 1 0",
            "0.2 0 1 0.4",
            "200 1.25",
            "200 1",
            "1e-6",
            "0",
            "PRESSURE| 4*200 /|SWAT| 4*1 /",
            "EQUIL|1000 200 1015 0 4* 0 /",
            "P G 4",
            "P G 1",
            "TSTEP",
            "WELOPEN|'*' SHUT /|/|TSTEP");
    double[] expected =
        DoubleStream.of(12.5, 7.5, 2.5, 0)
            .map(height -> 1 - 0.8 * 200 * 9.80665 * height / 0.4e5)
            .toArray();
    assertThat(result.field("saturation", 0)).containsExactly(expected, within(1e-9));
    assertThat(result.field("saturation")).containsExactly(expected, within(1e-9));
    assertThat(result.field("nonwetting_pressure", 0)[0])
        .isCloseTo(200e5 + 800 * 9.80665 * 2.5, within(1e-3));
  }
}
