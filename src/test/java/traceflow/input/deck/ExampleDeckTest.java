package traceflow.input.deck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.Slow;
import traceflow.cli.MainTest;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** The faulted example, from its deck to its summary files. */
class ExampleDeckTest {
  private static final Path RESOURCES = Path.of("src/test/resources/traceflow/decks");
  private static final List<String> TOTALS = List.of("FOPT", "FWPT", "WOPT:P1", "WOPT:P2");

  @TempDir private static Path folder;
  private static Result result;

  @BeforeAll
  static void run() {
    result = Simulation.load(Decks.EXAMPLE).run(folder.resolve("deck"));
  }

  private static void assertSameTotals(Result other, double percent) {
    for (String total : TOTALS) {
      assertThat(Cases.last(Cases.history(other, total)))
          .as(total)
          .isCloseTo(Cases.last(Cases.history(result, total)), withinPercentage(percent));
    }
  }

  /** The reference is OPM Flow 2022.10's result with steps of two days. */
  @Test
  void itAgreesWithOpmFlow() throws IOException {
    List<String[]> rows =
        Files.readAllLines(RESOURCES.resolve("faulted-opm-flow.csv")).stream()
            .map(line -> line.split(","))
            .toList();
    for (int column = 1; column < rows.get(0).length; column++) {
      String name = rows.get(0)[column];
      double last = Double.parseDouble(rows.get(rows.size() - 1)[column]);
      for (String[] row : rows.subList(1, rows.size())) {
        assertThat(Cases.curve(result, name).applyAsDouble(86400 * Double.parseDouble(row[0])))
            .as(name + " on day " + row[0])
            .isCloseTo(Double.parseDouble(row[column]), within(0.015 * last));
      }
    }
    assertThat(Cases.history(result, "FOIP")[0])
        .isCloseTo(348344.2 + 43440, withinPercentage(0.01));
    assertThat(result.figure("mass_error")).isLessThan(1e-10);
  }

  @Test
  void theImportedCaseGivesTheSameResult() {
    Path imported = folder.resolve("imported");
    MainTest.traceflow("import", Decks.EXAMPLE.toString(), "--out", imported.toString()).output();
    assertSameTotals(Cases.run(Simulation.load(imported.resolve("case.toml")), folder), 1e-9);
    assertThat(
            MainTest.traceflow("import", Decks.EXAMPLE.toString(), "--out", imported.toString())
                .err())
        .contains("add --overwrite");
  }

  @Test
  @Slow
  void theStoredCaseRunsAgain() {
    assertSameTotals(
        Cases.run(Simulation.load(result.folder().resolve("case.toml")), folder), 1e-9);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7})
  @Slow
  void theRanksAgree(int ranks) {
    assertSameTotals(Cases.run(Simulation.load(Decks.EXAMPLE).ranks(ranks), folder), 0.1);
  }

  @Test
  @Slow
  void itResumesOnOtherRanks() {
    Path stopped = folder.resolve("stopped");
    Simulation deck =
        Cases.with(
            Simulation.load(Decks.EXAMPLE),
            "time.first_step=1577.664",
            "time.max_step=91.3 day",
            "checkpoint.every_steps=10");
    deck.set("time.end", "730.25 day").ranks(3).run(stopped);
    Result resumed = deck.ranks(2).resume(stopped);
    assertThat(resumed.figure("first_step")).isPositive();
    assertThat(resumed.times()).containsExactly(result.times());
    assertSameTotals(resumed, 0.1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "scheme.name=implicit",
        "scheme={ name = 'coupled', mobility = 'upwind', discretization = 'two-point' }",
        "scheme.discretization=hybrid"
      })
  @Slow
  void otherMethodsAgree(String override) {
    assertSameTotals(
        Cases.run(Cases.with(Simulation.load(Decks.EXAMPLE), override).ranks(2), folder), 3);
  }

  @Test
  void opmsLibraryReadsTheSummaryFiles() {
    String python = Optionals.requirePythonModule("opm.io.ecl", "python3-opm-common");
    List<String> lines =
        Command.run(
                python,
                RESOURCES.resolve("read_summary.py").toString(),
                result.folder().resolve("faulted.SMSPEC").toString(),
                "TIME",
                "FOPT",
                "WBHP:P2")
            .output()
            .lines()
            .toList();
    assertThat(lines).hasSize(4).startsWith("2025-01-01");
    for (String line : lines.subList(1, 4)) {
      String[] words = line.split(" ");
      assertThat(Stream.of(words).skip(1).mapToDouble(Double::parseDouble).toArray())
          .containsExactly(
              Arrays.stream(result.times()).skip(1).map(Cases.curve(result, words[0])).toArray(),
              within(0.02));
    }
  }

  @Test
  @Slow
  void paraViewReadsTheFaultsCells() {
    String python = Optionals.requirePythonModule("paraview", "python3-paraview");
    assertThat(
            Command.run(
                    python,
                    "src/test/resources/traceflow/discretization/read_polytopes.py",
                    result.folder().toString())
                .output())
        .contains("288 cells of the types [12, 42]");
  }

  @Test
  void aRunThatReplacesADecksResultsRemovesItsSummaryFiles() {
    Path results = folder.resolve("replaced");
    Simulation.load(Decks.row(folder)).run(results);
    assertThat(Cases.names(results)).contains("ROW.SMSPEC", "ROW.UNSMRY");
    MainTest.traceflow(
            "run",
            Cases.MCWHORTER.toString(),
            "--set=time.end=1",
            "--out=" + results,
            "--overwrite")
        .output();
    assertThat(Cases.names(results)).noneMatch(name -> name.startsWith("ROW"));
  }
}
