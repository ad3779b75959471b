package traceflow.input.grid;

import com.carrotsearch.hppc.sorting.IndirectSort;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.Statement;
import traceflow.input.grid.CellColumns.Count;
import traceflow.mesh.Axes;
import traceflow.mesh.Box;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Labels;
import traceflow.mesh.LogicalGrid;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.ReadMesh;
import traceflow.mesh.Submesh;
import traceflow.model.CellValues;

/**
 * The grid of a deck or a GRDECL file, as a mesh of its active cells in the file's order. z is
 * minus the depth. Each rank builds the cells of a block of columns.
 */
public final class CornerPointMesh extends ReadMesh {
  /** Bytes per cell at the peak, while the cells are sorted and numbered. */
  private static final double READING_BYTES = 900;

  /**
   * What the file says of the grid.
   *
   * @param place the file and line of the depths
   */
  record Input(
      LogicalGrid grid,
      GridCorners corners,
      MapAxes map,
      Optional<CellValues> active,
      PinchRules pinch,
      String place) {}

  private final String name;
  private final Input input;

  /**
   * Reads the arrays. Collective.
   *
   * @param scale the file's unit of length in m, if it names none
   * @param joinsPinchOuts whether cells are joined across collapsed ones
   */
  public CornerPointMesh(
      Communicator comm, KeywordFile file, double scale, boolean joinsPinchOuts) {
    name = file.name();
    LogicalGrid grid =
        file.grid()
            .orElseThrow(
                () ->
                    new BadInputException(
                        name + " is no grid, since it has neither SPECGRID nor DIMENS"));
    requireCartesian(file);
    Optional<Double> stated =
        file.find("GRIDUNIT")
            .map(Statement::record)
            .map(MapAxes::lengthUnit)
            .or(
                () ->
                    file.unitSystem()
                        .map(
                            system ->
                                system.equals("FIELD") ? 0.3048 : system.equals("LAB") ? 0.01 : 1));
    if (scale != 1 && stated.filter(unit -> Math.abs(unit / scale - 1) > 1e-9).isPresent()) {
      throw new BadInputException(
          name + " gives another unit of length than mesh.scale; leave that key out");
    }
    double unit = stated.orElse(scale);
    boolean hasCorners = file.has("ZCORN") || file.has("COORD");
    if (!hasCorners && !file.has("TOPS")) {
      throw new BadInputException(
          name + " has no grid; it needs COORD and ZCORN, or DX, DY, DZ and TOPS");
    }
    GridCorners corners =
        hasCorners
            ? new GridCorners.CornerPoints(
                grid,
                file.values("COORD", 6 * (grid.nx() + 1L) * (grid.ny() + 1L)),
                file.values("ZCORN", 8 * grid.cellCount()),
                unit)
            : new Blocks(comm, file, grid, unit);
    input =
        new Input(
            grid,
            corners,
            MapAxes.of(file),
            Optional.of(KeywordFile.ACTNUM)
                .filter(file::has)
                .map(keyword -> file.values(keyword, grid.cellCount())),
            PinchRules.of(file, grid, joinsPinchOuts),
            file.placeOf(hasCorners ? "ZCORN" : "TOPS").orElseThrow());
  }

  private static void requireCartesian(KeywordFile file) {
    file.all("SPECGRID")
        .map(Statement::record)
        .forEach(
            record -> {
              record.choice(4, "1");
              record.choice(5, "F");
            });
    file.all("NUMRES").forEach(statement -> statement.record().choice(1, "1"));
  }

  @Override
  public long inputCellCount(Communicator comm) {
    return input.grid().cellCount();
  }

  @Override
  public Optional<LogicalGrid> grid() {
    return Optional.of(input.grid());
  }

  @Override
  public double readingBytes() {
    return READING_BYTES;
  }

  @Override
  protected Mesh read(Communicator comm, List<String> remarks) {
    LogicalGrid grid = input.grid();
    int[] labels = boundaryLabels();
    Block own = Block.of(comm, (long) grid.nx() * grid.ny());
    CellColumns columns = new CellColumns(input, own);
    CornerPointCells cells = new CornerPointCells(grid, columns, labels);
    comm.runCollectively(
        () ->
            LongStream.range(own.first(), own.end())
                .forEach(column -> cells.addColumn(grid.index(column, 0), grid.index(column, 1))));
    comm.allReduce(columns.counts, columns.counts.length, Reduction.SUM);
    comm.allReduce(columns.firsts, columns.firsts.length, Reduction.MIN);
    requireOneHandedness(columns);
    remark(columns, remarks);
    Mesh built =
        cells.builder.build(
            new MeshOutline(
                    Axes.first(3),
                    Map.of(),
                    cells.vertices.bound(),
                    Labels.of(List.of()),
                    Labels.of(Box.SIDES))
                .withCornerPoints(true));
    long[] offsets = comm.offsets(Block.of(comm, grid.cellCount()).length());
    Mesh moved = CellMigration.move(comm, built, cell -> Block.owner(offsets, built.origin(cell)));
    int[] order =
        IndirectSort.mergesort(
            0, moved.cellCount(), (a, b) -> Long.compare(moved.origin(a), moved.origin(b)));
    Mesh mesh = Submesh.of(comm, moved, order).fine();
    if (input.corners() instanceof Blocks && mesh.outline().hasPolytopes()) {
      remarks.add(
          input.place()
              + ": the layers have steps in depth, across which cells are joined by their overlaps. Eclipse would join whole sides within each layer; give COORD and ZCORN for layers that dip");
    }
    return mesh;
  }

  /**
   * By side: its label among a box's. Where i or j runs against x or y, its last side is the least.
   */
  private int[] boundaryLabels() {
    LogicalGrid grid = input.grid();
    int middleI = grid.nx() / 2;
    int middleJ = grid.ny() / 2;
    input.corners().fetch(new long[] {grid.origin(middleI, middleJ, 0)});
    double[] start = input.map().apply(input.corners().pillar(middleI, middleJ));
    int iFlip =
        input.map().apply(input.corners().pillar(middleI + 1, middleJ))[0] < start[0] ? 1 : 0;
    int jFlip =
        input.map().apply(input.corners().pillar(middleI, middleJ + 1))[1] < start[1] ? 1 : 0;
    return new int[] {1 + iFlip, 2 - iFlip, 3 + jFlip, 4 - jFlip, 6, 5};
  }

  private void requireOneHandedness(CellColumns columns) {
    int right = Count.RIGHT_HANDED.ordinal();
    int left = Count.LEFT_HANDED.ordinal();
    int fewer = columns.counts[right] < columns.counts[left] ? right : left;
    if (columns.counts[right] + columns.counts[left] == 0) {
      throw new BadInputException(
              input.place() + ": no cell of the grid is active and has a volume")
          .onAllRanks();
    }
    if (columns.counts[fewer] > 0) {
      throw new BadInputException(
              "%s: cell %s is turned inside out, as where pillars cross; mend them, or make it inactive. The grid has %d such cells"
                  .formatted(
                      input.place(),
                      input.grid().describe((long) columns.firsts[fewer]),
                      (long) columns.counts[fewer]))
          .onAllRanks();
    }
  }

  private void remark(CellColumns columns, List<String> remarks) {
    Map<Count, String> texts =
        new EnumMap<>(
            Map.of(
                Count.INACTIVE, "are inactive",
                Count.COLLAPSED, "have no volume, and are left out",
                Count.SMALL, "have less pore volume than MINPV, and are left out",
                Count.OVERLAPPING, "have corners that overlap slightly, and are made to meet",
                Count.BELOW_GAP, "lie below a gap, which nothing crosses"));
    texts.forEach(
        (kind, text) -> {
          if (columns.counts[kind.ordinal()] > 0) {
            remarks.add(
                "%s: %d of the %d cells %s; the first is %s"
                    .formatted(
                        name,
                        (long) columns.counts[kind.ordinal()],
                        input.grid().cellCount(),
                        text,
                        input.grid().describe((long) columns.firsts[kind.ordinal()])));
          }
        });
  }
}
