package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.simulation.Result;

/** What a run reports about its time steps, and the keys that control them. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StepDiagnosticsTest {
  @TempDir private Path folder;

  /** Runs a case of the released folders with adaptive steps, on three ranks. */
  private Command run(String name, String out, String settings, String... flags) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "run",
                "src/test/resources/released/" + name + ".toml",
                "--out=" + folder.resolve(out),
                "--ranks=3",
                "--set=time.step=",
                "--set=solver.preconditioner=ilu0"));
    List.of(settings.split(" ")).forEach(setting -> words.add("--set=" + setting));
    words.addAll(List.of(flags));
    return MainTest.traceflow(words.toArray(String[]::new));
  }

  private static double count(Command command, String regex) {
    return (double) command.err().lines().filter(line -> line.matches(regex)).count();
  }

  @ParameterizedTest
  @CsvSource({
    "coupled, 200",
    "dg, 200",
    "equations, 0.01",
    "sequential, 2e6",
    "impec, 1e7",
    "implicit, 1e7"
  })
  void verboseShowsEveryAttemptAndChangesNothing(String name, String end) throws IOException {
    String settings =
        "output.every=%1$s time.end=%1$s time.first_step=%1$s time.max_step=%1$s".formatted(end);
    Command quiet = run(name, "quiet", settings);
    Command verbose = run(name, "verbose", settings, "--verbose");
    assertThat(List.of(quiet.status(), verbose.status())).as(verbose.err()).containsOnly(0);
    assertThat(folder.resolve("verbose/history.csv"))
        .hasContent(Files.readString(folder.resolve("quiet/history.csv")));

    Result result = Result.open(folder.resolve("verbose"));
    double rejected = result.figure("rejected_steps");
    assertThat(count(verbose, "  rejected: .*the cell at \\(.*")).isPositive().isEqualTo(rejected);
    assertThat(count(verbose, "step \\d+: .*")).isEqualTo(result.figure("steps") + rejected);
    assertThat(count(verbose, "  .*, iteration \\d+: .+")).isGreaterThan(result.figure("steps"));
    assertThat(verbose.err()).doesNotContain("possible cause");
    assertThat(quiet.err()).doesNotContain("rejected: ", ", iteration ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          coupled | solver.max_iterations=1 solver.tolerance=1e-30 | solver.max_iterations | wetting phase
          dg | solver.max_iterations=1 solver.tolerance=1e-30 | solver.max_iterations | capillary flux
          equations | solver.max_nonlinear_iterations=1 unknowns.v.storage=0 boundaries.xmin.v.value=1 | Picard | for v in
          sequential | solver.max_iterations=1 solver.tolerance=1e-30 time.end=1e20 output.every= | solver.max_iterations | pressure equation
          impec | solver.max_iterations=1 solver.tolerance=1e-30 time.end=1e20 output.every= | solver.max_iterations | pressure equation
          implicit | solver.max_nonlinear_iterations=1 solver.tolerance=1e-30 | not converge in 1 iteration | balance of C
          coupled | sources.sink.nonwetting=-1 | than it holds | nonwetting phase
          """)
  void aCollapseNamesTheCellAndTheEquation(
      String name, String settings, String cause, String equation) {
    Command failed = run(name, "out", settings);
    assertThat(failed.status()).as(failed.err()).isEqualTo(1);
    assertThat(failed.err().lines().filter(line -> line.contains("the step collapsed")))
        .singleElement()
        .asString()
        .contains(cause, equation, "the cell at (");
  }

  /** The first iteration of a run only finds the upwind directions, so it cannot converge. */
  @Test
  void aLimitOfOneIterationStillAllowsTheFirstSequentialStep() {
    Command limited =
        run("sequential", "out", "solver.max_nonlinear_iterations=1 time.end=1e-3 time.step=1e-3");
    assertThat(limited.status()).as(limited.err()).isZero();
  }

  @Test
  void theFirstStepAndTheGrowthLimitHold() {
    // With this tolerance the error never limits a step.
    run(
            "equations",
            "given",
            "time.tolerance=1e6 time.first_step=1e-4 time.max_growth=1.25 solver.max_nonlinear_iterations=7")
        .output();
    run("equations", "default", "time.tolerance=1e6").output();
    assertSteps("given", 1e-4, 1.25);
    assertSteps("default", 0.04 / 100_000, 2);
    assertThat(folder.resolve("given/case.toml"))
        .content()
        .contains(
            "first_step",
            "max_growth",
            "max_nonlinear_iterations = 7",
            "preconditioner = \"ilu0\"",
            "restart = 30");
    assertThat(folder.resolve("default/case.toml"))
        .content()
        .doesNotContain("first_step", "max_growth", "max_nonlinear_iterations");
  }

  /** A step may be a little shorter than allowed, so that equal steps reach the next snapshot. */
  private void assertSteps(String out, double first, double growth) {
    double[] steps = Cases.history(Result.open(folder.resolve(out)), "step_size");
    assertThat(steps[1] / first).isBetween(0.99, 1 + 1e-9);
    for (int k = 2; k < 6; k++) {
      assertThat(steps[k] / steps[k - 1]).isBetween(0.99 * growth, growth + 1e-9);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"time.first_step=0", "time.max_growth=1", "solver.max_nonlinear_iterations=0"})
  void aValueOutOfRangeIsRefused(String setting) {
    Command refused = run("coupled", "out", setting);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains(setting.replace("=", " is "), "must be");
  }
}
