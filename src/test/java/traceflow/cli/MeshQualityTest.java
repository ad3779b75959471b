package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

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
import traceflow.Slow;

class MeshQualityTest {
  /** Tetrahedra in bricks of 30 x 30 x 1 m. */
  private static final String FLAT = "tets-seal-leaks/case.toml";

  @TempDir private Path folder;

  private String shown(String command, String file, String... overrides) {
    List<String> words =
        new ArrayList<>(List.of(command.replace("OUT", folder.toString()).split(" ")));
    words.add(Cases.FAULTS.resolve(file).toString());
    Stream.of(overrides).forEach(override -> words.add("--set=" + override));
    return InputNotesTest.shown(words.toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check",
        "run --out OUT --ranks 2",
        "submit --out OUT --scheduler slurm --ranks-per-node 2 --time 01:00:00 --dry-run"
      })
  void eachCommandAdvisesHexahedraForFlatBricks(String command) {
    assertThat(shown(command, FLAT, "mesh.box.shape=", "time.end=1", "time.step=1"))
        .containsOnlyOnce(
            "hexahedra or prisms would be more accurate and faster, so set mesh.box.shape = \"hexahedron\"");
  }

  @ParameterizedTest
  @CsvSource({
    "water-table-on-flat-triangles/case.toml, set mesh.box.shape = \"quadrilateral\"",
    "tets-seal-leaks/gmsh.toml, give mesh.file a mesh that follows the layers"
  })
  void theAdviceFitsTheMesh(String file, String advice) {
    assertThat(shown("check", file)).contains("100% of the cells are far from monotone", advice);
  }

  @Test
  void flatHexahedraAreOrthogonalUnlessTheTensorIsRotated() {
    assertThat(shown("check", FLAT, "mesh.box.shape=hexahedron"))
        .contains(
            "aspect ratio 30.0 on average and 30.0 at most",
            "0 degrees on average and 0 at most",
            "no cell is far")
        .doesNotContain("mesh.box.shape");
    // K turns the normal (1, 0, 0) into (2, 1, 0), which is 26.6 degrees from it.
    assertThat(
            shown(
                "check",
                FLAT,
                "mesh.box.shape=hexahedron",
                "materials.sand.permeability=[[2e-13, 1e-13, 0], [1e-13, 2e-13, 0], [0, 0, 1e-13]]"))
        .contains("23 degrees on average and 27 at most");
  }

  @Test
  void tetrahedraThatSuitTheirAnisotropyGetNoAdvice() {
    assertThat(
            shown(
                "check",
                FLAT,
                "materials.seal=",
                "materials.sand.permeability=[9e-13, 9e-13, 1e-15]"))
        .contains("no cell is far from monotone")
        .doesNotContain("mesh.box.shape");
  }

  /** Coarsening halves only two of its axes. */
  @Test
  @Slow
  void aBoxThatIsTooLargeIsMeasuredOnItsOwnBricks() {
    assertThat(
            shown(
                "check",
                FLAT,
                "materials.seal=",
                "mesh.box={ size = [9000, 9000, 9], cells = [1000, 1000, 1], shape = 'hexahedron' }"))
        .contains("on a coarser mesh", "aspect ratio 1.0 on average");
  }
}
