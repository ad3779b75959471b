package traceflow.input.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.mesh.Mesh;
import traceflow.mesh.PolytopeMesh;

class VtuPolytopesTest {
  private static final String ONE_CELL =
      """
      <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
      <Piece NumberOfPoints="%1$s" NumberOfCells="1">
      <Points><DataArray format="ascii">%2$s</DataArray></Points>
      <Cells>
      <DataArray Name="connectivity" format="ascii">%3$s</DataArray>
      <DataArray Name="offsets" format="ascii">%4$s</DataArray>
      <DataArray Name="types" format="ascii">%5$s</DataArray>
      <DataArray Name="faces" format="ascii">%6$s</DataArray>
      <DataArray Name="faceoffsets" format="ascii">%7$s</DataArray>
      </Cells>
      </Piece></UnstructuredGrid></VTKFile>
      """;

  private static Mesh read(String text) {
    return MeshFile.of("grid.vtu", text.getBytes(StandardCharsets.UTF_8))
        .slice(ThreadRanks.alone());
  }

  private static int count(String words) {
    return words.split(" ", -1).length;
  }

  private static void assertRefused(
      int type, String points, String corners, String faces, String message) {
    String text =
        ONE_CELL.formatted(
            count(points) / 3, points, corners, count(corners), type, faces, count(faces));
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("grid.vtu: cell 0: ")
        .hasMessageContaining(message);
  }

  private static List<Object> listing(Mesh mesh) {
    return IntStream.range(0, mesh.cellCount())
        .<Object>mapToObj(
            cell ->
                List.of(
                    mesh.shape(cell),
                    IntStream.range(0, mesh.shape(cell).vertexCount())
                        .mapToObj(k -> mesh.vertexId(mesh.vertex(cell, k)))
                        .toList()))
        .toList();
  }

  @Test
  void bothLayoutsOfFacesGiveTheSameMesh() {
    Mesh mesh = read(PolytopeMesh.text("polyhedra", false));
    assertThat(mesh.outline().polytopes().cells()).isEqualTo(18);
    assertThat(mesh.outline().mostFaces()).isEqualTo(12);
    assertThat(listing(read(PolytopeMesh.text("polyhedra", true)))).isEqualTo(listing(mesh));
  }

  @Test
  void aPolygonGivesABoundaryFaceItsGroup() {
    Mesh mesh =
        read(
            """
        <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
        <Piece NumberOfPoints="10" NumberOfCells="2">
        <Points><DataArray format="ascii">
        0 0 0 2 0 0 3 2 0 1 3 0 -1 2 0 0 0 1 2 0 1 3 2 1 1 3 1 -1 2 1
        </DataArray></Points>
        <Cells>
        <DataArray Name="connectivity" format="ascii">0 1 2 3 4 5 6 7 8 9 7 6 5 9 8</DataArray>
        <DataArray Name="offsets" format="ascii">10 15</DataArray>
        <DataArray Name="types" format="ascii">15 7</DataArray>
        </Cells>
        <CellData><DataArray Name="material" format="ascii">1 8</DataArray></CellData>
        </Piece></UnstructuredGrid></VTKFile>
        """);
    assertThat(
            IntStream.range(0, 7)
                .filter(face -> mesh.outline().boundaries().has(mesh.boundary(face), "8")))
        .containsExactly(6);
  }

  /** The points are those of two tetrahedra, and a digit of a face is one of them. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      012 013 123                     | has 3 faces, and needs at least 4
      012 013 123 234                 | not closed: the edge between points 0 and 2 belongs to 1 of its faces
      012 013 123 023 012             | belongs to 3 of its faces, not 2; remove repeated
      012 013 123 02                  | face 3 of the polyhedron has fewer than 3 points
      012 013 123 0223                | face 3 of the polyhedron lists a point twice
      012 013 123 029                 | not in the file
      012 013 123 023 456 457 567 467 | several separate surfaces
      012 023 034 045 051 124 235 341 452 513 | intersects itself
      014 017 147 047                 | is flat
      """)
  void anInvalidPolyhedronIsRefused(String faces, String message) {
    String stream =
        Stream.of(faces.split(" ", -1))
            .map(face -> face.length() + face.replaceAll(".", " $0"))
            .collect(Collectors.joining(" ", count(faces) + " ", ""));
    assertRefused(
        42, "0 0 0 1 0 0 0 1 0 0 0 1 5 0 0 6 0 0 5 1 0 5 0 1", "0 1 2 3", stream, message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      0 0 0 2 0 0 3 2 0 1 3 0 -1 2 0       | 0 1 2 3 4 0 | lists a point twice
      0 0 0 2 0 0 3 2 0 1 3 0 -1 2 0       | 0 2 4 1 3   | list the points of each polygon in order
      0 0 0 9 0 0 9 1 0 1 1 0 1 9 0 0 9 0  | 0 1 2 3 4 5 | split it into convex cells
      0 0 0 2 0 0                          | 0 1         | too few points
      """)
  void anInvalidPolygonIsRefused(String points, String corners, String message) {
    assertRefused(7, points, corners, "0", message);
  }
}
