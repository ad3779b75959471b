package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.cli.MainTest;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;

/**
 * The change to the implicit scheme, and the warning of a run that crawls. Rain on clay does both.
 */
class StepEfficiencyTest {
  private static final Path CLAY = Cases.FAULTS.resolve("clay-tiny-steps/case.toml");

  @TempDir private Path folder;

  private static Case clay(String... overrides) {
    return new CaseReference(CLAY, List.of(overrides)).read();
  }

  private Command run(Path file, String out, String... more) {
    return MainTest.traceflow(
        Stream.concat(
                Stream.of("run", file.toString(), "--out=" + folder.resolve(out)), Stream.of(more))
            .toArray(String[]::new));
  }

  @Test
  void aDefaultSchemeChangesAndSaysSoAndItsStoredCaseDoesTheSame() {
    Command command = run(CLAY, "first");
    assertThat(command.out() + command.err())
        .containsPattern("scheme: implicit from t = .* coupled .* CFL number .* the cell at")
        .doesNotContain("warning");
    Result first = Result.open(folder.resolve("first"));
    assertThat(first.summary()).containsEntry("scheme", "implicit");
    assertThat(first.figure("implicit_from")).isBetween(1.0, first.figure("time") / 2);
    assertThat(first.figure("mass_error")).isLessThan(1e-10);
    run(folder.resolve("first/case.toml"), "second").output();
    assertThat(folder.resolve("second/history.csv"))
        .hasSameTextualContentAs(folder.resolve("first/history.csv"));
  }

  /**
   * The change comes after about 90 steps. A direct solver has no state that a restart could lose.
   */
  @ParameterizedTest
  @ValueSource(ints = {60, 120})
  void aRunResumesAlikeBeforeTheChangeAndAfterIt(int lastStep) {
    Case definition = clay("solver.method=direct");
    Result unbroken = StoppedRuns.resume(definition, folder.resolve("whole"), 1, -1, any -> {});
    Result stopped =
        StoppedRuns.resume(definition, folder.resolve("parts"), 2, lastStep, any -> {});
    assertThat(stopped.summary()).containsEntry("scheme", lastStep < 90 ? "coupled" : "implicit");
    Result resumed = StoppedRuns.resume(definition, folder.resolve("parts"), 3, -1, any -> {});
    assertThat(resumed.figure("steps")).isEqualTo(unbroken.figure("steps"));
    assertThat(resumed.figure("implicit_from"))
        .isCloseTo(unbroken.figure("implicit_from"), within(1e-3));
    assertThat(resumed.field("saturation"))
        .containsExactly(unbroken.field("saturation"), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      scheme.name=coupled | time.order=2 | CFL number .*; scheme.name = "implicit" takes longer steps
      scheme.switch_to_implicit=false | time.order=2 | CFL number .*; scheme.name = "implicit" takes longer steps
      scheme.name=implicit | solver.max_nonlinear_iterations=1 | does not converge in 1 iteration.*raise solver.max_nonlinear_iterations
      """)
  void aRunThatCrawlsSaysWhyAndWhatToChange(String scheme, String setting, String expected) {
    List<String> warnings = new ArrayList<>();
    StoppedRuns.resume(clay(scheme, setting), folder.resolve("out"), 2, 1000, warnings::add);
    assertThat(warnings)
        .filteredOn(warning -> warning.startsWith("the run is slow"))
        .singleElement()
        .asString()
        .containsPattern(expected)
        .contains("the cell at (");
  }

  @Test
  void thePapersSchemeStaysWhereItIsTheFastest() {
    Command command = run(Cases.MCWHORTER, "out", "--set=mesh.refine=1");
    assertThat(command.err()).doesNotContain("implicit", "slow");
    assertThat(Result.open(folder.resolve("out")).summary())
        .containsEntry("scheme", "coupled")
        .doesNotContainKey("implicit_from");
  }
}
