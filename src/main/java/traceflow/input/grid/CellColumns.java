package traceflow.input.grid;

import com.carrotsearch.hppc.DoubleArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.comm.Block;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.mesh.Hexahedra;
import traceflow.mesh.LogicalGrid;

/**
 * Makes the columns and pillars of a part of a grid, each when it is first asked for. It leaves out
 * the cells that are inactive, collapsed or too small, and checks the others.
 */
final class CellColumns {
  /** Corners that overlap by up to this much, in m, are taken as rounded, and made to meet. */
  private static final double MAX_OVERLAP = 0.1;

  private static final double MAX_COORDINATE = 1e9;

  /** A cell is collapsed if its volume is under this, in m3 for each m of its thickness. */
  private static final double LEAST_AREA = 1e-10;

  /** What is counted for the notes. */
  enum Count {
    INACTIVE,
    COLLAPSED,
    SMALL,
    OVERLAPPING,
    BELOW_GAP,
    RIGHT_HANDED,
    LEFT_HANDED
  }

  /** By kind, over the rank's own columns: how many cells there are, and the first of them. */
  final double[] counts = new double[Count.values().length];

  final double[] firsts = new double[counts.length];

  private final CornerPointMesh.Input input;
  private final LogicalGrid grid;
  private final Block own;
  private final Map<Long, CellColumn> columns = new HashMap<>();
  private final Map<Long, Pillar> pillars = new HashMap<>();

  /** Fetches the data of some columns, and of those around them. Collective. */
  CellColumns(CornerPointMesh.Input input, Block own) {
    this.input = input;
    this.own = own;
    grid = input.grid();
    Arrays.fill(firsts, Double.POSITIVE_INFINITY);
    long all = (long) grid.nx() * grid.ny();
    long[] needed =
        LongStream.rangeClosed(-1, 1)
            .flatMap(
                row ->
                    LongStream.rangeClosed(own.first() - 1, own.end())
                        .map(column -> column + row * grid.nx()))
            .filter(column -> column >= 0 && column < all)
            .sorted()
            .distinct()
            .toArray();
    input.corners().fetch(needed);
    input.active().ifPresent(flags -> flags.fetch(cellsOf(grid, needed)));
    input.pinch().poreFractions().forEach(array -> array.fetch(cellsOf(grid, needed)));
  }

  static LongStream cellsOf(LogicalGrid grid, long[] columns) {
    return Arrays.stream(columns)
        .flatMap(
            column -> LongStream.range(0, grid.nz()).map(k -> column + k * grid.nx() * grid.ny()));
  }

  /** One outside the grid is empty. */
  CellColumn column(int i, int j) {
    return i < 0 || j < 0 || i == grid.nx() || j == grid.ny()
        ? CellColumn.EMPTY
        : columns.computeIfAbsent(grid.origin(i, j, 0), unseen -> new Stacking(i, j).column());
  }

  Pillar pillar(int i, int j) {
    return pillars.computeIfAbsent(
        i + (grid.nx() + 1L) * j,
        number -> {
          DoubleArrayList depths = new DoubleArrayList();
          for (int corner = 0; corner < 4; corner++) {
            CellColumn column = column(i - corner % 2, j - corner / 2);
            for (int level = 0; level < 2 * column.size(); level++) {
              depths.add(column.depth(level, corner));
            }
          }
          return new Pillar(number, line(i, j), depths.toArray());
        });
  }

  private double[] line(int i, int j) {
    return input.map().apply(input.corners().pillar(i, j));
  }

  /** The making of one column, from the top down. */
  private final class Stacking {
    private final CellColumn column = new CellColumn();
    private final long top;
    private final double[][] lines = new double[4][];
    private final double[] depths;

    /** What lies between the last active cell and the present one. */
    private boolean skipsAny;

    private boolean skipsSmall;
    private boolean skipsThickInactive;

    Stacking(int i, int j) {
      top = grid.origin(i, j, 0);
      Arrays.setAll(lines, corner -> line(i + corner % 2, j + corner / 2));
      depths = input.corners().depths(i, j);
    }

    CellColumn column() {
      for (int k = 0; k < grid.nz(); k++) {
        long cell = top + (long) k * grid.nx() * grid.ny();
        double[] corners = Arrays.copyOfRange(depths, 8 * k, 8 * k + 8);
        Count kind =
            input.active().isPresent() && input.active().get().of(cell) == 0
                ? Count.INACTIVE
                : classify(cell, corners);
        count(kind, cell);
        boolean isKept = kind == Count.RIGHT_HANDED || kind == Count.LEFT_HANDED;
        if (isKept) {
          column.links.add(link(cell, corners));
          column.origins.add(cell);
          column.depths.add(corners);
        }
        skipsAny = !isKept;
        skipsSmall = !isKept && (skipsSmall || kind == Count.SMALL);
        skipsThickInactive =
            !isKept
                && (skipsThickInactive
                    || (kind == Count.INACTIVE && thickness(corners) > input.pinch().thickness()));
      }
      return column;
    }

    private void count(Count kind, long cell) {
      if (own.has(top)) {
        counts[kind.ordinal()]++;
        firsts[kind.ordinal()] = Math.min(firsts[kind.ordinal()], (double) cell);
      }
    }

    private double thickness(double[] corners) {
      return (corners[4]
              - corners[0]
              + corners[5]
              - corners[1]
              + corners[6]
              - corners[2]
              + corners[7]
              - corners[3])
          / 4;
    }

    private double bottomAbove(int corner) {
      return column.size() == 0
          ? Double.NEGATIVE_INFINITY
          : column.depth(2 * column.size() - 1, corner);
    }

    private Count classify(long cell, double[] corners) {
      removeOverlaps(cell, corners);
      double[] points = new double[24];
      for (int at = 0; at < points.length; at++) {
        int corner = CornerPointCells.CORNERS[at / 3];
        points[at] = Pillar.coordinate(lines[corner % 4], corners[corner], at % 3);
        if (!(Math.abs(points[at]) < MAX_COORDINATE)) {
          throw error(cell, "has a corner that is not given, or out of range");
        }
      }
      double volume = Hexahedra.signedVolume(points);
      if (thickness(corners) == 0 || Math.abs(volume) < LEAST_AREA * thickness(corners)) {
        return Count.COLLAPSED;
      }
      double pores = input.pinch().poreVolume(cell, Math.abs(volume));
      return pores == 0
          ? Count.INACTIVE
          : pores < input.pinch().minPoreVolume()
              ? Count.SMALL
              : volume > 0 ? Count.RIGHT_HANDED : Count.LEFT_HANDED;
    }

    private void removeOverlaps(long cell, double[] corners) {
      double most = 0;
      for (int corner = 0; corner < 8; corner++) {
        double limit = corner < 4 ? bottomAbove(corner) : corners[corner - 4];
        double overlap = limit - corners[corner];
        if (overlap > MAX_OVERLAP) {
          throw error(
              cell,
              (corner < 4
                          ? "overlaps the cell above it by %s m"
                          : "has its bottom %s m above its top")
                      .formatted(Numbers.rounded(overlap, 3))
                  + " at a corner; depths must grow with k along each pillar");
        }
        most = Math.max(most, overlap);
        corners[corner] = overlap >= -Pillar.TOLERANCE ? limit : corners[corner];
      }
      if (most > Pillar.TOLERANCE) {
        count(Count.OVERLAPPING, cell);
      }
    }

    private CellColumn.Link link(long cell, double[] corners) {
      double gap =
          IntStream.range(0, 4).mapToDouble(corner -> corners[corner] - bottomAbove(corner)).sum()
              / 4;
      PinchRules pinch = input.pinch();
      boolean isJoined =
          column.size() > 0
              && (skipsAny
                  ? pinch.joins()
                      && (gap <= pinch.thickness()
                          || (skipsSmall && !skipsThickInactive && gap <= pinch.gap()))
                  : gap <= pinch.thickness() || input.corners().ignoresGaps());
      if (column.size() > 0 && !skipsAny && !isJoined) {
        count(Count.BELOW_GAP, cell);
      }
      if (gap == 0) {
        return isJoined ? CellColumn.Link.JOINED : CellColumn.Link.CLOSED;
      }
      return isJoined ? CellColumn.Link.BRIDGED : CellColumn.Link.NONE;
    }

    private BadInputException error(long cell, String problem) {
      return new BadInputException(input.place() + ": cell " + grid.describe(cell) + " " + problem);
    }
  }
}
