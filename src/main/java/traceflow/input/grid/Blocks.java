package traceflow.input.grid;

import java.util.Arrays;
import java.util.stream.LongStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.eclipse.KeywordFile;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;

/**
 * A block-centred grid, from DX, DY, DZ and TOPS. Its pillars are upright, and each cell is level.
 */
final class Blocks implements GridCorners {
  /** The widths of a row's cells may differ by this fraction, for rounding. */
  private static final double TOLERANCE = 1e-6;

  private final LogicalGrid grid;
  private final double unit;

  /** The pillars' x, and their y. */
  private final double[][] planes = new double[2][];

  private final CellValues thicknesses;
  private final CellValues tops;

  /** Collective. */
  Blocks(Communicator comm, KeywordFile file, LogicalGrid grid, double unit) {
    this.grid = grid;
    this.unit = unit;
    for (int axis = 0; axis < planes.length; axis++) {
      planes[axis] = planes(comm, file, axis);
    }
    thicknesses = widths(file, 2);
    tops = file.values("TOPS", grid.cellCount());
  }

  /** By cell: DX or the like, or else DXV. */
  private CellValues widths(KeywordFile file, int axis) {
    String keyword = "D" + "XYZ".charAt(axis);
    return file.has(keyword + "V")
        ? file.values(keyword + "V", grid.length(axis)).indexedBy(cell -> grid.index(cell, axis))
        : file.values(keyword, grid.cellCount());
  }

  private double[] planes(Communicator comm, KeywordFile file, int axis) {
    CellValues widths = widths(file, axis);
    long stride = axis == 0 ? 1 : grid.nx();
    Block own = Block.of(comm, grid.cellCount());
    widths.fetch(
        LongStream.concat(
            LongStream.range(0, grid.length(axis)).map(k -> k * stride),
            LongStream.range(own.first(), own.end())));
    comm.runCollectively(
        () -> {
          for (long cell = own.first(); cell < own.end(); cell++) {
            double first = widths.of(grid.index(cell, axis) * stride);
            if (!(first > 0 && Math.abs(widths.of(cell) - first) <= TOLERANCE * first)) {
              String keyword = "D" + "XYZ".charAt(axis);
              throw new BadInputException(
                  "%s: %s is %s in cell %s; it must be above 0 and vary with %s alone, or the cells would not fit together"
                      .formatted(
                          file.placeOf(keyword).orElse(file.name()),
                          keyword,
                          Numbers.brief(widths.of(cell)),
                          grid.describe(cell),
                          "ij".charAt(axis)));
            }
          }
        });
    double[] sums = new double[grid.length(axis) + 1];
    for (int k = 1; k < sums.length; k++) {
      sums[k] = sums[k - 1] + unit * widths.of((k - 1) * stride);
    }
    return sums;
  }

  @Override
  public void fetch(long[] columns) {
    thicknesses.fetch(CellColumns.cellsOf(grid, columns));
    tops.fetch(CellColumns.cellsOf(grid, columns));
  }

  @Override
  public double[] pillar(int i, int j) {
    return new double[] {planes[0][i], planes[1][j], 0, planes[0][i], planes[1][j], 0};
  }

  /** A cell without a top starts at the bottom of the one above. */
  @Override
  public double[] depths(int i, int j) {
    double[] depths = new double[8 * grid.nz()];
    double bottom = Double.NaN;
    for (int k = 0; k < grid.nz(); k++) {
      double given = unit * tops.of(grid.origin(i, j, k));
      double top = Double.isNaN(given) ? bottom : given;
      bottom = top + unit * thicknesses.of(grid.origin(i, j, k));
      Arrays.fill(depths, 8 * k, 8 * k + 4, top);
      Arrays.fill(depths, 8 * k + 4, 8 * k + 8, bottom);
    }
    return depths;
  }

  @Override
  public boolean ignoresGaps() {
    return true;
  }
}
