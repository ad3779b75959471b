package traceflow.input.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;

class VtuFileTest {
  /** Two squares, and the segment between them. */
  private static final String GRID =
      """
      <VTKFile type="UnstructuredGrid"><UnstructuredGrid>
      <Piece NumberOfPoints="6" NumberOfCells="3">
      <Points><DataArray format="ascii">0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0</DataArray></Points>
      <Cells>
      <DataArray Name="connectivity" format="ascii">0 1 4 3 1 2 5 4 1 4</DataArray>
      <DataArray Name="offsets" format="ascii">4 8 10</DataArray>
      <DataArray Name="types" format="ascii">9 9 3</DataArray>
      </Cells>
      <%1$s>%2$s</%1$s>
      </Piece></UnstructuredGrid></VTKFile>
      """;

  private static MeshFile file(String text) {
    return MeshFile.of("grid.vtu", text.getBytes(StandardCharsets.UTF_8));
  }

  /** The arrays are written as name=values, and parted by semicolons. */
  private static MeshFile grid(String parent, String arrays) {
    return file(
        GRID.formatted(
            parent,
            Stream.of(arrays.split(";"))
                .map(array -> array.split("="))
                .map(
                    array ->
                        "<DataArray Name='%s' format='ascii'>%s</DataArray>"
                            .formatted(array[0], array[1]))
                .collect(Collectors.joining())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      CellData  | vtkGhostType=0 16 0           | 2 | those in no group (1 face, 1 m)
      CellData  | material=1 1 7                | 2 | group '7' (1 face, 1 m)
      CellData  | vtkGhostType=0 32 0           | 1 | hides 1 of its 3 cells
      CellData  | vtkGhostType=8 0 0            | 1 | hides 1 of its 3 cells
      PointData | vtkGhostType=0 0 2 0 0 0      | 1 | hides 1 of its 3 cells
      PointData | vtkGhostType=0 0 1 0 0 1      | 2 | it has ghost points
      CellData  | material=1 1 1;poro=0.1 0.2 0 | 2 | from material, and the values of poro are not read
      PointData | head=0 0 0 0 0 0              | 2 | the values of head are not read
      CellData  | region=1 1 1;region=1 2 1     | 2 | CellData/region more than once
      """)
  void whatIsPassedOverGetsANote(String parent, String arrays, int cells, String note) {
    MeshFile file = grid(parent, arrays);
    assertThat(file.outline(ThreadRanks.alone()).cellCount()).isEqualTo(cells);
    assertThat(String.join("\n", file.notes())).containsOnlyOnce(note);
  }

  @ParameterizedTest
  @CsvSource({"vtkGhostType=0 1 0", "vtkGhostType=0 33 0", "vtkGhostLevels=0 2 0"})
  void ghostCellsAreRefused(String array) {
    assertThatThrownBy(() -> grid("CellData", array).outline(ThreadRanks.alone()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("grid.vtu: 1 of the 3 cells of a piece are ghost cells");
  }
}
