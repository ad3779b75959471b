package traceflow.discretization;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Scatter;
import traceflow.partition.StateVisitor;

/**
 * The wells of one rank, and their perforations. A rank <em>holds</em> each well that perforates a
 * cell that it stores, with all of that well's perforations. The holders of a well compute the same
 * values for it, from what they exchange among themselves. The one that owns most of its cells
 * <em>owns</em> the well: it has the well's row, and counts the well in global sums.
 *
 * <p>A rank numbers its wells and perforations from 0, in the case's order. Their <em>global</em>
 * numbers count those of the whole case.
 */
public final class Perforations {
  private final Communicator comm;
  private final int[] wells;
  private final int[] cells;
  private final int[] cellOwners;
  private final int[] globalWells;

  /** By well, with one more entry for the end: its first perforation. */
  private final int[] firsts;

  /** The same by global numbers. */
  private final int[] globalFirsts;

  private final int[][] holders;
  private final int[] owners;

  /**
   * Collective.
   *
   * @param counts by global well: its number of perforations
   * @param globalWells those that this rank holds, in rising order
   * @param cells by perforation: its cell, or -1 if this rank does not store that
   * @param cellOwners by perforation: the rank that owns its cell
   */
  public Perforations(
      Communicator comm, int[] counts, int[] globalWells, int[] cells, int[] cellOwners) {
    this.comm = comm;
    this.globalWells = globalWells;
    this.cells = cells;
    this.cellOwners = cellOwners;
    globalFirsts = startsOf(Arrays.stream(counts));
    firsts = startsOf(Arrays.stream(globalWells).map(well -> counts[well]));
    wells =
        IntStream.range(0, wellCount())
            .flatMap(well -> IntStream.range(first(well), first(well + 1)).map(any -> well))
            .toArray();
    holders = ranksThatList(comm, globalWells);
    owners = IntStream.range(0, wellCount()).map(this::ownerOfMostCells).toArray();
  }

  /** Those of a case without wells. Collective. */
  public static Perforations none(Communicator comm) {
    int[] empty = {};
    return new Perforations(comm, empty, empty, empty, empty);
  }

  private static int[] startsOf(IntStream lengths) {
    int[] starts = IntStream.concat(IntStream.of(0), lengths).toArray();
    Arrays.parallelPrefix(starts, Math::addExact);
    return starts;
  }

  /** For each of a rank's global wells, in rising order: all ranks that list it. Collective. */
  public static int[][] ranksThatList(Communicator comm, int[] globalWells) {
    IntArrayList[] ranks =
        Stream.generate(IntArrayList::new).limit(globalWells.length).toArray(IntArrayList[]::new);
    long[][] lists = comm.allGather(Arrays.stream(globalWells).asLongStream().toArray());
    for (int rank = 0; rank < lists.length; rank++) {
      for (long global : lists[rank]) {
        int well = Arrays.binarySearch(globalWells, (int) global);
        if (well >= 0) {
          ranks[well].add(rank);
        }
      }
    }
    return Stream.of(ranks).map(IntArrayList::toArray).toArray(int[][]::new);
  }

  private int ownerOfMostCells(int well) {
    int[] owned = new int[holders[well].length];
    int most = 0;
    for (int k = first(well); k < first(well + 1); k++) {
      int holder = Arrays.binarySearch(holders[well], cellOwners[k]);
      most = ++owned[holder] > owned[most] ? holder : most;
    }
    return holders[well][most];
  }

  public Communicator comm() {
    return comm;
  }

  public int count() {
    return wells.length;
  }

  public int wellCount() {
    return globalWells.length;
  }

  public int globalWellCount() {
    return globalFirsts.length - 1;
  }

  /** By perforation: its well. */
  public int[] wells() {
    return wells;
  }

  /** By perforation: its cell, or -1 if this rank does not store that cell. */
  public int[] cells() {
    return cells;
  }

  /** A well's highest perforation. Its lowest is just before the next well's first. */
  public int first(int well) {
    return firsts[well];
  }

  public int globalWell(int well) {
    return globalWells[well];
  }

  public int globalPerforation(int perforation) {
    int well = wells[perforation];
    return globalFirsts[globalWells[well]] + perforation - first(well);
  }

  public boolean ownsWell(int well) {
    return owners[well] == comm.rank();
  }

  /**
   * Sends {@code width} numbers for each perforation from its cell's owner to its well's holders.
   * Collective.
   */
  public Scatter cellsToHolders(int width) {
    return new Scatter(
        comm, count(), k -> width * k, k -> new int[] {cellOwners[k]}, k -> holders[wells[k]]);
  }

  /**
   * Sends the numbers from {@code start} on for each perforation from its cell's owner to its
   * well's owner. Collective.
   */
  public Scatter cellsToOwner(IntUnaryOperator start) {
    return new Scatter(
        comm, count(), start, k -> new int[] {cellOwners[k]}, k -> new int[] {owners[wells[k]]});
  }

  /** Sends a number for each well from its owner to its holders. Collective. */
  public Scatter ownerToHolders() {
    return new Scatter(comm, wellCount(), w -> w, w -> new int[] {owners[w]}, w -> holders[w]);
  }

  /** Sends a number for each well from its holders to its owner. Collective. */
  public Scatter holdersToOwner() {
    return new Scatter(comm, wellCount(), w -> w, w -> holders[w], w -> new int[] {owners[w]});
  }

  /** Gives every rank a number for each well of the case, without allocating. Collective. */
  public void gatherWells(double[] byWell, double[] byGlobalWell) {
    if (globalWellCount() == 0) {
      return;
    }
    Arrays.fill(byGlobalWell, 0);
    for (int well = 0; well < wellCount(); well++) {
      byGlobalWell[globalWells[well]] = ownsWell(well) ? byWell[well] : 0;
    }
    comm.allReduce(byGlobalWell, byGlobalWell.length, Reduction.SUM);
  }

  /** Shows a number for each well as one list for the whole case. Collective. */
  void visitWells(StateVisitor visitor, String name, double[] values) {
    visit(visitor, name, values, globalWellCount(), this::globalWell, well -> well);
  }

  /** The same for {@code width} numbers for each perforation. Collective. */
  void visitPerforations(StateVisitor visitor, String name, int width, double[] values) {
    visit(
        visitor,
        name,
        values,
        width * globalFirsts[globalWellCount()],
        at -> width * globalPerforation(at / width) + at % width,
        at -> wells[at / width]);
  }

  private void visit(
      StateVisitor visitor,
      String name,
      double[] values,
      int length,
      IntUnaryOperator place,
      IntUnaryOperator well) {
    int[] owned =
        IntStream.range(0, values.length).filter(at -> ownsWell(well.applyAsInt(at))).toArray();
    long[] pairs = new long[2 * owned.length];
    for (int k = 0; k < owned.length; k++) {
      pairs[2 * k] = place.applyAsInt(owned[k]);
      pairs[2 * k + 1] = Double.doubleToRawLongBits(values[owned[k]]);
    }
    long[] all = MessageBuffers.join(comm.allGather(pairs));
    double[] whole = new double[length];
    for (int k = 0; k < all.length; k += 2) {
      whole[(int) all[k]] = Double.longBitsToDouble(all[k + 1]);
    }
    visitor.numbers(name, whole);
    Arrays.setAll(values, at -> whole[place.applyAsInt(at)]);
  }
}
