package traceflow.discretization;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.halo.Ghosts;
import traceflow.comm.halo.Scatter;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * Numbers all unknowns of a global linear system. Each rank has the unknowns of its own cells
 * first, then the traces on its own faces, and then the bottom-hole pressure (BHP) of each well
 * that it owns. With the cells first, ILU(0) eliminates them ahead of the traces, as static
 * condensation would. A statically condensed system has no cell unknowns.
 */
public final class DofMap {
  /** The column of an unknown that this rank neither owns nor has as a ghost. */
  public static final int ABSENT = -1;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final int perCell;
  private final int perFace;
  private final int firstFaceRow;
  private final int[] ownedWells;
  private final Scatter wellScatter;
  private final Ghosts layout;
  private final int[] ghostFaceColumns;
  private final int[] nodeColumns;
  private final int[] wellColumns;

  /** By perforation: the columns on which its rate depends, besides the BHP. */
  private final int[][] perforationColumns;

  /** The map of a system for the traces and the BHPs alone. Collective. */
  public DofMap(LocalDofs dofs) {
    this(dofs, null, 0, 1);
  }

  /**
   * The map of a system with {@code perCell} unknowns in each cell of a graph, and {@code perFace}
   * traces on each face. Collective.
   */
  public DofMap(LocalDofs dofs, @Nullable CellGraph cells, int perCell, int perFace) {
    this.perFace = perFace;
    this.dofs = dofs;
    this.perCell = perCell;
    domain = dofs.domain();
    Communicator comm = domain.comm();
    Perforations perforations = dofs.perforations();
    ownedWells =
        IntStream.range(0, perforations.wellCount()).filter(perforations::ownsWell).toArray();
    wellScatter = perforations.ownerToHolders();
    firstFaceRow = cells == null ? 0 : perCell * cells.ownedCellCount();
    long[] offsets =
        comm.offsets(firstFaceRow + (long) perFace * domain.ownedFaceCount() + ownedWells.length);
    long[] wells = wellNumbers(offsets[comm.rank() + 1] - ownedWells.length);
    long first = offsets[comm.rank()];
    long[] faces =
        withGhosts(
            domain.faces(),
            face -> perFace == 0 ? ABSENT : first + firstFaceRow + (long) perFace * face);
    long[] nodes =
        cells == null
            ? new long[0]
            : withGhosts(
                cells.layout(),
                node -> node < cells.ownedCellCount() ? first + (long) perCell * node : ABSENT);
    long[][] coupled =
        gatherByPerforation(
            cell ->
                cells == null
                    ? IntStream.range(dofs.first(cell), dofs.first(cell + 1))
                        .mapToLong(dof -> globalTrace(faces, wells, dofs.trace(dof)))
                    : unknownsFrom(nodes[cells.node(cell)], perCell));
    layout =
        Ghosts.among(
            domain.faces(),
            offsets,
            Stream.of(
                    Arrays.stream(faces, domain.ownedFaceCount(), faces.length)
                        .flatMap(face -> unknownsFrom(face, perFace)),
                    Arrays.stream(nodes)
                        .filter(node -> node != ABSENT)
                        .flatMap(node -> unknownsFrom(node, perCell)),
                    Arrays.stream(wells),
                    IntStream.range(0, coupled.length)
                        .filter(k -> ownsWell(perforations.wells()[k]))
                        .mapToObj(k -> coupled[k])
                        .flatMapToLong(Arrays::stream))
                .flatMapToLong(numbers -> numbers)
                .toArray());
    ghostFaceColumns = columns(Arrays.copyOfRange(faces, domain.ownedFaceCount(), faces.length));
    nodeColumns = columns(nodes);
    wellColumns = columns(wells);
    perforationColumns = Stream.of(coupled).map(this::columns).toArray(int[][]::new);
  }

  /** Global numbers for the owned entries of an index set, followed by those of its ghosts. */
  private static long[] withGhosts(Ghosts set, IntToLongFunction owned) {
    double[] numbers = new double[set.ownedCount() + set.ghostCount()];
    Arrays.setAll(numbers, k -> k < set.ownedCount() ? (double) owned.applyAsLong(k) : 0);
    set.halo(1).update(numbers);
    return Arrays.stream(numbers).mapToLong(number -> (long) number).toArray();
  }

  /** By well: its global number, given that of this rank's first own well. */
  private long[] wellNumbers(long first) {
    double[] numbers = new double[dofs.perforations().wellCount()];
    for (int k = 0; k < ownedWells.length; k++) {
      numbers[ownedWells[k]] = (double) (first + k);
    }
    wellScatter.copy(numbers);
    return Arrays.stream(numbers).mapToLong(number -> (long) number).toArray();
  }

  private static LongStream unknownsFrom(long first, int count) {
    return LongStream.range(first, first + count);
  }

  private long globalTrace(long[] faces, long[] wells, int trace) {
    int perforation = dofs.perforationOf(trace);
    return perforation < 0 ? faces[trace] : wells[dofs.perforations().wells()[perforation]];
  }

  /** The owner of each perforated cell lists some numbers, and the well's holders get them. */
  private long[][] gatherByPerforation(IntFunction<LongStream> ofCell) {
    int width = Math.max(perCell, dofs.most());
    // The numbers travel plus one, so that 0 marks an empty place.
    double[] table = new double[dofs.perforations().count() * width];
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int cell = dofs.ownedCellOf(perforation);
      double[] row =
          cell < 0
              ? new double[0]
              : ofCell.apply(cell).mapToDouble(number -> number + 1.0).toArray();
      System.arraycopy(row, 0, table, perforation * width, row.length);
    }
    dofs.perforations().cellsToHolders(width).copy(table);
    return IntStream.range(0, dofs.perforations().count())
        .mapToObj(
            k ->
                Arrays.stream(table, k * width, (k + 1) * width)
                    .filter(number -> number > 0)
                    .mapToLong(number -> (long) number - 1)
                    .toArray())
        .toArray(long[][]::new);
  }

  private int[] columns(long[] globals) {
    return Arrays.stream(globals)
        .mapToInt(number -> number == ABSENT ? ABSENT : layout.localIndex(number))
        .toArray();
  }

  public Ghosts layout() {
    return layout;
  }

  /** Whether the cells have unknowns, which static condensation removes. */
  public boolean hasCells() {
    return perCell > 0;
  }

  /** Whether this rank has a well's row. */
  public boolean ownsWell(int well) {
    return dofs.perforations().ownsWell(well);
  }

  /** Whether a column is also one of this rank's rows. */
  public boolean isOwned(int column) {
    return column != ABSENT && column < layout.ownedCount();
  }

  /** The column of the first unknown of a node of the cell graph, or {@link #ABSENT}. */
  public int ofNode(int node) {
    return nodeColumns[node];
  }

  /** The column of a face's first trace, or of the BHP of a perforation's well. */
  public int ofTrace(int trace) {
    int perforation = dofs.perforationOf(trace);
    return perforation >= 0
        ? ofWell(dofs.perforations().wells()[perforation])
        : trace < domain.ownedFaceCount()
            ? firstFaceRow + perFace * trace
            : ghostFaceColumns[trace - domain.ownedFaceCount()];
  }

  /** The column of a well's BHP. */
  public int ofWell(int well) {
    return wellColumns[well];
  }

  /**
   * The columns that a perforation adds to its well's row: the unknowns of its cell, or after
   * static condensation that cell's local degrees of freedom. Valid on the rank that owns the well.
   */
  public int[] ofPerforation(int perforation) {
    return perforationColumns[perforation];
  }

  /** The owned face of a row. Negative for a cell's row, and past the owned faces for a well's. */
  public int faceOfRow(int row) {
    int pastFaces = row - firstFaceRow - perFace * domain.ownedFaceCount();
    return row < firstFaceRow
        ? -1
        : pastFaces >= 0 ? domain.ownedFaceCount() + pastFaces : (row - firstFaceRow) / perFace;
  }

  /** The well of a row that is past those of the faces. */
  public int wellOfRow(int row) {
    return ownedWells[faceOfRow(row) - domain.ownedFaceCount()];
  }

  /** By owned row: a number that the rows of one cell, face or well share, counted from 0. */
  public int[] entities() {
    int cells = perCell == 0 ? 0 : firstFaceRow / perCell;
    int facesWithoutRows = perFace == 0 ? domain.ownedFaceCount() : 0;
    return IntStream.range(0, layout.ownedCount())
        .map(row -> row < firstFaceRow ? row / perCell : cells + faceOfRow(row) - facesWithoutRows)
        .toArray();
  }

  /**
   * Gives each well's holders its entry of a vector. Collective.
   *
   * @param blockSize the vector's numbers for each unknown, of which the first is taken
   */
  public void gatherWells(double[] vector, int blockSize, double[] byWell) {
    for (int well : ownedWells) {
      byWell[well] = vector[blockSize * ofWell(well)];
    }
    wellScatter.copy(byWell);
  }
}
