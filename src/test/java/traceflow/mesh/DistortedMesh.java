package traceflow.mesh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.comm.transport.ThreadRanks;

/** Gmsh files of the unit square or cube, whose inner vertices are moved at random. */
public final class DistortedMesh {
  private static final Map<String, Integer> TYPES =
      Map.of("2 3", 2, "2 4", 3, "3 4", 4, "3 8", 5, "3 6", 6, "3 5", 7);

  private DistortedMesh() {}

  /**
   * Writes a box of one shape. In a "mixed" one, some hexahedra are cut into prisms and some into
   * pyramids; in a "flat" one, some quadrilaterals into triangles.
   */
  public static Path write(Path folder, String kind, int bricks) throws IOException {
    int[] counts = new int[shapeOf(kind).dimension()];
    Arrays.fill(counts, bricks);
    return Files.writeString(
        folder.resolve(kind + bricks + ".msh"),
        text(kind, counts, 0.2, bricks, UnaryOperator.identity()));
  }

  /** The shape that the box of a kind is first cut into. */
  static CellShape shapeOf(String kind) {
    return switch (kind) {
      case "mixed" -> CellShape.HEXAHEDRON;
      case "flat" -> CellShape.QUADRILATERAL;
      default -> CellShape.valueOf(kind.toUpperCase(Locale.ROOT));
    };
  }

  /**
   * The text for these numbers of bricks. Inner vertices move by up to {@code shift} of a brick,
   * and all are then mapped.
   */
  static String text(
      String kind, int[] counts, double shift, long seed, UnaryOperator<double[]> map) {
    CellShape shape = shapeOf(kind);
    int d = shape.dimension();
    double[] size = new double[d];
    Arrays.fill(size, 1);
    Mesh box = new Box(size, counts, shape).slice(ThreadRanks.alone());
    List<double[]> points = new ArrayList<>();
    Random random = new Random(seed);
    for (int vertex = 0; vertex < box.vertexCount(); vertex++) {
      double[] point = new double[3];
      for (int axis = 0; axis < d; axis++) {
        double x = box.coordinate(vertex, axis);
        point[axis] =
            x == 0 || x == 1 ? x : x + shift * (2 * random.nextDouble() - 1) / counts[axis];
      }
      points.add(point);
    }
    List<String> elements = new ArrayList<>();
    for (int cell = 0; cell < box.cellCount(); cell++) {
      int[] corners = new int[shape.vertexCount() + 1];
      for (int k = 0; k < shape.vertexCount(); k++) {
        corners[k] = box.vertex(cell, k);
      }
      corners[shape.vertexCount()] = points.size();
      points.add(
          IntStream.range(0, 3)
              .mapToDouble(
                  axis ->
                      Arrays.stream(corners, 0, shape.vertexCount())
                          .mapToDouble(v -> points.get(v)[axis])
                          .average()
                          .orElseThrow())
              .toArray());
      for (String part : parts(kind, shape, cell % counts[0]).split(" ")) {
        elements.add(
            TYPES.get(d + " " + part.length())
                + " 1 1"
                + part.chars()
                    .mapToObj(digit -> " " + (1 + corners[digit - '0']))
                    .collect(Collectors.joining()));
      }
    }
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        + section(
            "Nodes", points.stream().map(map).map(p -> p[0] + " " + p[1] + " " + p[2]).toList())
        + section("Elements", elements);
  }

  private static String parts(String kind, CellShape shape, int column) {
    if (kind.equals("flat") && column % 2 == 1) {
      return "012 032";
    }
    if (kind.equals("mixed") && column % 3 > 0) {
      return column % 3 == 1 ? "012456 023467" : "04738 12658 01548 37628 03218 45678";
    }
    return "01234567".substring(0, shape.vertexCount());
  }

  private static String section(String name, List<String> lines) {
    return "$"
        + name
        + "\n"
        + lines.size()
        + "\n"
        + IntStream.range(0, lines.size())
            .mapToObj(k -> (k + 1) + " " + lines.get(k) + "\n")
            .collect(Collectors.joining())
        + "$End"
        + name
        + "\n";
  }
}
