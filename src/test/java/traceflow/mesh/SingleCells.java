package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import traceflow.comm.transport.ThreadRanks;

/** Meshes of a single cell. */
public final class SingleCells {
  private SingleCells() {}

  /**
   * A random cell of either handedness with planar faces, made by a projective map of a box's cell.
   */
  public static CellGeometry random(CellShape shape, Random random) {
    double[][] points = new double[shape.vertexCount()][];
    int d = shape.dimension();
    CellGeometry unit =
        new CellGeometry(
                new Box(
                        Arrays.copyOf(new double[] {1, 1, 1}, d),
                        Arrays.copyOf(new int[] {1, 1, 1}, d),
                        shape)
                    .slice(ThreadRanks.alone()))
            .load(0);
    double[] map = random.doubles(12).toArray();
    // A projective map keeps planes flat.
    Arrays.setAll(
        points,
        k ->
            IntStream.range(0, 3)
                .mapToDouble(
                    axis -> axis < d ? row(map, axis, unit, k) / (1 + row(map, 3, unit, k)) : 0)
                .toArray());
    return of(shape, points);
  }

  public static CellGeometry of(CellTopology shape, double[][] points) {
    MeshBuilder builder = new MeshBuilder();
    int[] corners = new int[shape.vertexCount()];
    Arrays.setAll(corners, k -> builder.addVertex(k, points[k][0], points[k][1], points[k][2]));
    builder.addCell(0, 0, shape, Labels.NONE, corners);
    Labels none = Labels.of(List.of());
    MeshOutline outline =
        new MeshOutline(
            Axes.first(shape.dimension()),
            Map.of(),
            shape instanceof Polytope polytope
                ? PolytopeCounts.NONE.plus(polytope)
                : PolytopeCounts.NONE,
            corners.length,
            none,
            none,
            false);
    return new CellGeometry(builder.build(outline)).load(0);
  }

  private static double row(double[] map, int row, CellGeometry cell, int corner) {
    return IntStream.range(0, 3)
        .mapToDouble(axis -> map[3 * row + axis] * cell.corner(corner, axis))
        .sum();
  }
}
