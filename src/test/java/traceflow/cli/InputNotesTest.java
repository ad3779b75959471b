package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.simulation.DryRun;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Every command warns, exactly once, of data that a reader skips. */
class InputNotesTest {
  private static final String FRACTURE =
      "mesh.msh: faces inside the mesh are passed over, and act as neither fractures nor barriers: group 'fracture' (2 faces, 2 m)";

  @TempDir private Path folder;

  private static Path caseIn(String name) {
    return Path.of("src/test/resources/traceflow/input", name, "case.toml");
  }

  /** Returns the standard output and error of a command, which must succeed. */
  private String shown(String command, String name) {
    String[] words =
        Stream.concat(
                Stream.of(command.split(" "))
                    .map(word -> word.replace("OUT", folder.resolve(name).toString())),
                Stream.of(caseIn(name).toString()))
            .toArray(String[]::new);
    return shown(words);
  }

  static String shown(String[] words) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream both = new PrintStream(bytes, true, StandardCharsets.UTF_8);
    int status = Main.execute(words, both, both);
    String text = bytes.toString(StandardCharsets.UTF_8);
    assertThat(status).as(text).isZero();
    return text;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check",
        "check --ranks 2",
        "run --out OUT",
        "run --out OUT --ranks 2",
        "submit --out OUT --scheduler slurm --ranks-per-node 2 --time 01:00:00 --dry-run"
      })
  void eachCommandShowsANoteOnce(String command) {
    assertThat(shown(command, "fracture-dropped")).containsOnlyOnce(FRACTURE);
    assertThat(shown(command, "keyword-skip"))
        .containsOnlyOnce("rock.inc:3: the lines from SKIP to ENDSKIP are skipped");
  }

  @Test
  void aCheckThatStopsOnACoarserMeshStillShowsIt() {
    Case fine =
        Case.of(
            CaseFile.read(caseIn("fracture-dropped"))
                .with("mesh.refine", "10", "test")
                .with(
                    "boundaries.slit",
                    "{ where = 'x < 0.001 and y < 0.001', wetting_pressure = 0 }",
                    "test"));
    assertThat(String.join("\n", DryRun.of(fine, 64).notes()))
        .contains("the check stopped")
        .containsOnlyOnce(FRACTURE);
  }

  @Test
  void aSkippedPorosityHoldsNoWater() {
    Result result = Cases.run(Simulation.load(caseIn("keyword-skip")), folder);
    assertThat(Cases.last(Cases.history(result, "wetting_mass"))).isCloseTo(100, within(1e-9));
  }

  @Test
  void aPieceOfAParallelMeshIsRefused() {
    assertThatThrownBy(() -> Cases.run(Simulation.load(caseIn("ghost-piece")).ranks(2), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("piece_0.vtu: 2 of the 4 cells of a piece are ghost cells");
  }
}
