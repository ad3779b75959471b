package traceflow.mesh;

import java.util.Arrays;
import java.util.Random;

/** Cells that stand alone. */
public final class SingleCells {
  private SingleCells() {}

  /** Of either orientation. */
  public static CellGeometry random(CellShape shape, Random random) {
    double[][] points = new double[shape.vertexCount()][];
    Arrays.setAll(points, k -> Arrays.copyOf(random.doubles(shape.dimension()).toArray(), 3));
    return of(shape, points);
  }

  public static CellGeometry of(CellShape shape, double[][] points) {
    MeshBuilder builder = new MeshBuilder();
    int[] corners = new int[shape.vertexCount()];
    Arrays.setAll(corners, k -> builder.addVertex(k, points[k][0], points[k][1], points[k][2]));
    builder.addCell(0, 0, shape, Labels.NONE, corners);
    return new CellGeometry(builder.build(MeshOutline.EMPTY)).load(0);
  }
}
