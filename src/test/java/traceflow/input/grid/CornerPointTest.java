package traceflow.input.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordFile;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Mesh;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** Corner-point grids as a case's mesh. */
class CornerPointTest {
  private static final int SIZE = 4;

  private static final String SINGLE_PHASE =
      """
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 1e-3 }
      initial = { saturation = 1, wetting_pressure = 2e5 }
      time = { end = 1, step = 1 }
      solver.tolerance = 1e-13
      [materials.rock]
      porosity = 0.2
      permeability = [[3e-12, 1e-12, 2e-13], [1e-12, 2e-12, 0], [2e-13, 0, 5e-13]]
      corey = { wetting = 1, nonwetting = 1 }
      """;

  @TempDir private Path folder;

  /**
   * Each pillar leans its own way, and the layers dip. Two faults cross, and their throws change
   * sign along them.
   */
  private static String skewed(long seed, int handedness) {
    Random random = new Random(seed);
    StringBuilder text =
        new StringBuilder("SPECGRID\n%d %d %d 1 F /\nCOORD\n".formatted(SIZE, SIZE, SIZE));
    for (int pillar = 0; pillar < (SIZE + 1) * (SIZE + 1); pillar++) {
      for (int depth : new int[] {-10, 40}) {
        text.append(10 * (pillar % (SIZE + 1)) + 0.2 * depth + 3 * random.nextDouble()).append(' ');
        text.append(handedness * (10 * (pillar / (SIZE + 1)) + 3 * random.nextDouble()))
            .append(' ')
            .append(depth)
            .append('\n');
      }
    }
    double[] roughness = random.doubles((SIZE + 1) * (SIZE + 1) * (SIZE + 1)).toArray();
    text.append("/\nZCORN\n");
    for (int at = 0; at < 8 * SIZE * SIZE * SIZE; at++) {
      int[] half = {at % (2 * SIZE), at / (2 * SIZE) % (2 * SIZE), at / (4 * SIZE * SIZE)};
      int[] node = Arrays.stream(half).map(index -> (index + 1) / 2).toArray();
      double throwing =
          (half[0] >= SIZE ? 2.3 * node[1] - 4 : 0) + (half[1] >= SIZE ? 3 - 1.7 * node[0] : 0);
      text.append(
              4 * node[2]
                  + node[0]
                  + throwing
                  + roughness[node[0] + (SIZE + 1) * (node[1] + (SIZE + 1) * node[2])])
          .append('\n');
    }
    return text.append("/\n").toString();
  }

  private Simulation on(String grid) throws IOException {
    return Simulation.parse(SINGLE_PHASE)
        .set("mesh.file", Files.writeString(folder.resolve("grid.grdecl"), grid).toString());
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1", "2, -1, 3"})
  void aLinearPressureIsExactAcrossFaultsAndOnSkewedPillars(long seed, int handedness, int ranks)
      throws IOException {
    Result result =
        Cases.run(
            on(skewed(seed, handedness))
                .ranks(ranks)
                .set(
                    "boundaries.all",
                    "{ where = '1', saturation = 1, wetting_pressure = '2e5 + 300 * x - 200 * y + 500 * z' }"),
            folder);
    double[] centers = result.cellCenters();
    assertThat(result.field("wetting_pressure"))
        .hasSize(SIZE * SIZE * SIZE)
        .containsExactly(
            IntStream.range(0, centers.length / 3)
                .mapToDouble(
                    cell ->
                        2e5
                            + 300 * centers[3 * cell]
                            - 200 * centers[3 * cell + 1]
                            + 500 * centers[3 * cell + 2])
                .toArray(),
            within(1e-5));
  }

  /**
   * Two columns of three cells, 2 m thick, whose second is 1 m lower on one side and {@code far} on
   * the other.
   */
  private static String twoColumns(double far) {
    StringBuilder text = new StringBuilder("DIMENS\n2 1 3 /\nCOORD\n");
    IntStream.range(0, 6)
        .forEach(
            pillar ->
                text.append(
                    "%1$d %2$d 0 %1$d %2$d 9\n".formatted(10 * (pillar % 3), 10 * (pillar / 3))));
    text.append("/\nZCORN\n");
    IntStream.of(0, 2, 2, 4, 4, 6)
        .forEach(
            depth ->
                text.append(
                    "2*%1$d 2*%2$d 2*%1$d 2*%3$s\n".formatted(depth, depth + 1, depth + far)));
    return text.append("/\n").toString();
  }

  private Mesh mesh(String grid) throws IOException {
    Communicator comm = ThreadRanks.alone();
    Path file = Files.writeString(folder.resolve("grid.grdecl"), grid);
    return new CornerPointMesh(
            comm, KeywordFile.at(comm, file, "the grid", Optional.empty(), warning -> {}), 1, true)
        .slice(comm);
  }

  /**
   * The areas of the faces between cells that are neither above nor below each other, in rising
   * order.
   */
  private static double[] faultAreas(Mesh mesh) {
    FaceMatching faces = new FaceMatching(mesh);
    CellGeometry geometry = new CellGeometry(mesh.withGeometry(faces));
    int[] cells = mesh.cellOfHalfFaces();
    return IntStream.range(0, cells.length)
        .filter(
            half ->
                faces.partner(half) > half
                    && (mesh.origin(cells[half]) + mesh.origin(cells[faces.partner(half)])) % 2
                        == 1)
        .mapToDouble(
            half -> geometry.load(cells[half]).area(half - mesh.firstHalfFace(cells[half])))
        .sorted()
        .toArray();
  }

  @Test
  void aFaultsFacesAreTheOverlapsOfItsCells() throws IOException {
    assertThat(faultAreas(mesh(twoColumns(1))))
        .containsExactly(new double[] {10, 10, 10, 10, 10}, within(1e-12));
    // Where the throw changes sign, each cell also meets the ones above and below in a triangle.
    assertThat(faultAreas(mesh(twoColumns(-1))))
        .containsExactly(new double[] {2.5, 2.5, 2.5, 2.5, 15, 15, 15}, within(1e-12));
  }

  @Test
  void mapAxesAndUnitsPlaceTheGrid() throws IOException {
    assertThat(
            mesh("GRIDUNIT\nFEET /\nMAPAXES\n900 2000 1000 2000 1000 2100 /\n" + twoColumns(1))
                .bounds(ThreadRanks.alone()))
        .containsExactly(
            new double[] {1000 - 3.048, 2000, -7 * 0.3048, 1000, 2000 + 6.096, 0}, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"'', false", "'PINCH|1.5 /', false", "'PINCH|2.5 /', true"})
  void pinchJoinsTheCellsAcrossAThinInactiveOne(String keyword, boolean areJoined)
      throws IOException {
    Mesh mesh = mesh(twoColumns(1) + "ACTNUM\n1 1 0 1 1 1 /\n" + keyword.replace('|', '\n'));
    FaceMatching faces = new FaceMatching(mesh);
    int[] cells = mesh.cellOfHalfFaces();
    assertThat(
            IntStream.range(0, cells.length)
                .filter(half -> faces.partner(half) > half)
                .anyMatch(
                    half ->
                        mesh.origin(cells[half]) == 0
                            && mesh.origin(cells[faces.partner(half)]) == 4))
        .isEqualTo(areJoined);
  }

  @Test
  void cellsThatOverlapAreRefusedByTheirIndices() {
    assertThatThrownBy(() -> mesh(twoColumns(1).replaceFirst("2\\*4 2\\*5", "2*4.5 2*5")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("cell (1, 1, 3) overlaps the cell above it by 0.5 m");
  }
}
