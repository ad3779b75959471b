package traceflow.input.grid;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;

/**
 * Where the corners of a grid's cells lie: on straight pillars, at given depths. Lengths are in m.
 */
interface GridCorners {
  /** Makes these columns, each numbered i + nx j, and their pillars available. Collective. */
  void fetch(long[] columns);

  /** The x, y and depth of one point of a pillar, and then of another. */
  double[] pillar(int i, int j);

  /**
   * The depths of a column's corners: eight for each layer, with the top four first, and i fastest
   * within each four.
   */
  double[] depths(int i, int j);

  /** Whether cells are joined to those above them across any gap. */
  default boolean ignoresGaps() {
    return false;
  }

  /** COORD and ZCORN, with their unit in m. */
  record CornerPoints(LogicalGrid grid, CellValues coord, CellValues zcorn, double unit)
      implements GridCorners {
    @Override
    public void fetch(long[] columns) {
      int nx = grid.nx();
      coord.fetch(
          Arrays.stream(columns)
              .flatMap(
                  column ->
                      LongStream.range(0, 24)
                          .map(k -> 6 * (column + column / nx + k / 12 * (nx + 1)) + k % 12)));
      zcorn.fetch(
          Arrays.stream(columns)
              .flatMap(
                  column ->
                      IntStream.range(0, 8 * grid.nz())
                          .mapToLong(at -> index((int) (column % nx), (int) (column / nx), at))));
    }

    private long index(int i, int j, int at) {
      return ((long) (at / 4) * 2 * grid.ny() + 2L * j + at / 2 % 2) * 2 * grid.nx()
          + 2L * i
          + at % 2;
    }

    @Override
    public double[] pillar(int i, int j) {
      double[] points = new double[6];
      Arrays.setAll(points, k -> unit * coord.of(6 * (j * (grid.nx() + 1L) + i) + k));
      return points;
    }

    @Override
    public double[] depths(int i, int j) {
      double[] depths = new double[8 * grid.nz()];
      Arrays.setAll(depths, at -> unit * zcorn.of(index(i, j, at)));
      return depths;
    }
  }
}
