package traceflow.input.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshSource;
import traceflow.simulation.Result;

class MeshFileTest {
  private static final String SQUARE =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $PhysicalNames
      1
      1 7 "left side"
      $EndPhysicalNames
      $Nodes
      5
      10 0 0 0
      20 1 0 0
      30 1 1 0
      40 0 1 0
      50 -1 0 0
      $EndNodes
      $Elements
      5
      1 1 2 7 1 40 10
      2 1 2 8 1 10 30
      3 2 2 1 1 10 20 30
      4 2 2 2 1 10 20 30
      5 2 2 1 1 10 40 30
      $EndElements
      """;

  @TempDir private Path folder;

  private static Mesh read(MeshSource source) {
    return ThreadRanks.run(2, comm -> CellMigration.ontoRoot(comm, source.slice(comm))).get(0);
  }

  private static Mesh read(String text) {
    return read(MeshFile.of("square.msh", text.getBytes(StandardCharsets.UTF_8)));
  }

  @Test
  void groupsGoByNameOrNumberAndMayOverlap() {
    Mesh mesh = read(SQUARE.replace("\n", "\r\n"));
    assertThat(mesh.cellCount()).isEqualTo(2);
    assertThat(mesh.outline().vertexCount()).isEqualTo(4);
    assertThat(mesh.outline().boundaries().names()).containsExactly("left side");
    assertThat(mesh.outline().regions().sets().get(mesh.region(0)))
        .containsExactlyInAnyOrder("1", "2");
    assertThat(mesh.outline().regions().sets().get(mesh.region(1))).containsExactly("1");
  }

  @Test
  void sectionsThatAreNotReadGetOneNoteEach() {
    String step = "$ElementData\n1\n\"porosity\"\n0\n0\n$EndElementData\n";
    String text = SQUARE + step + step + "$Comments\n$EndComments\n$Wells\n$EndWells\n";
    MeshFile file = MeshFile.of("square.msh", text.getBytes(StandardCharsets.UTF_8));
    read(file);
    assertThat(file.notes())
        .satisfiesExactly(
            note -> assertThat(note).contains("$ElementData \"porosity\" are not read"),
            note -> assertThat(note).contains("the section $Wells is not known"),
            note -> assertThat(note).endsWith("group '8' (1 face, 1.414 m)"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          $MeshFormat     | Point(1)        | :1: this is not a Gmsh mesh
          2.2 0 8         | 5.0 0 8         | :2: Gmsh format 5.0 is not read
          20 1 0 0        | 20 1,5 0 0      | :11: expected a number but found '1,5'
          20 1 0 0        | 10 1 0 0        | :11: node 10 is defined twice
          20 1 0 0        | 20 0.5 0.5 0    | :20: the cell at (0.5, 0.5, 0) is flat
          40 0 1 0        | 40 0 1 0.5      | :20: the file has only surface cells, and they are not flat
          1 10 40 30      | 1 10 41 30      | :22: an element uses node 41
          5 2 2 1 1 10    | 5 34 2 1 1 10   | :22: element type 34 is not read
          2 1 10 20 30    | 2 1 30 20 10    | :22: this cell shares a face with two others
          1 10 40 30      | 1 10 40 50      | :22: the mesh falls into pieces
          $EndElements    | ""              | the file ends where $EndElements should follow
          """)
  void aDamagedFileGetsItsLineAndCause(String old, String replacement, String expected) {
    assertThatThrownBy(() -> read(SQUARE.replace(old, replacement)))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("square.msh:")
        .hasMessageContaining(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-format msh22",
        "-format msh22 -bin",
        "-format msh41 -bin",
        "-format msh41 -save_parametric"
      })
  void everyFormatThatGmshWritesGivesTheSameMesh(String options) throws IOException {
    List<String> expected = listing(read(MeshFile.at(gmsh("-format msh41"), "test")));
    Path file = gmsh(options);
    assertThat(listing(read(MeshFile.at(file, "test"))))
        .isEqualTo(expected)
        .anyMatch(line -> line.contains("inlet"));
    byte[] bytes = Files.readAllBytes(file);
    for (int length = 0; length < bytes.length - 2; length += 97) {
      MeshSource cut = MeshFile.of("cut.msh", Arrays.copyOf(bytes, length));
      assertThatThrownBy(() -> read(cut)).isInstanceOf(BadInputException.class);
    }
  }

  private Path gmsh(String options) {
    Optionals.requireCommand("gmsh", "gmsh");
    Path file = folder.resolve(options.replace(" ", "") + ".msh");
    List<String> words =
        new ArrayList<>(List.of("gmsh", "-2", "examples/strip.geo", "-o", file.toString()));
    words.addAll(List.of(options.split(" ")));
    Command.run(new ProcessBuilder(words)).output();
    return file;
  }

  private static List<String> listing(Mesh mesh) {
    CellGeometry geometry = new CellGeometry(mesh);
    int[] cellOf = mesh.cellOfHalfFaces();
    return IntStream.range(0, cellOf.length)
        .mapToObj(
            halfFace ->
                CellGeometry.describe(geometry.load(cellOf[halfFace]).centroid())
                    + mesh.outline().regions().sets().get(mesh.region(cellOf[halfFace]))
                    + mesh.outline().boundaries().sets().get(mesh.boundary(halfFace)))
        .toList();
  }

  /** Meshes from other tools, where a folder of them lies beside the checkout. */
  @ParameterizedTest
  @CsvSource({
    "square,42",
    "square_quad,196",
    "hybrid_triquad,55",
    "gmsh-qua-8node,4",
    "quads-q3,4",
    "cube_q2,24",
    "gmsh-hex-20node,4",
    "hybrid_3d_cube,177",
    "hybrid_hexwedge,102",
    "pyr_tet,210",
    "square_bin,42",
    "square_bin_physnames,242",
    "square_periodic,180",
    "doublet-tet,2",
    "gmsh-3d-ascii-32,364",
    "gmsh-3d-binary-32,364",
    "gmsh-3d-binary-64,364",
    "mesh-3d-box-innersphere_bin,577"
  })
  void outsideMeshesHaveGmshsCellCountAndRun(String name, int cells) {
    Result result = runOutsideMesh(name);
    assertThat(result.figure("cells")).isEqualTo(cells);
    assertThat(Cases.last(Cases.history(result, "wetting_inflow:side"))).isPositive();
  }

  @Test
  void aCurvedSurfaceIsRefused() {
    outside("surfacesphere_bin");
    assertThatThrownBy(() -> runOutsideMesh("surfacesphere_bin")).hasMessageContaining("not flat");
  }

  private static Path outside(String name) {
    Path file = Path.of("../shared/data/gmsh", name + ".msh");
    Assumptions.assumeTrue(Files.exists(file), "needs " + file);
    return file.toAbsolutePath();
  }

  private Result runOutsideMesh(String name) {
    return Cases.checked(
        Cases.mcWhorter(
            "mesh.file=" + outside(name),
            "materials.sand.where=1",
            "time={ end = 1, step = 1 }",
            "boundaries={ side = { where = 1, saturation = 0.6, nonwetting_pressure = 1e5 } }"),
        folder);
  }
}
