package traceflow.input.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Mesh;
import traceflow.mesh.PolytopeMesh;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** A mesh file gives the same mesh, notes and errors on any number of ranks. */
public class MeshRanksTest {
  private static final String PIECE =
      """
      <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
      <Piece NumberOfPoints="6" NumberOfCells="2">
      <Points><DataArray format="ascii">%s</DataArray></Points>
      <Cells>
      <DataArray Name="connectivity" format="ascii">0 1 4 3 <!-- <next> --> 1 2 5 4</DataArray>
      <DataArray Name="offsets" format="ascii">4 8</DataArray>
      <DataArray Name="types" format="ascii">9 9</DataArray>
      </Cells><CellData>
      <DataArray Name="vtkGhostType" format="ascii">%s</DataArray>
      <DataArray Name="wet" format="ascii">%s</DataArray>
      </CellData></Piece></UnstructuredGrid></VTKFile>
      """;

  @TempDir private Path folder;

  /** Everything about the mesh and its notes, or else the error. */
  public static List<String> listing(MeshFile file, int ranks) {
    try {
      Mesh mesh =
          ThreadRanks.run(ranks, comm -> CellMigration.ontoRoot(comm, file.slice(comm))).get(0);
      List<String> lines = new ArrayList<>(file.notes());
      IntStream.range(0, mesh.cellCount()).forEach(cell -> lines.add(describe(mesh, cell)));
      return lines;
    } catch (BadInputException e) {
      return List.of(String.valueOf(e.getMessage()));
    }
  }

  private static String describe(Mesh mesh, int cell) {
    StringBuilder line = new StringBuilder(mesh.cellId(cell) + " " + mesh.origin(cell));
    line.append(new TreeSet<>(mesh.outline().regions().sets().get(mesh.region(cell))));
    for (int k = 0; k < mesh.shape(cell).vertexCount(); k++) {
      int vertex = mesh.vertex(cell, k);
      line.append(mesh.vertexId(vertex));
      IntStream.range(0, 3).forEach(axis -> line.append(' ').append(mesh.coordinate(vertex, axis)));
    }
    for (int face = mesh.firstHalfFace(cell); face < mesh.firstHalfFace(cell + 1); face++) {
      line.append(new TreeSet<>(mesh.outline().boundaries().sets().get(mesh.boundary(face))));
    }
    return line.toString();
  }

  private static List<String> listing(String text, int ranks) {
    return listing(MeshFile.of("mesh", text.getBytes(StandardCharsets.UTF_8)), ranks);
  }

  /** A row of squares in version 2.2, each listed once for each of three groups. */
  private static String row(int squares) {
    StringBuilder text = new StringBuilder("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n");
    text.append(2 * squares + 2).append('\n');
    for (int node = 0; node < 2 * squares + 2; node++) {
      text.append("%d %d %d 0\n".formatted(node + 1, node / 2, node % 2));
    }
    text.append("$EndNodes\n$Elements\n").append(3 * squares).append('\n');
    for (int k = 0; k < 3 * squares; k++) {
      int first = k / 3 * 2 + 1;
      text.append(
          "%d 3 2 %d 1 %d %d %d %d\n"
              .formatted(k + 1, 1 + k % 3, first, first + 2, first + 3, first + 1));
    }
    return text.append("$EndElements\n").toString();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 17})
  void repeatsAreJoinedAcrossRanksAndLinesMayBreakAnywhere(int ranks) {
    List<String> cells = listing(row(5), ranks);

    assertThat(cells)
        .hasSize(5)
        .allMatch(cell -> cell.contains("[1, 2, 3]"))
        .isEqualTo(listing(row(5), 1));
    assertThat(listing(row(5).replace("\n8 3 2", " 8 3\n2"), ranks)).isEqualTo(cells);
    assertThat(listing(row(5).replace("\n8 3 2", "\n\n8 3 2"), ranks)).isEqualTo(cells);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ~30 14 1 0~        | ~30 14 1~          | :88: expected a number but found
          ~70 34 1 0~        | ~7 34 1 0~         | :75: node 7 is defined twice
          ' 1 61 63 64 62'   | ' 1 61 63 640 62'  | :181: an element uses node 640
          ' 1 41 43 44 42'   | ' 1 39 41 42 40'   | :154: the mesh falls into pieces
          ~70 34 1 0~        | ~70 34 -9 0~       | :193: the cell at (34.5, -2, 0) is tangled
          """)
  void anErrorHasTheSameLineOnAnyRanks(String old, String replacement, String expected) {
    String text = row(40).replace(old.replace('~', '\n'), replacement.replace('~', '\n'));

    assertThat(listing(text, 1)).singleElement().asString().contains(expected);
    assertThat(listing(text, 3)).isEqualTo(listing(text, 1)).isEqualTo(listing(text, 8));
  }

  @Test
  void aFileOfOverTwoGigabytesIsRead() throws IOException {
    Path path = folder.resolve("sparse.vtu");
    long gap = 5_000_000_000L;
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.writeBytes(
          PIECE
              .formatted("", "0 0", "0 0")
              .replaceFirst(
                  "format=\"ascii\"", "type='UInt8' format='appended' offset='" + gap + "'")
              .replace("</VTKFile>", "<AppendedData encoding='raw'>_")
              .strip());
      file.seek(file.length() + gap);
      file.write(new byte[] {18, 0, 0, 0, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0});
    }

    assertThat(listing(MeshFile.at(path, "test"), 2).subList(2, 4))
        .isEqualTo(
            listing(PIECE.formatted("0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0", "0 0", "0 0"), 1)
                .subList(2, 4));
  }

  /** Each piece has the other's square as a ghost, and points of its own. */
  private Path twoPieces() throws IOException {
    String points = "0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0";
    Files.writeString(folder.resolve("left.vtu"), PIECE.formatted(points, "0 1", "0.25 9"));
    Files.writeString(folder.resolve("right.vtu"), PIECE.formatted("-" + points, "1 0", "9 0.75"));
    return Files.writeString(
        folder.resolve("all.pvtu"),
        "<VTKFile type='PUnstructuredGrid'><PUnstructuredGrid><Piece Source='left.vtu'/><Piece Source='right.vtu'/></PUnstructuredGrid></VTKFile>");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void piecesAreJoinedWithoutTheirGhosts(int ranks) throws IOException {
    Path list = twoPieces();
    Result result =
        Cases.run(
            Cases.mcWhorter(
                    "mesh.file=" + list,
                    "materials.sand.where=1",
                    "boundaries={ xmin = { saturation = 0.6, nonwetting_pressure = 1e5 } }",
                    "initial.saturation={ file = '" + list + "', array = 'wet' }",
                    "time={ end = 1, step = 1 }")
                .ranks(ranks),
            folder);

    assertThat(result.figure("faces")).isEqualTo(7);
    assertThat(result.field("saturation", 0))
        .containsExactly(new double[] {0.25, 0.75}, within(1e-15));
    Files.delete(folder.resolve("right.vtu"));
    assertThat(listing(MeshFile.at(list, "test"), ranks))
        .singleElement()
        .asString()
        .contains("right.vtu: no such file");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "strip",
        "segment",
        "quadrilateral",
        "tetrahedron",
        "prism",
        "pyramid",
        "polygons",
        "polyhedra"
      })
  void aResultsMeshIsTheMeshThatWasRun(String kind) throws IOException {
    String axes =
        kind.equals("segment") ? "[4]" : kind.equals("quadrilateral") ? "[3, 2]" : "[2, 1, 1]";
    String mesh =
        switch (kind) {
          case "strip" -> "mesh.refine=0";
          case "polygons", "polyhedra" -> "mesh.file=" + PolytopeMesh.write(folder, kind);
          default ->
              "mesh={ refine = 1, box = { size = %s, cells = %s, shape = '%s' } }"
                  .formatted(axes, axes, kind);
        };
    Simulation original =
        Cases.mcWhorter(
            mesh,
            "materials.sand.where=1",
            "time={ end = 10, step = 10 }",
            "solver.tolerance=1e-12",
            "boundaries={ %s = { saturation = 0.6, nonwetting_pressure = 1e5 } }"
                .formatted(kind.equals("strip") ? "inlet" : "xmin"));
    Result first = Cases.run(original.ranks(2), folder);
    Path stored = first.folder().resolve("mesh.h5");
    Result second =
        Cases.run(Cases.with(original, "mesh={ file = '" + stored + "' }").ranks(3), folder);

    assertThat(second.cellCenters()).containsExactly(first.cellCenters(), within(1e-12));
    assertThat(second.field("saturation")).containsExactly(first.field("saturation"), within(1e-9));
    assertThat(listing(MeshFile.at(stored, "test"), 5))
        .isEqualTo(listing(MeshFile.at(stored, "test"), 1));
    Path snapshot = first.folder().resolve("snapshots/000000.h5");
    assertThatThrownBy(() -> MeshFile.at(snapshot, "test").outline(ThreadRanks.alone()))
        .hasMessageContaining("not a mesh of Traceflow's");
  }
}
