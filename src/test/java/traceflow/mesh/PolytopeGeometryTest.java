package traceflow.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.mesh.MeshFile;
import traceflow.partition.Decomposition;
import traceflow.partition.PartitionSettings;
import traceflow.partition.Subdomain;

class PolytopeGeometryTest {
  /** A square of side 3 without a unit square at one corner. Its centroid is (11/8, 11/8). */
  private static final double[][] L_SHAPE = {{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 3}, {0, 3}};

  @TempDir private Path folder;

  /** A negative height gives a left-handed cell. */
  private static CellGeometry prism(double[][] base, double height) {
    double[][] points = new double[2 * base.length][];
    Arrays.setAll(
        points,
        k ->
            new double[] {
              base[k % base.length][0], base[k % base.length][1], k < base.length ? 0 : height
            });
    return SingleCells.of(Polytope.prism(base.length), points);
  }

  private static double[] covariance(CellGeometry cell) {
    double[] matrix = new double[9];
    cell.covariance(matrix);
    return matrix;
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, -2})
  void aRegularHexagonalPrismHasItsClosedForms(double height) {
    double[][] base = new double[6][];
    Arrays.setAll(
        base, k -> new double[] {5 + Math.cos(k * Math.PI / 3), 7 + Math.sin(k * Math.PI / 3)});
    CellGeometry cell = prism(base, height);
    assertThat(cell.isRightHanded()).isEqualTo(height > 0);
    assertThat(cell.volume()).isCloseTo(3 * Math.sqrt(3), within(1e-13));
    assertThat(cell.centroid()).containsExactly(new double[] {5, 7, height / 2}, within(1e-13));
    assertThat(cell.areaVector(7, 2)).isCloseTo(height * 0.75 * Math.sqrt(3), within(1e-13));
    assertThat(covariance(cell))
        .containsExactly(
            new double[] {5.0 / 24, 0, 0, 0, 5.0 / 24, 0, 0, 0, 1.0 / 3}, within(1e-13));
  }

  @Test
  void aConcavePolygonAndItsPrismHaveTheirClosedForms() {
    CellGeometry polygon =
        SingleCells.of(
            Polytope.polygon(6),
            Arrays.stream(L_SHAPE).map(p -> Arrays.copyOf(p, 3)).toArray(double[][]::new));
    CellGeometry prism = prism(L_SHAPE, 1);
    double mean = 11.0 / 8;
    double variance = (27 - 19.0 / 3) / 8 - mean * mean;
    double product = (4.5 * 4.5 - 2.5 * 2.5) / 8 - mean * mean;
    assertThat(polygon.centroid()).containsExactly(new double[] {mean, mean, 0}, within(1e-14));
    assertThat(prism.centroid()).containsExactly(new double[] {mean, mean, 0.5}, within(1e-14));
    assertThat(prism.faceCentroid(7)).containsExactly(new double[] {mean, mean, 1}, within(1e-14));
    for (CellGeometry cell : List.of(polygon, prism)) {
      assertThat(cell.volume()).isCloseTo(8, within(1e-14));
      assertThat(covariance(cell))
          .containsExactly(
              new double[] {variance, product, 0, product, variance, 0, 0, 0, 1.0 / 12},
              within(1e-14));
      assertThat(cell.contains(new double[] {2.9, 1.9, 0.5})).isTrue();
      assertThat(cell.contains(new double[] {2.1, 2.1, 0.5})).isFalse();
      // This segment enters after 1/6 of its length, and has another 1/6 in each arm of the L.
      double[] span = new double[2];
      assertThat(cell.clip(new double[] {1, 3.5, 0.5}, new double[] {4, 0.5, 0.5}, span)).isTrue();
      assertThat(span).containsExactly(new double[] {1.0 / 6, 0.5}, within(1e-5));
    }
  }

  /** Two faces of the tetrahedron have its three lowest vertices, which lie on one edge. */
  @Test
  void facesWithThreeCollinearVerticesInCommonAreDistinct() {
    MeshBuilder builder = new MeshBuilder();
    double[][] points = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, -1}};
    IntStream.range(0, 6)
        .forEach(k -> builder.addVertex(k, points[k][0], points[k][1], points[k][2]));
    int[][] faces = {{3, 2, 1, 0}, {0, 1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
    builder.addCell(0, 0, Polytope.polyhedron(faces), Labels.NONE, new int[] {0, 1, 2, 3, 4});
    builder.addCell(1, 1, Polytope.polyhedron(faces), Labels.NONE, new int[] {0, 1, 2, 3, 5});
    Mesh mesh =
        builder.build(
            new MeshOutline(
                Axes.first(1), Map.of(), 0, Labels.of(List.of()), Labels.of(List.of())));
    FaceMatching matching = new FaceMatching(mesh);
    assertThat(IntStream.range(0, 8).map(matching::partner))
        .containsExactly(4, -1, -1, -1, 0, -1, -1, -1);
    assertThat(matching.nonManifoldHalfFace()).isEmpty();
    assertThat(mesh.shape(1)).isSameAs(mesh.shape(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"polygons", "prisms", "polyhedra"})
  void everyPointAndEveryPartOfASegmentLiesInOneCell(String kind) throws IOException {
    Mesh mesh = MeshFile.at(PolytopeMesh.write(folder, kind), "").slice(ThreadRanks.alone());
    CellGeometry geometry = new CellGeometry(mesh);
    Random random = new Random(2);
    for (int sample = 0; sample < 100; sample++) {

      double[] from = random.doubles(3).toArray();
      double[] to = random.doubles(3).toArray();
      double[] span = new double[2];
      double length = 0;
      int containing = 0;
      for (int cell = 0; cell < mesh.cellCount(); cell++) {
        containing += geometry.load(cell).contains(from) ? 1 : 0;
        length += geometry.clip(from, to, span) ? span[1] - span[0] : 0;
      }
      assertThat(containing).isEqualTo(1);
      assertThat(length).isCloseTo(1, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"polygons", "polyhedra"})
  void allRanksStoreTheSameBitsForACellAndItsFaces(String kind) throws IOException {
    MeshFile file = MeshFile.at(PolytopeMesh.write(folder, kind), "");
    PartitionSettings settings = PartitionSettings.of(PartitionSettings.Method.BISECTION);
    Map<Long, List<Double>> serial =
        numbers(Decomposition.of(ThreadRanks.alone(), file, 0, settings));
    for (Subdomain part : ThreadRanks.run(5, comm -> Decomposition.of(comm, file, 0, settings))) {
      assertThat(serial).containsAllEntriesOf(numbers(part));
    }
  }

  private static Map<Long, List<Double>> numbers(Subdomain domain) {
    CellGeometry geometry = new CellGeometry(domain.mesh());
    Map<Long, List<Double>> byCell = new HashMap<>();
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      geometry.load(cell);
      byCell.put(
          domain.mesh().cellId(cell),
          IntStream.range(0, 3 * geometry.faceCount())
              .boxed()
              .flatMap(
                  k ->
                      List.of(
                          geometry.volume(),
                          geometry.areaVector(k / 3, k % 3),
                          geometry.toFace(k / 3, k % 3))
                          .stream())
              .toList());
    }
    return byCell;
  }
}
