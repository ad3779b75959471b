package traceflow.mesh;

import java.util.Arrays;
import java.util.Random;

/** Single cells with random corners, of either orientation. */
public final class RandomCells {
  private RandomCells() {}

  public static CellGeometry of(CellShape shape, Random random) {
    MeshBuilder builder = new MeshBuilder();
    int[] corners = new int[shape.vertexCount()];
    for (int k = 0; k < corners.length; k++) {
      double[] point = Arrays.copyOf(random.doubles(shape.dimension()).toArray(), 3);
      corners[k] = builder.addVertex(k, point[0], point[1], point[2]);
    }
    builder.addCell(0, shape, Labels.NONE, corners);
    return new CellGeometry(builder.build(MeshOutline.EMPTY)).load(0);
  }
}
