package traceflow.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import traceflow.Optionals;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.mesh.MeshFile;
import traceflow.mesh.Box;
import traceflow.mesh.CellShape;
import traceflow.mesh.MeshSource;

class DecompositionTest {
  private static final MeshSource STRIP = MeshFile.at(Path.of("examples/strip.msh"), "test");
  private static final MeshSource BRICK =
      new Box(new double[] {1, 2, 1}, new int[] {2, 3, 2}, CellShape.TETRAHEDRON);

  private static List<Subdomain> split(
      MeshSource source, int refinements, int ranks, PartitionSettings settings) {
    if (settings.method() == PartitionSettings.Method.METIS) {
      Optionals.require(Metis.isInstalled(), "libmetis5");
    }
    return ThreadRanks.run(ranks, comm -> Decomposition.of(comm, source, refinements, settings));
  }

  @ParameterizedTest
  @EnumSource
  void everyFaceHasOneOwnerWhoStoresItsCells(PartitionSettings.Method method) {
    for (MeshSource source : List.of(STRIP, BRICK)) {
      Map<Long, Set<Long>> whole =
          cellsByFace(split(source, 2, 1, PartitionSettings.of(method)), true);
      List<Subdomain> parts = split(source, 2, 7, PartitionSettings.of(method));
      Map<Long, Set<Long>> owned = cellsByFace(parts, true);
      assertThat(sorted(owned)).isEqualTo(sorted(whole));
      assertThat(cellsByFace(parts, false)).isEqualTo(owned);
      assertThat(
              parts.stream()
                  .mapToLong(
                      part -> IntStream.range(0, part.cellCount()).filter(part::owns).count())
                  .sum())
          .isEqualTo(parts.get(0).mesh().outline().cellCount());
    }
  }

  private static List<String> sorted(Map<Long, Set<Long>> cellsByFace) {
    return cellsByFace.values().stream().map(Object::toString).sorted().toList();
  }

  /** The ids of each face's cells, as its owner sees them, or as all who store those cells do. */
  private static Map<Long, Set<Long>> cellsByFace(List<Subdomain> parts, boolean ownersOnly) {
    Map<Long, Set<Long>> cells = new HashMap<>();
    for (Subdomain part : parts) {
      int[] cellOf = part.mesh().cellOfHalfFaces();
      for (int halfFace = 0; halfFace < cellOf.length; halfFace++) {
        if (!ownersOnly || part.face(halfFace) < part.ownedFaceCount()) {
          long signedId = part.sign(halfFace) * (1 + part.mesh().cellId(cellOf[halfFace]));
          cells
              .computeIfAbsent(
                  part.faces().globalIndex(part.face(halfFace)), face -> new TreeSet<>())
              .add(signedId);
        }
      }
    }
    return cells;
  }

  @ParameterizedTest
  @EnumSource
  void noRankStoresManyMoreCellsThanTheAverage(PartitionSettings.Method method) {
    List<Subdomain> parts = split(STRIP, 3, 6, PartitionSettings.of(method));
    assertThat(parts.get(0).faces().globalCount()).isEqualTo(23_816);
    assertThat(parts)
        .allSatisfy(part -> assertThat(part.cellCount()).isLessThan(15_744 / 6 * 115 / 100));
  }

  /** In the paper's Figure 3, each of 4 x 3 rectangles is coupled to those that share a side. */
  @Test
  void twelveRectanglesGiveThePapersPatternAndSomeCorners() {
    PartitionSettings settings =
        new PartitionSettings(
            PartitionSettings.Method.RECTANGLES, List.of(4, 3), ExchangeMode.NONZERO);
    List<Subdomain> parts = split(STRIP, 0, 12, settings);
    for (int rank = 0; rank < 12; rank++) {
      int self = rank;
      IntUnaryOperator across = other -> Math.abs(other % 4 - self % 4);
      IntUnaryOperator up = other -> Math.abs(other / 4 - self / 4);
      int[] sides =
          IntStream.range(0, 12)
              .filter(r -> across.applyAsInt(r) + up.applyAsInt(r) == 1)
              .toArray();
      int[] neighbors = parts.get(rank).faces().neighbors();
      assertThat(neighbors).contains(sides);
      assertThat(IntStream.of(neighbors))
          .allMatch(r -> across.applyAsInt(r) <= 1 && up.applyAsInt(r) <= 1);
    }
  }

  @Test
  void rectanglesCutAsLittleAsTheyCan() {
    Box square = new Box(new double[] {1, 1}, new int[] {24, 24}, CellShape.TRIANGLE);
    PartitionSettings settings = PartitionSettings.of(PartitionSettings.Method.RECTANGLES);
    assertThat(split(square, 0, 12, settings).get(0).faces().neighbors()).startsWith(1, 4);
    assertThat(split(STRIP, 0, 3, settings).get(1).faces().neighbors()).containsExactly(0, 2);
  }
}
